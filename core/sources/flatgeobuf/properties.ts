// Decodes one attribute of a FlatGeobuf record. A record's properties are a list of (column index, value) pairs.
import type { Value } from "../../filter/expression.ts";
import type { Block } from "../pages.ts";

/** The size of a value in bytes, by column type code. 0 means that the value starts with its length. */
const SIZES = Uint8Array.of(1, 1, 1, 2, 2, 4, 4, 8, 8, 4, 8, 0, 0, 0, 0);

/**
 * Finds the column `wanted` in the properties at `vector`, and decodes only its value. Throws `RangeError` if the
 * properties are malformed.
 */
export function decodeProperty(block: Block, vector: number, typeCodes: Uint8Array, wanted: number): Value {
  const { view } = block;
  const end = vector + 4 + view.getUint32(vector, true);
  let at = vector + 4;
  // Some writers pad the vector with one byte.
  while (at + 2 < end) {
    const column = view.getUint16(at, true);
    if (column >= typeCodes.length) throw new RangeError(`there is no column ${column}`);
    const code = typeCodes[column];
    const next = at + 2 + (SIZES[code] || 4 + view.getUint32(at + 2, true));
    if (next > end || next > block.bytes.length) throw new RangeError("a value is too long");
    if (column === wanted) return decodeValue(block, code, at + 2, next);
    at = next;
  }
  return null;
}

/** `code` is an index into `COLUMN_TYPES`. */
function decodeValue({ view, bytes }: Block, code: number, at: number, end: number): Value {
  switch (code) {
    case 0:
      return view.getInt8(at);
    case 1:
      return bytes[at];
    case 2:
      return bytes[at] !== 0;
    case 3:
      return view.getInt16(at, true);
    case 4:
      return view.getUint16(at, true);
    case 5:
      return view.getInt32(at, true);
    case 6:
      return view.getUint32(at, true);
    case 7: {
      const number = view.getInt32(at + 4, true) * 2 ** 32 + view.getUint32(at, true);
      return Number.isSafeInteger(number) ? number : view.getBigInt64(at, true);
    }
    case 8: {
      const number = view.getUint32(at + 4, true) * 2 ** 32 + view.getUint32(at, true);
      return Number.isSafeInteger(number) ? number : view.getBigUint64(at, true);
    }
    case 9:
      return shortestDecimal(view.getFloat32(at, true));
    case 10:
      return view.getFloat64(at, true);
    case 14:
      return new Uint8Array(bytes.subarray(at + 4, end));
    default:
      return decodeString(bytes, at + 4, end);
  }
}

/** Returns a short decimal that rounds to the same 32-bit float: 0.1 instead of 0.10000000149. */
export function shortestDecimal(float: number): number {
  for (let digits = 6; digits < 10; digits++) {
    const decimal = Number(float.toPrecision(digits));
    if (Math.fround(decimal) === float) return decimal;
  }
  return float;
}

const SHORT_TEXT = 24;
const recent: string[] = Array.from({ length: 1024 }, () => "");

/**
 * Interns short ASCII strings. Filters mostly test a few short codes, and finding one again is faster than decoding it.
 */
function decodeString(bytes: Buffer, start: number, end: number): string {
  if (end - start > SHORT_TEXT) return bytes.toString("utf8", start, end);
  let hash = 0;
  let bits = 0;
  for (let i = start; i < end; i++) {
    hash = (Math.imul(hash, 31) + bytes[i]) | 0;
    bits |= bytes[i];
  }
  if (bits > 127) return bytes.toString("utf8", start, end);
  const known = recent[hash & 1023];
  let same = known.length === end - start;
  for (let i = start; same && i < end; i++) same = known.charCodeAt(i - start) === bytes[i];
  return same ? known : (recent[hash & 1023] = bytes.toString("latin1", start, end));
}
