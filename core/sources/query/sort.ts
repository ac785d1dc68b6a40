// Sorts features in memory, in the same order as the databases return them.
import { InputError } from "../../base/errors.ts";
import { toInstant } from "../../filter/coerce.ts";
import type { Column, Value } from "../../filter/expression.ts";
import type { Ordering } from "../capabilities.ts";
import type { Feature } from "../source.ts";

const MAX_SORTED = 5_000_000;
const BATCH = 2048;

interface Keyed {
  readonly feature: Feature;
  readonly keys: readonly Value[];
}

/**
 * Streams the features in order. Only the first `limit` are sure to be right, and about twice as many are held at once.
 */
export async function* sortFeatures(
  batches: AsyncIterable<readonly Feature[]>,
  order: readonly Ordering[],
  columns: readonly Column[],
  limit: number,
): AsyncGenerator<Feature[]> {
  const compare = (a: Keyed, b: Keyed): number => compareKeys(a.keys, b.keys, order);
  let held: Keyed[] = [];
  /** Once `limit` features are held, only a feature that sorts before this one can be in the result. */
  let last: Keyed | undefined;
  for await (const features of batches) {
    for (const feature of features) {
      const keyed = { feature, keys: order.map(({ column }) => sortKey(feature.value(column), columns[column])) };
      if (!last || compare(keyed, last) < 0) held.push(keyed);
    }
    if (held.length > 2 * limit) {
      held = held.sort(compare).slice(0, limit);
      last = held.at(-1);
    }
    if (Math.min(held.length, limit) > MAX_SORTED) {
      throw new InputError(`at most ${MAX_SORTED} features can be sorted: give a limit or a filter`, {
        fault: "limit",
      });
    }
  }
  held.sort(compare);
  for (let from = 0; from < held.length; from += BATCH) {
    yield held.slice(from, from + BATCH).map(({ feature }) => feature);
  }
}

/** Returns the value to sort by. A time sorts by its instant, whatever its zone. NaN counts as null. */
export function sortKey(value: Value, { type }: Column): Value {
  if (type === "datetime") return toInstant(value);
  return Number.isNaN(value) ? null : value;
}

/** Nulls come last in both directions. With no `order`, every key ascends. */
export function compareKeys(a: readonly Value[], b: readonly Value[], order?: readonly Ordering[]): number {
  for (let key = 0; key < a.length; key++) {
    const first = a[key];
    const second = b[key];
    if (first === second) continue;
    if (first === null || second === null) return first === null ? 1 : -1;
    const difference = compareValues(first, second);
    if (difference !== 0) return order?.[key].descending ? -difference : difference;
  }
  return 0;
}

export function compareValues(a: NonNullable<Value>, b: NonNullable<Value>): number {
  if (typeof a === "string" && typeof b === "string") return compareCodePoints(a, b);
  if (a instanceof Uint8Array && b instanceof Uint8Array) return Buffer.compare(a, b);
  return a < b ? -1 : a > b ? 1 : 0;
}

/** Sorts as UTF-8 bytes do, which databases can match. JavaScript's `<` puts emoji before U+E000 to U+FFFF. */
function compareCodePoints(a: string, b: string): number {
  const length = Math.min(a.length, b.length);
  for (let at = 0; at < length; at++) {
    if (a.charCodeAt(at) !== b.charCodeAt(at)) return (a.codePointAt(at) as number) - (b.codePointAt(at) as number);
  }
  return a.length - b.length;
}
