import type { Column, Value } from "../filter/expression.ts";
import { emptyEnvelope, envelopeOf, type Envelope } from "../geometry/envelope.ts";
import type { Geometry } from "../geometry/geometry.ts";
import type { Feature, Scan } from "./source.ts";

export type FeatureId = number | bigint | string;

/** A feature that is decoded already. `values` follow the schema's columns. */
export interface Row {
  readonly geometry: Geometry | null;
  readonly values: readonly Value[];
}

/** The column named `fid`, else `id`, in any case. -1 if there is none, and ids are positions. */
export function idColumnOf(columns: readonly Column[]): number {
  const names = columns.map(({ name }) => name.toLowerCase());
  return names.includes("fid") ? names.indexOf("fid") : names.indexOf("id");
}

export function isFeatureId(value: unknown): value is FeatureId {
  return typeof value === "number" || typeof value === "bigint" || typeof value === "string";
}

export class RowFeature implements Feature {
  readonly #row: Row;
  readonly #id: FeatureId;

  constructor(row: Row, id: FeatureId) {
    this.#row = row;
    this.#id = id;
  }

  id(): FeatureId {
    return this.#id;
  }

  value(column: number): Value {
    return this.#row.values[column] ?? null;
  }

  geometry(): Geometry | null {
    return this.#row.geometry;
  }

  envelope(box: Envelope): Envelope {
    const { geometry } = this.#row;
    return Object.assign(box, geometry ? envelopeOf(geometry) : emptyEnvelope());
  }
}

/** What an index would answer, for a source that has none. */
export function filterByBoxes<Item extends Feature>(features: readonly Item[], scan: Scan): readonly Item[] {
  const { boxes, wrapWidth = Infinity } = scan;
  if (!boxes) return features;
  const own = emptyEnvelope();
  return features.filter((feature) => {
    const [west, south, east, north] = feature.envelope(own);
    const wraps = east - west > wrapWidth;
    return boxes.some((box) => south <= box[3] && north >= box[1] && (wraps || (west <= box[2] && east >= box[0])));
  });
}
