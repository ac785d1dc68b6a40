// Tests whether a pair of glyphs may be kerned, by reading the font's GPOS table. Most pairs are not, and this test is
// much faster than shaping the pair. The offsets are from the OpenType specification of GPOS and of the common layout
// table formats.

import { tablesIn, type FontFile } from "./font-file.ts";

/** Returns false only if the two glyphs are certainly not kerned. */
export type PairTest = (left: number, right: number) => boolean;

const PAIR_ADJUSTMENT = 2;
const EXTENSION = 9;
const MAX_SUBTABLES = 1024;

export function pairTestOf(file: FontFile): PairTest {
  const tables = tablesIn(file);
  const gpos = tables.get("GPOS");
  if (!gpos) return () => tables.has("kern") || tables.has("kerx");
  const subtables = unlessDamaged(() => kerningIn(gpos));
  if (!subtables?.length) return () => true;
  return (left, right) => unlessDamaged(() => subtables.some((table) => adjusts(table, left, right))) ?? true;
}

function unlessDamaged<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

/** Returns the subtable whose offset is stored at `at`. */
function follow(table: Buffer, at: number): Buffer {
  return table.subarray(table.readUInt16BE(at));
}

/** Returns the kerning subtables of all scripts, or undefined if there are too many or any is not a pair adjustment. */
function kerningIn(gpos: Buffer): Buffer[] | undefined {
  const [features, lookups] = [follow(gpos, 6), follow(gpos, 8)];
  const used = new Set<number>();
  for (let index = 0, read = 0; index < features.readUInt16BE(0); index++) {
    if (!["kern", "dist"].includes(features.toString("latin1", 2 + index * 6, 6 + index * 6))) continue;
    const feature = follow(features, 6 + index * 6);
    if ((read += feature.readUInt16BE(2)) > MAX_SUBTABLES) return undefined;
    for (let i = 0; i < feature.readUInt16BE(2); i++) used.add(feature.readUInt16BE(4 + i * 2));
  }
  const subtables: Buffer[] = [];
  for (const index of used) {
    const lookup = follow(lookups, 2 + index * 2);
    const isExtended = lookup.readUInt16BE(0) === EXTENSION;
    for (let i = 0; i < lookup.readUInt16BE(4); i++) {
      const table = follow(lookup, 6 + i * 2);
      if ((isExtended ? table.readUInt16BE(2) : lookup.readUInt16BE(0)) !== PAIR_ADJUSTMENT) return undefined;
      if (subtables.push(isExtended ? table.subarray(table.readUInt32BE(4)) : table) > MAX_SUBTABLES) return undefined;
    }
  }
  return subtables;
}

function adjusts(table: Buffer, left: number, right: number): boolean {
  const covered = coverageIndex(follow(table, 2), left);
  if (covered < 0) return false;
  const bytes = bytesOfValue(table.readUInt16BE(4)) + bytesOfValue(table.readUInt16BE(6));
  if (table.readUInt16BE(0) === 1) return search(follow(table, 10 + covered * 2), 0, 2 + bytes, 0, right) >= 0;
  const cell = classOf(follow(table, 8), left) * table.readUInt16BE(14) + classOf(follow(table, 10), right);
  for (let at = 0; at < bytes; at += 2) if (table.readUInt16BE(16 + cell * bytes + at) !== 0) return true;
  return false;
}

function bytesOfValue(format: number): number {
  return format === 0 ? 0 : (format & 1) * 2 + bytesOfValue(format >> 1);
}

function coverageIndex(coverage: Buffer, glyph: number): number {
  const isList = coverage.readUInt16BE(0) === 1;
  const at = isList ? search(coverage, 2, 2, 0, glyph) : search(coverage, 2, 6, 2, glyph);
  if (at < 0) return -1;
  return isList ? (at - 4) / 2 : coverage.readUInt16BE(at + 4) + glyph - coverage.readUInt16BE(at);
}

function classOf(classes: Buffer, glyph: number): number {
  if (classes.readUInt16BE(0) === 1) {
    const index = glyph - classes.readUInt16BE(2);
    return index >= 0 && index < classes.readUInt16BE(4) ? classes.readUInt16BE(6 + index * 2) : 0;
  }
  const at = search(classes, 2, 6, 2, glyph);
  return at < 0 ? 0 : classes.readUInt16BE(at + 4);
}

/**
 * Finds a glyph's record by binary search, and returns its offset or -1. The records follow their count, which is at
 * `countAt`. Each is `bytes` long, starts with its first glyph ID, and has its last glyph ID at `lastAt`.
 */
function search(table: Buffer, countAt: number, bytes: number, lastAt: number, glyph: number): number {
  for (let low = 0, high = table.readUInt16BE(countAt); low < high;) {
    const middle = (low + high) >> 1;
    const at = countAt + 2 + middle * bytes;
    if (glyph < table.readUInt16BE(at)) high = middle;
    else if (glyph > table.readUInt16BE(at + lastAt)) low = middle + 1;
    else return at;
  }
  return -1;
}
