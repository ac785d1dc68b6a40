// `tilepress import`: writes any source, or the result of a query on it, as an indexed FlatGeobuf file.
import { basename, extname } from "node:path";
import { InputError, type Warning } from "../base/errors.ts";
import { VersionConflict, type Storage } from "../storage/storage.ts";
import type { CapableSource } from "./capabilities.ts";
import { isFlatGeobuf } from "./flatgeobuf/reader.ts";
import { copySource } from "./flatgeobuf/write/copy.ts";
import { crsTable, type HeaderTable } from "./flatgeobuf/write/header.ts";
import type { WriteSummary } from "./flatgeobuf/write/writer.ts";
import { resolveSourceCrs } from "./query/plan.ts";
import type { Query } from "./query/query.ts";
import { runQuery } from "./query/result.ts";
import { toSourceError } from "./query/source-reader.ts";

export interface ImportSettings extends Query {
  /** Default: the source's order, unless a spatial index in that order would be slow to search. */
  readonly order?: "source" | "spatial" | undefined;
  /** Called with the number of features that have been read. */
  readonly onFeatures?: ((count: number) => void) | undefined;
}

export interface Imported {
  readonly count: number;
  readonly bytes: number;
  readonly order: "source" | "spatial";
  readonly warnings: readonly Warning[];
}

/** If the import fails, or someone else writes to the target meanwhile, the target is left as it is. */
export async function importSource(
  source: CapableSource,
  storage: Storage,
  key: string,
  { order, onFeatures, signal, ...query }: ImportSettings = {},
): Promise<Imported> {
  const warnings = [...(source.warnings ?? [])];
  const requestedOrder = order ?? (query.sortBy ? "source" : undefined);
  const imported = { count: 0, bytes: 0, order: requestedOrder ?? "source", warnings };
  const replaces = (await storage.stat(key))?.version ?? null;
  try {
    const isWhole = Object.values(query).every((part) => part === undefined);
    const selected = isWhole ? source : await queryAsSource(source, { ...query, signal });
    const crs = await resolveCrsTable(selected.schema.crs.length > 0 ? selected : source, warnings);
    const describe = ({ count, scattered }: WriteSummary): Partial<HeaderTable> => {
      imported.count = count;
      imported.order = requestedOrder ?? (scattered ? "spatial" : "source");
      if (isFlatGeobuf(selected) && selected.schema.crs.length > 0) return {};
      return isFlatGeobuf(selected) ? { crs } : { crs, name: basename(key, extname(key)) };
    };
    const keepOrder = requestedOrder ? requestedOrder === "source" : "unless-scattered";
    const chunks = copySource(withProgress(selected, onFeatures), describe, { keepOrder, signal });
    async function* countBytes(): AsyncGenerator<Uint8Array> {
      for await (const chunk of chunks) {
        imported.bytes += chunk.length;
        yield chunk;
      }
    }
    await storage.write(key, countBytes(), { replaces, signal });
    return imported;
  } catch (error) {
    throw toSourceError(error, error instanceof VersionConflict && error.key === key ? key : source.name);
  }
}

async function queryAsSource(source: CapableSource, query: Query): Promise<CapableSource> {
  const { schema, batches } = await runQuery(source, query);
  return { name: source.name, version: source.version, schema, scan: () => batches };
}

/** Describes the CRS by its code if it has one, which is all that other programs need, and by the source's own WKT. */
async function resolveCrsTable({ name, schema }: CapableSource, warnings: Warning[]): Promise<HeaderTable["crs"]> {
  try {
    return crsTable([...schema.crs, (await resolveSourceCrs(schema)).id]);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    warnings.push({ file: name, message: error.reason });
    return crsTable(schema.crs);
  }
}

function withProgress(source: CapableSource, onFeatures: ImportSettings["onFeatures"]): CapableSource {
  return {
    ...source,
    name: source.name,
    schema: source.schema,
    async *scan(scan) {
      let count = 0;
      for await (const features of source.scan(scan)) {
        yield features;
        onFeatures?.((count += features.length));
      }
    },
  };
}
