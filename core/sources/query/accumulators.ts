// The running state of each aggregate function: count, min, max, sum, mean and unique.
import { InputError } from "../../base/errors.ts";
import type { Column, Value } from "../../filter/expression.ts";
import type { Aggregate } from "../capabilities.ts";
import { compareKeys, compareValues, sortKey } from "./sort.ts";

/** Folds values that are not null into one result. */
export interface Accumulator {
  add(value: NonNullable<Value>): void;
  result(): Value | Value[];
}

/** The limit on the groups of one query, and on the values of one `unique`. */
const MAX_DISTINCT = 1_000_000;

export function accumulatorFor(operation: Aggregate["operation"], column: Column): Accumulator {
  switch (operation) {
    case "count":
      return counter();
    case "min":
    case "max":
      return extreme(operation === "min" ? -1 : 1, column);
    case "unique":
      return distinct(column);
    default:
      return total(operation, column);
  }
}

/** Returns a `Map` key that is equal for equal values, including byte arrays. */
export function identityOf(value: Value): Value {
  return value instanceof Uint8Array ? Buffer.from(value).toString("latin1") : value;
}

export function checkDistinct(count: number): void {
  if (count > MAX_DISTINCT) {
    throw new InputError(`there are more than ${MAX_DISTINCT} groups or different values`, { fault: "limit" });
  }
}

function counter(): Accumulator {
  let count = 0;
  return { add: () => count++, result: () => count };
}

function extreme(direction: number, column: Column): Accumulator {
  let best: Value = null;
  let bestKey: Value = null;
  return {
    add(value) {
      const key = sortKey(value, column);
      if (key !== null && (bestKey === null || compareValues(key, bestKey) * direction > 0)) {
        [best, bestKey] = [value, key];
      }
    },
    result: () => best,
  };
}

function distinct(column: Column): Accumulator {
  const seen = new Map<Value, Value>();
  return {
    add: (value) => checkDistinct(seen.set(identityOf(value), value).size),
    result: () => [...seen.values()].sort((a, b) => compareKeys([sortKey(a, column), a], [sortKey(b, column), b])),
  };
}

/** Integers are summed exactly. Floats use Neumaier's compensated summation, so their order hardly matters. */
function total(operation: "sum" | "mean", { type }: Column): Accumulator {
  const isInteger = type !== "float" && type !== "double";
  let count = 0;
  let sum = 0;
  let compensation = 0;
  let overflow = 0n;
  return {
    add(value) {
      count++;
      const number = Number(value);
      const next = sum + number;
      if (isInteger && !(Number.isSafeInteger(next) && Number.isSafeInteger(number))) {
        overflow += BigInt(value as number | bigint);
        return;
      }
      compensation += Math.abs(sum) >= Math.abs(number) ? sum - next + number : number - next + sum;
      sum = next;
    },
    result() {
      if (count === 0) return null;
      const exact = isInteger ? overflow + BigInt(sum) : sum + (compensation || 0);
      if (operation === "mean") return Number(exact) / count;
      return Number.isSafeInteger(Number(exact)) ? Number(exact) : exact;
    },
  };
}
