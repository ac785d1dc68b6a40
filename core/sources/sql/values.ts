// Converts attribute values between the drivers' forms and ours.
import { toExactNumber, toInstant } from "../../filter/coerce.ts";
import type { ColumnType, Value } from "../../filter/expression.ts";
import { shortestDecimal } from "../flatgeobuf/properties.ts";

/** Converts a value from any driver to the value that a column of this type would have in a file. */
export function decodeValue(stored: unknown, type: ColumnType): Value {
  if (stored === null || stored === undefined) return null;
  switch (type) {
    case "string":
    case "json":
      return String(stored);
    case "datetime":
      return isoTime(String(stored));
    case "binary":
      return new Uint8Array(stored as Uint8Array);
    case "bool":
      return Number(stored) !== 0;
    case "float":
      return shortestDecimal(Math.fround(Number(stored)));
    case "double":
      return Number(stored);
    default:
      return typeof stored === "number" ? stored : toExactNumber(String(stored));
  }
}

/** Databases pad the fraction of a second with zeros, and put a space before the time, which ISO 8601 does not. */
function isoTime(text: string): string {
  return text.replace(/^(\d{4}-\d\d-\d\d) (?=\d)/, "$1T").replace(/(?:\.0+|(\.\d*[1-9])0+)(?=Z?$)/, "$1");
}

/** Formats a time in UTC as SQL writes it, to the microsecond: `2024-05-01 12:00:00.000000`. */
export function timestampOf(time: Value): string {
  const seconds = new Date(toInstant(time) as number).toISOString().slice(0, 19).replace("T", " ");
  const fraction = /\.(\d+)/.exec(String(time))?.[1] ?? "";
  return `${seconds}.${fraction.padEnd(6, "0").slice(0, 6)}`;
}

/** Whether every database can store the text. PostgreSQL refuses NUL, and UTF-8 cannot encode a lone surrogate. */
export function isStorable(text: string): boolean {
  return !text.includes("\0") && !/\p{Surrogate}/u.test(text);
}
