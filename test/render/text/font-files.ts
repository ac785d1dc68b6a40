// Builds minimal fonts for tests.

import { readFileSync } from "node:fs";
import { assetPath } from "../../../core/base/assets.ts";

export const DEJAVU = readFileSync(assetPath("fonts/DejaVuSans.ttf"));

function words(...values) {
  const bytes = Buffer.alloc(values.length * 2);
  values.forEach((value, index) => bytes.writeUInt16BE(value & 0xffff, index * 2));
  return bytes;
}

const long = (value) => [value >>> 16, value];

/**
 * Builds a TrueType font in which each of `characters` is a block one em wide and `height` ems high, so that an image
 * shows which font was used. `start` is the font's offset in a collection.
 */
export function blockFont({ family, characters, height, weight = 400, italic = false }, start = 0) {
  const top = Math.round(height * 1000);
  const codes = Array.from(characters, (character) => character.codePointAt(0)).sort((a, b) => a - b);
  const block = Buffer.concat([
    words(1, 0, 0, 1000, top, 3, 0),
    Buffer.from([1, 1, 1, 1]),
    words(0, 0, 1000, 0, 0, top, 0, -top),
  ]);
  const name = Buffer.from(family, "utf16le").swap16();
  const groups = codes.flatMap((code) => [code, code, 1].flatMap(long));
  const tables = Object.entries({
    "OS/2": words(0, 1000, weight, 5, ...Array(35).fill(0)),
    cmap: words(
      0,
      1,
      3,
      10,
      ...long(12),
      12,
      0,
      ...long(16 + codes.length * 12),
      0,
      0,
      ...long(codes.length),
      ...groups,
    ),
    glyf: block,
    head: words(
      1,
      0,
      1,
      0,
      0,
      0,
      0x5f0f,
      0x3cf5,
      0,
      1000,
      ...Array(8).fill(0),
      0,
      0,
      1000,
      top,
      italic ? 2 : 0,
      8,
      2,
      0,
      0,
    ),
    hhea: words(1, 0, 800, -200, 0, 1000, ...Array(11).fill(0), 2),
    hmtx: words(1000, 0, 1000, 0),
    loca: words(0, 0, block.length / 2),
    maxp: words(0, 0x5000, 2),
    name: Buffer.concat([words(0, 1, 18, 3, 1, 0x409, 1, name.length, 0), name]),
  });
  let offset = start + 12 + tables.length * 16;
  const directory = tables.map(([tag, { length }]) => {
    offset += length;
    return Buffer.concat([Buffer.from(tag), words(0, 0, ...long(offset - length), ...long(length))]);
  });
  return Buffer.concat([words(1, 0, tables.length, 0, 0, 0), ...directory, ...tables.map(([, bytes]) => bytes)]);
}

export function collectionOf(first, second) {
  const one = blockFont(first, 20);
  const header = words(1, 0, ...[2, 20, 20 + one.length].flatMap(long));
  return Buffer.concat([Buffer.from("ttcf"), header, one, blockFont(second, 20 + one.length)]);
}
