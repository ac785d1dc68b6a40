// The work of `tilepress assemble`: reads isolines and a border, builds the polygons between the lines with the
// geometry toolkit, and writes them as FlatGeobuf.

import { resolve } from "node:path";
import { InputError, locateFile, type Crs, type Warning } from "../../../core/api/base.ts";
import {
  assembleAreas,
  importSource,
  IsolinePieces,
  resolveSourceCrs,
  RowFeature,
  runQuery,
  toSourceError,
  type Area,
  type AssemblyProblem,
  type CapableSource,
  type Feature,
  type Schema,
} from "../../../core/api/data.ts";
import {
  findColumn,
  rectangleOf,
  requireColumn,
  simpleParts,
  type Envelope,
  type Geometry,
  type Polygon,
} from "../../../core/api/spatial.ts";
import { counted, warn } from "../terminal.ts";
import type { SourceFlags } from "./flags.ts";
import { importProgress, type ImportProgress } from "./import-progress.ts";
import { printJson } from "./print-results.ts";
import { withSource } from "./with-source.ts";

export interface AssembleFlags extends SourceFlags {
  readonly value: string;
  readonly output: string;
  readonly tolerance?: number;
  readonly border?: Envelope | string;
  readonly above?: number[];
  readonly below?: number[];
  readonly where?: string;
  readonly json?: boolean;
}

interface Outcome {
  readonly count: number;
  readonly bytes: number;
  readonly problems: readonly AssemblyProblem[];
  readonly warnings: readonly Warning[];
}

const PROBLEMS_SHOWN = 20;

export async function assembleSource(location: string, flags: AssembleFlags): Promise<void> {
  const { output } = flags;
  if ([location, flags.border].some((input) => typeof input === "string" && resolve(input) === resolve(output))) {
    throw new InputError("is an input, so the areas need another file", { file: output });
  }
  const progress = importProgress();
  const outcome = await withSource(location, { ...flags, onProgress: progress.onBytes }, (source) =>
    writeAreas(source, flags, progress).catch((error: unknown) => {
      throw toSourceError(error, source.name);
    }),
  ).finally(progress.stop);

  if (flags.json) return printJson({ output, ...outcome });
  const { count, bytes, problems, warnings } = outcome;
  warn(warnings);
  for (const { position, message } of problems.slice(0, PROBLEMS_SHOWN)) {
    console.error(`warning: at ${position.map((ordinate) => Number(ordinate.toPrecision(10)))}: ${message}`);
  }
  console.log(`Wrote ${counted(count, "area")} to ${output} (${counted(bytes, "byte")})`);
  if (problems.length > PROBLEMS_SHOWN) console.log(`--json lists all ${counted(problems.length, "problem")}.`);
}

async function writeAreas(source: CapableSource, flags: AssembleFlags, progress: ImportProgress): Promise<Outcome> {
  const { storage, key } = locateFile(flags.output);
  const border = await readBorder(flags.border, source.schema);
  const pieces = await readPieces(source, flags, progress);
  const onProgress = (share: number): void => progress.onStep(share, "assembling");
  const { areas, problems } = assembleAreas(pieces, { ...flags, border, onProgress });
  const { count, bytes, warnings } = await importSource(sourceOf(areas, source), storage, key, { order: "source" });
  return { count, bytes, problems, warnings };
}

async function readPieces(
  source: CapableSource,
  flags: AssembleFlags,
  progress: ImportProgress,
): Promise<IsolinePieces> {
  const { columns } = source.schema;
  const isNumber = findColumn(columns, flags.value) === undefined && /^[-+]?\d*\.?\d+$/.test(flags.value);
  const column = isNumber ? undefined : columns[requireColumn(columns, flags.value)];
  const { batches } = await runQuery(source, { filter: flags.where, properties: column ? [column.name] : [] });
  const pieces = new IsolinePieces();
  let count = 0;
  for await (const features of batches) {
    for (const feature of features) pieces.add(feature.geometry(), column ? feature.value(0) : flags.value);
    progress.onStep((count += features.length) / (source.schema.count ?? Infinity), "reading");
  }
  return pieces;
}

async function readBorder(border: AssembleFlags["border"], lines: Schema): Promise<Geometry | undefined> {
  if (typeof border !== "string") return border && rectangleOf(border);
  return withSource(border, {}, async (source) => {
    const parts: Polygon[] = [];
    try {
      const crs = await targetCrsOf(source.schema, lines);
      for await (const features of (await runQuery(source, { crs, properties: [] })).batches) {
        for (const part of features.flatMap((feature) => feature.geometry() ?? []).flatMap(simpleParts)) {
          if (part.type === "Polygon") parts.push(part);
        }
      }
      if (parts.length === 0) throw new InputError("has no polygons to serve as the border");
    } catch (error) {
      throw toSourceError(error, source.name);
    }
    return { type: "MultiPolygon", parts };
  });
}

/**
 * Returns the CRS to reproject the border to. If the border or the lines have no known CRS, both are assumed to be in
 * the same one, and the result is undefined.
 */
async function targetCrsOf(border: Schema, lines: Schema): Promise<string | undefined> {
  const known = async (schema: Schema): Promise<Crs | undefined> =>
    schema.crs.length > 0 ? resolveSourceCrs(schema) : resolveSourceCrs(schema).catch(() => undefined);
  if (border.crs[0] === lines.crs[0]) return undefined;
  return (await known(border)) && (await known(lines))?.id;
}

function sourceOf(areas: readonly Area[], { name, version, schema, warnings }: CapableSource): CapableSource {
  const columns = ["min", "max"].map((column) => ({ name: column, type: "double" as const }));
  async function* scan(): AsyncGenerator<Feature[]> {
    yield areas.map(({ polygon, min, max }, id) => new RowFeature({ geometry: polygon, values: [min, max] }, id));
  }
  const { crs, envelope } = schema;
  return { name, version, warnings, schema: { columns, geometryType: "Polygon", crs, envelope }, scan };
}
