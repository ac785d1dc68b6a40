// Drafts one overview from its recipe: filters the source's features, thins, simplifies and cuts them, and writes them
// as FlatGeobuf. The draft comes with its drawing costs, from which build.ts decides whether to store it.
import { setImmediate } from "node:timers/promises";
import { compileFilter } from "../../filter/compile.ts";
import type { Expression, Value } from "../../filter/expression.ts";
import { vertexCount } from "../../geometry/measures.ts";
import { PIECE_COLUMNS } from "../../render/query/overview-source.ts";
import type { Recipe } from "../../render/query/overview.ts";
import type { FeatureLayer } from "../../render/scene.ts";
import { writeFlatGeobuf } from "../../sources/flatgeobuf/write/writer.ts";
import type { Row } from "../../sources/row.ts";
import type { Feature } from "../../sources/source.ts";
import { findHidden } from "./hidden-features.ts";
import { pieceRows, wholeRow } from "./rows.ts";

/** The work of drawing features, counted in vertices, with `FEATURE_COST` added for each feature. */
export interface Costs {
  /** The cost of the features that pass the filter, as they are in the source. */
  selected: number;
  /** The cost of the overview. */
  overview: number;
  /** The cost of the largest feature that passes the filter. */
  largest: number;
}

export interface Draft {
  readonly costs: Readonly<Costs>;
  /** The number of rows in the file. Each piece of a cut geometry is a row. */
  readonly count: number;
  /** The contents of the file. Read them to the end or call `discard`, so that the temporary files are deleted. */
  readonly bytes: AsyncIterable<Uint8Array>;
  discard(): Promise<void>;
}

/** Finding a feature and testing the rules on it takes as long as drawing this many vertices. */
export const FEATURE_COST: number = 16;

/** Rows are spooled to temporary files, so the source need not fit in memory. `filter` must match `recipe.filter`. */
export async function draftOverview(
  layer: FeatureLayer,
  recipe: Recipe,
  filter: Expression | undefined,
  signal?: AbortSignal,
): Promise<Draft> {
  const { columns, geometryType } = layer.source.schema;
  const detail = { pixel: recipe.pixel, geographic: layer.crs.geographic, thinned: recipe.thinned };
  const selected = (): AsyncIterable<readonly Feature[]> => select(layer, filter, signal);
  const hidden = recipe.thinned ? await findHidden(selected(), recipe.columns, detail, geometryType === "Point") : [];
  const costs: Costs = { selected: 0, overview: 0, largest: 0 };
  let nextNumber = 0;
  let count = 0;

  function* rowsOf(features: readonly Feature[]): Generator<Row> {
    for (const feature of features) {
      const number = nextNumber++;
      const geometry = feature.geometry();
      if (!geometry) continue;
      const cost = FEATURE_COST + vertexCount(geometry);
      costs.selected += cost;
      costs.largest = Math.max(costs.largest, cost);
      if (hidden[number]) continue;
      const values: Value[] = columns.map(() => null);
      for (const column of recipe.columns) values[column] = feature.value(column);
      for (const row of recipe.cut
        ? pieceRows(geometry, values, detail, number)
        : [wholeRow(geometry, values, detail)]) {
        costs.overview += FEATURE_COST + (row.geometry ? vertexCount(row.geometry) : 0);
        count++;
        yield row;
      }
    }
  }
  async function* batches(): AsyncGenerator<Iterable<Row>> {
    for await (const features of selected()) yield rowsOf(features);
  }

  const schema = { columns: recipe.cut ? [...columns, ...PIECE_COLUMNS] : columns, crs: [] };
  const file = writeFlatGeobuf(schema, batches(), { keepOrder: true, signal })[Symbol.asyncIterator]();
  // The writer yields the header only after it has consumed all rows, so `costs` and `count` are then complete.
  const header = await file.next();
  async function* bytes(): AsyncGenerator<Uint8Array> {
    for (let next = header; !next.done; next = await file.next()) yield next.value;
  }
  return { costs, count, bytes: bytes(), discard: async () => void (await file.return?.()) };
}

async function* select(
  { source }: FeatureLayer,
  filter: Expression | undefined,
  signal: AbortSignal | undefined,
): AsyncGenerator<readonly Feature[]> {
  const test = filter && compileFilter(filter, source.schema);
  for await (const features of source.scan({ filter, signal })) {
    yield test ? features.filter(test) : features;
    // Reads from a folder never yield to the event loop. Without this pause, no timer could fire to abort the work.
    await setImmediate();
  }
}
