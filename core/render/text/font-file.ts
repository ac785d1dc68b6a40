// Reads the names and the style of each font in a TTF, OTF or TTC file, so that a font can be chosen without HarfBuzz.

import { InputError } from "../../base/errors.ts";

/** One font in a font file. */
export interface FontFile {
  readonly key: string;
  bytes(): Uint8Array;
  /** The font's index in a collection, or 0. */
  readonly index: number;
  /** The names of its family, the most general first. */
  readonly families: readonly string[];
  /** The names of this font alone, such as "DejaVu Sans Bold". */
  readonly names: readonly string[];
  /** The range of weights, normally within 100 to 900. The two ends differ only for a variable font. */
  readonly weights: readonly [least: number, most: number];
  readonly italic: boolean;
  /** The width class of the OS/2 table: 5 is normal, less is condensed and more is expanded. */
  readonly stretch: number;
}

const SIGNATURES = new Set(["\0\u0001\0\0", "true", "OTTO"]);
const MAX_COLLECTION = 64;
const MAX_NAME_BYTES = 512;
const MAX_NAMES = 64;

// Name IDs, from the OpenType specification of the `name` table.
const FAMILY = 1;
const FULL_NAME = 4;
const POSTSCRIPT_NAME = 6;
const TYPOGRAPHIC_FAMILY = 16;

export function readFontFile(key: string, content: Uint8Array): FontFile[] {
  const bytes = Buffer.from(content.buffer, content.byteOffset, content.length);
  try {
    if (bytes.toString("latin1", 0, 4) !== "ttcf") return [describe(key, bytes, 0, 0)];
    const count = Math.min(MAX_COLLECTION, bytes.readUInt32BE(8));
    if (count === 0) throw new RangeError("The collection is empty");
    return Array.from({ length: count }, (_, index) => describe(key, bytes, bytes.readUInt32BE(12 + index * 4), index));
  } catch (error) {
    if (error instanceof RangeError) throw new InputError("the font is damaged or cut short", { file: key });
    throw error;
  }
}

function describe(key: string, bytes: Buffer, start: number, index: number): FontFile {
  const signature = bytes.toString("latin1", start, start + 4);
  if (!SIGNATURES.has(signature)) {
    const advice = signature.startsWith("wOF") ? ": convert it from WOFF" : "";
    throw new InputError(`this is not a TTF or OTF font${advice}`, { file: key });
  }
  const tables = tablesOf(bytes, start);
  const [head, name, os2] = ["head", "name", "OS/2"].map((tag) => tables.get(tag));
  if (!head || !name || !tables.has("cmap")) throw new RangeError("A required table is missing");
  if (!["glyf", "CFF ", "CFF2"].some((tag) => tables.has(tag))) {
    throw new InputError("the font has no outlines, and bitmap fonts are not supported", { file: key });
  }
  const macStyle = head.readUInt16BE(44);
  const weight = os2?.readUInt16BE(4) || (macStyle & 1 ? 700 : 400);
  return {
    key,
    bytes: () => bytes,
    index,
    families: namesOf(name, [TYPOGRAPHIC_FAMILY, FAMILY]),
    names: namesOf(name, [FULL_NAME, POSTSCRIPT_NAME]),
    weights: weightAxis(tables.get("fvar")) ?? [weight, weight],
    italic: (macStyle & 2) !== 0,
    stretch: os2?.readUInt16BE(6) ?? 5,
  };
}

/** Returns the font's tables by tag. */
export function tablesIn(file: FontFile): Map<string, Buffer> {
  const content = file.bytes();
  const bytes = Buffer.from(content.buffer, content.byteOffset, content.length);
  return tablesOf(bytes, bytes.toString("latin1", 0, 4) === "ttcf" ? bytes.readUInt32BE(12 + file.index * 4) : 0);
}

function tablesOf(bytes: Buffer, start: number): Map<string, Buffer> {
  const tables = new Map<string, Buffer>();
  for (let at = start + 12, count = bytes.readUInt16BE(start + 4); count > 0; count--, at += 16) {
    const offset = bytes.readUInt32BE(at + 8);
    const end = offset + bytes.readUInt32BE(at + 12);
    // Some tools count padding in the last table's length but do not write it.
    if (end > bytes.length + 3) throw new RangeError("A table runs past the end");
    tables.set(bytes.toString("latin1", at, at + 4), bytes.subarray(offset, end));
  }
  return tables;
}

/** Returns the names that have these IDs, in every language. */
function namesOf(table: Buffer, ids: readonly number[]): string[] {
  const names = new Set<string>();
  for (const id of ids) {
    for (let at = 6, count = table.readUInt16BE(2); count > 0 && names.size < MAX_NAMES; count--, at += 12) {
      if (table.readUInt16BE(at + 6) !== id) continue;
      const start = table.readUInt16BE(4) + table.readUInt16BE(at + 10);
      const text = table.subarray(start, start + Math.min(MAX_NAME_BYTES, table.readUInt16BE(at + 8)));
      const isMacintosh = table.readUInt16BE(at) === 1;
      names.add(
        isMacintosh
          ? text.toString("latin1")
          : Buffer.from(text.subarray(0, text.length & ~1))
              .swap16()
              .toString("utf16le"),
      );
    }
  }
  return [...names];
}

function weightAxis(fvar: Buffer | undefined): [number, number] | undefined {
  if (!fvar) return undefined;
  for (let at = fvar.readUInt16BE(4), count = fvar.readUInt16BE(8); count > 0; count--, at += fvar.readUInt16BE(10)) {
    if (fvar.toString("latin1", at, at + 4) === "wght") return [fvar.readInt16BE(at + 4), fvar.readInt16BE(at + 12)];
  }
  return undefined;
}
