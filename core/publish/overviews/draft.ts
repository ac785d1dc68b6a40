import { setImmediate } from "node:timers/promises";
import { compileFilter } from "../../filter/compile.ts";
import type { Expression, Value } from "../../filter/expression.ts";
import { PIECE_COLUMNS } from "../../render/query/overview-source.ts";
import type { Recipe } from "../../render/query/overview.ts";
import type { FeatureLayer } from "../../render/scene.ts";
import { writeFlatGeobuf } from "../../sources/flatgeobuf/write/writer.ts";
import type { Row } from "../../sources/row.ts";
import type { Feature } from "../../sources/source.ts";
import { findHidden } from "./hidden-features.ts";
import { pieceRows, vertexCount, wholeRow } from "./rows.ts";

/** The work of drawing features, counted in vertices. */
export interface Costs {
  /** Of those that pass the filter, as they are in the source. */
  selected: number;
  /** Of the overview. */
  overview: number;
  /** Of the largest of those selected. */
  largest: number;
}

export interface Draft {
  readonly costs: Readonly<Costs>;
  /** Of its features, with each piece as one. */
  readonly count: number;
  /** The file. Read it or discard it, so that its temporary files go. */
  readonly bytes: AsyncIterable<Uint8Array>;
  discard(): Promise<void>;
}

/** Finding a feature and trying the rules on it takes as long as this many vertices do. */
export const FEATURE_COST: number = 16;

/** Makes an overview in bounded memory. `filter` is the one that the recipe names. */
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
  // The header comes only once all rows have been taken.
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
    // Reads from a folder never wait, so without a pause no timer could fire to cancel.
    await setImmediate();
  }
}
