// Equality and ordering of values of mixed types, by GeoTools' rules. docs/filters.md lists them under "Types".
import { toBoolean, toExactNumber, toInstant, toText } from "./coerce.ts";
import type { ColumnType, Comparison, Value } from "./expression.ts";

/** Null equals only null, and two texts must be identical. Values of different types are converted to one type. */
export function areEqual(a: Value, b: Value): boolean {
  if (a === b) return true;
  if (a === null || b === null) return false;
  if (typeof a === typeof b && typeof a !== "object") return false;
  return compareValues(a, b) === 0;
}

/**
 * Returns a negative number, zero or a positive number. Returns NaN if the values cannot be compared, so that every
 * test of the result fails.
 */
export function compareValues(a: Value, b: Value): number {
  if (typeof a === "number" && typeof b === "number") return sign(a, b);
  if (a === null || b === null) return NaN;
  if (typeof a === "boolean" || typeof b === "boolean") {
    return sign(toExactNumber(toBoolean(a) ?? a), toExactNumber(toBoolean(b) ?? b));
  }
  const first = toExactNumber(a);
  const second = toExactNumber(b);
  if (first !== null && second !== null) return sign(first, second);
  if (isNumeric(a) || isNumeric(b)) return NaN;
  return sign(toText(a), toText(b));
}

function isNumeric(value: Value): boolean {
  return typeof value === "number" || typeof value === "bigint";
}

function sign<T extends number | bigint | string>(a: T | null, b: T | null): number {
  if (a === null || b === null) return NaN;
  if (a < b) return -1;
  if (a > b) return 1;
  // `===` would treat a bigint and the equal number as different.
  return a >= b ? 0 : NaN;
}

/** Specializes `compareValues` for a fixed second value. Numeric text, as every number in SLD is, is parsed once. */
export function compareAgainst(fixed: Value): (value: Value) => number {
  const number = typeof fixed === "string" ? toExactNumber(fixed) : fixed;
  if (typeof number !== "number") return (value) => compareValues(value, fixed);
  return (value) => (typeof value === "number" ? sign(value, number) : compareValues(value, fixed));
}

export function comparator(operator: Comparison): (a: Value, b: Value) => boolean {
  switch (operator) {
    case "=":
      return areEqual;
    case "<>":
      return (a, b) => !areEqual(a, b);
    case "<":
      return (a, b) => compareValues(a, b) < 0;
    case "<=":
      return (a, b) => compareValues(a, b) <= 0;
    case ">":
      return (a, b) => compareValues(a, b) > 0;
    case ">=":
      return (a, b) => compareValues(a, b) >= 0;
  }
}

export function isNumericColumn(type: ColumnType): boolean {
  return !["bool", "string", "json", "datetime", "binary"].includes(type);
}

/** Returns the conversion to apply to both sides of a comparison with a column of this type, if one is needed. */
export function normaliser(type: ColumnType | undefined): ((value: Value) => Value) | undefined {
  if (type === "datetime") return (value) => toInstant(value) ?? value;
  if (type !== "float") return undefined;
  // A 32-bit 0.1 is not the 64-bit 0.1 that a style writes.
  return (value) => {
    const number = toExactNumber(value);
    return number === null ? value : Math.fround(Number(number));
  };
}

export function foldCase(value: Value): Value {
  return typeof value === "string" ? value.toLowerCase() : value;
}

/**
 * Returns a function that finds the index of the first key that equals a value. It uses hash maps where it can, and
 * always agrees with trying `areEqual` on each key in turn.
 */
export function createKeyLookup(keys: readonly Value[]): (value: Value) => number | undefined {
  const texts = new Map<Value, number>();
  const numbers = new Map<Value, number>();
  const numbersOrTexts = new Map<Value, number>();
  for (let index = keys.length - 1; index >= 0; index--) {
    const key = keys[index];
    const number = toExactNumber(key);
    if (typeof key === "string") texts.set(key, index);
    else if (number !== null) numbers.set(number, index);
    if (number !== null) numbersOrTexts.set(number, index);
  }
  const isPlain = (value: Value): boolean =>
    typeof value === "string" || (typeof value === "number" && Math.abs(value) <= Number.MAX_SAFE_INTEGER);
  const hashable = keys.every(isPlain);
  return (value) => {
    if (hashable && typeof value === "number" && isPlain(value)) return numbersOrTexts.get(value);
    if (hashable && typeof value === "string") {
      const asText = texts.get(value);
      const asNumber = numbers.size > 0 ? numbers.get(toExactNumber(value)) : undefined;
      return asText === undefined || asNumber === undefined ? (asText ?? asNumber) : Math.min(asText, asNumber);
    }
    const index = keys.findIndex((key) => areEqual(value, key));
    return index < 0 ? undefined : index;
  };
}
