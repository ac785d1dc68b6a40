// Features that are already decoded, and the rules for ids and boxes that sources with no index share.
import type { Column, Value } from "../filter/expression.ts";
import { emptyEnvelope, envelopeOf, type Envelope } from "../geometry/envelope.ts";
import type { Geometry } from "../geometry/geometry.ts";
import type { Feature, Scan } from "./source.ts";

export type FeatureId = number | bigint | string;

/** A decoded feature. `values` are in the order of the schema's columns. */
export interface Row {
  readonly geometry: Geometry | null;
  readonly values: readonly Value[];
}

/**
 * Returns the index of the column `fid`, or else `id`, ignoring case. Returns -1 if neither exists: ids are then
 * positions.
 */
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

/** Applies a scan's boxes to features, for a source that has no spatial index. */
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
