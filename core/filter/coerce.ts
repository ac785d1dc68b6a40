// Converts values between types as GeoTools does. A value that cannot be converted becomes null, never an error.
import { InputError } from "../base/errors.ts";
import type { Geometry } from "../geometry/geometry.ts";
import { formatWkt, parseWkt } from "../geometry/wkt.ts";
import type { Value } from "./expression.ts";

const DECIMAL = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i;
const INSTANT = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?))? ?(?:Z|([-+]\d\d):?(\d\d)?)?$/i;

export function isGeometry(value: Value): value is Geometry {
  return typeof value === "object" && value !== null && !(value instanceof Uint8Array);
}

/** Converts a value to a number, or to a `bigint` if it is an integer that a `number` would round. */
export function toExactNumber(value: Value): number | bigint | null {
  if (typeof value === "number" || typeof value === "bigint") return value;
  if (typeof value === "boolean") return value ? 1 : 0;
  if (typeof value !== "string") return null;
  const text = value.trim();
  if (!DECIMAL.test(text)) return null;
  const number = Number(text);
  return Number.isSafeInteger(number) || !/^[-+]?\d{1,40}$/.test(text) ? number : BigInt(text);
}

export function toNumber(value: Value): number | null {
  if (typeof value === "number") return Number.isNaN(value) ? null : value;
  const number = toExactNumber(value);
  return number === null ? null : Number(number);
}

export function toText(value: Value): string | null {
  if (typeof value === "string" || value === null) return value;
  if (typeof value !== "object") return String(value);
  return value instanceof Uint8Array ? Buffer.from(value).toString("hex") : formatWkt(value);
}

export function toBoolean(value: Value): boolean | null {
  if (typeof value === "boolean") return value;
  const word = typeof value === "string" ? value.trim().toLowerCase() : value;
  if (word === "true" || word === "1" || word === 1) return true;
  return word === "false" || word === "0" || word === 0 ? false : null;
}

/** Converts a number or ISO 8601 text to milliseconds since 1970. A time with no zone is UTC. */
export function toInstant(value: Value): number | null {
  if (typeof value === "number") return value;
  const match = typeof value === "string" && INSTANT.exec(value.trim());
  if (!match) return null;
  const [, date, time = "00:00", hours = "+00", minutes = "00"] = match;
  const instant = Date.parse(`${date}T${time}${hours}:${minutes}`);
  return Number.isNaN(instant) ? null : instant;
}

export function toGeometry(value: Value): Geometry | null {
  if (typeof value !== "string") return isGeometry(value) ? value : null;
  try {
    return parseWkt(value);
  } catch (error) {
    if (error instanceof InputError) return null;
    throw error;
  }
}
