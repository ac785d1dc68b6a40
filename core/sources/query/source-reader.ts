// The read-only methods that the library's `Source` and `Transaction` share.
import { inFile, InputError } from "../../base/errors.ts";
import type { Column } from "../../filter/expression.ts";
import type { Envelope } from "../../geometry/envelope.ts";
import type { GeometryType } from "../../geometry/geometry.ts";
import { VersionConflict } from "../../storage/storage.ts";
import type { CapableSource } from "../capabilities.ts";
import { checkOptions } from "../options.ts";
import { computeAggregates } from "./aggregate.ts";
import { geoJsonFeature, type GeoJsonFeature } from "./geojson.ts";
import { planWhere, resolveSourceCrs } from "./plan.ts";
import { AGGREGATE_QUERY, WHERE, type AggregateQuery, type Query, type Where } from "./query.ts";
import { runQuery } from "./result.ts";
import { computeBounds, countFeatures } from "./select.ts";

export interface SourceInfo {
  readonly name: string;
  readonly count: number;
  /** Null if the types are mixed, or there are no geometries. */
  readonly geometryType: GeometryType | null;
  readonly hasZ: boolean;
  readonly hasM: boolean;
  /** The CRS's code if it has one, else its definition. Null if the source names no CRS and is not in degrees. */
  readonly crs: string | null;
  readonly bounds: Envelope | null;
  readonly columns: readonly Column[];
  /** What was skipped or guessed while reading the source. */
  readonly warnings: readonly string[];
}

export interface SourceReader {
  info(): Promise<SourceInfo>;
  features(query?: Query): AsyncIterable<GeoJsonFeature>;
  count(where?: Where): Promise<number>;
  /** Returns null if no selected feature has a geometry. */
  bounds(where?: Where): Promise<Envelope | null>;
  aggregate(query: AggregateQuery): Promise<Record<string, unknown>[]>;
}

/** Each method calls `current` once, and so reads a single version of the source. */
export function createSourceReader(current: () => Promise<CapableSource>): SourceReader {
  async function answer<Result>(ask: (source: CapableSource) => Promise<Result>): Promise<Result> {
    const source = await current();
    return ask(source).catch((error: unknown) => {
      throw toSourceError(error, source.name);
    });
  }
  return {
    info: () => answer(readInfo),
    async *features(query) {
      const source = await current();
      try {
        const { schema, batches } = await runQuery(source, query);
        for await (const features of batches)
          for (const feature of features) yield geoJsonFeature(feature, schema.columns);
      } catch (error) {
        throw toSourceError(error, source.name);
      }
    },
    count: (where = {}) =>
      answer(async (source) => {
        checkOptions(WHERE, where, "query key");
        return countFeatures(source, await planWhere(source.schema, where));
      }),
    bounds: (where = {}) =>
      answer(async (source) => {
        checkOptions(WHERE, where, "query key");
        return (await computeBounds(source, await planWhere(source.schema, where))) ?? null;
      }),
    aggregate: (query) =>
      answer(async (source) => {
        checkOptions(AGGREGATE_QUERY, query, "query key");
        return computeAggregates(source, await planWhere(source.schema, query), query);
      }),
  };
}

/** Adds the source's name to an error, and turns a `VersionConflict` into an `InputError` with the fault "conflict". */
export function toSourceError(error: unknown, file: string): unknown {
  if (!(error instanceof VersionConflict)) return inFile(error, file);
  const reason = "conflict: it was changed by someone else in the meantime. Nothing was written, so try again";
  return new InputError(reason, { file, fault: "conflict", cause: error });
}

async function readInfo(source: CapableSource): Promise<SourceInfo> {
  const { name, schema } = source;
  const whole = { selection: {} };
  const warnings = (source.warnings ?? []).map(({ line, message }) => (line ? `line ${line}: ${message}` : message));
  const crs = await resolveSourceCrs(schema).catch((error: unknown) => {
    if (!(error instanceof InputError)) throw error;
    warnings.push(error.reason);
  });
  return {
    name,
    count: await countFeatures(source, whole),
    geometryType: schema.geometryType ?? null,
    hasZ: schema.hasZ ?? false,
    hasM: schema.hasM ?? false,
    crs: crs?.id ?? schema.crs[0] ?? null,
    bounds: (await computeBounds(source, whole)) ?? null,
    columns: schema.columns.map(({ name, type }) => ({ name, type })),
    warnings,
  };
}
