// Reads and writes JSON whose integers may be too large for a number. Such integers pass through the built-in
// functions as strings with a unique tag.
import { randomUUID } from "node:crypto";

const TAG = `integer-${randomUUID()}:`;
const TAGGED = new RegExp(`"${TAG}(-?\\d+)"`, "g");
const MAY_HOLD_LONG = /:\s*-?\d{16,40}\s*[,}]/;
/** Matches quotes and escapes, which show where strings are, a member's long integer, and NaN or Infinity. */
const TOKEN = /\\.|"|(:\s*)(-?\d{16,40})(?=\s*[,}])|-?\b(?:NaN|Infinity)\b/gs;

/** Like `JSON.parse`, but a member's integer is never rounded, and the `NaN` that Python writes is null. */
export function parseExactJson(text: string): unknown {
  if (!MAY_HOLD_LONG.test(text)) {
    try {
      return JSON.parse(text);
    } catch (error) {
      if (!/NaN|Infinity/.test(text)) throw error;
    }
  }
  let inString = false;
  const tagged = text.replace(TOKEN, (token, colon?: string, digits?: string) => {
    if (token === '"') inString = !inString;
    if (inString || token === '"' || token.startsWith("\\")) return token;
    if (digits === undefined) return "null";
    return Number.isSafeInteger(Number(digits)) ? token : `${colon}"${TAG}${digits}"`;
  });
  return JSON.parse(tagged, (_, value: unknown) =>
    typeof value === "string" && value.startsWith(TAG) ? BigInt(value.slice(TAG.length)) : value,
  );
}

/** Like `JSON.stringify`, but a `bigint` is written as its digits, and bytes as hexadecimal text. */
export function formatJson(json: unknown, indent?: number): string {
  function replace(this: Record<string, unknown>, key: string, value: unknown): unknown {
    if (this[key] instanceof Uint8Array) return Buffer.from(this[key]).toString("hex");
    return typeof value === "bigint" ? TAG + String(value) : value;
  }
  return JSON.stringify(json, replace, indent).replace(TAGGED, "$1");
}
