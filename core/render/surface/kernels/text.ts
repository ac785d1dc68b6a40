// Draws text with a halo. Each glyph is rasterized to a mask, the masks of a label are added into a coverage bitmap of
// one byte a pixel, and the halo is a dilation of that bitmap. The bitmap's rows are multiples of 16 bytes. There is no
// clipping, so the caller must leave space on every side.

import { factorOfTop, fade, over } from "./block";
import { addEdge, fillEdges } from "./fill";
import { stride } from "./layout";
import { setPaint } from "./paint";
import { floorInteger, greater, lesser } from "./path";

/** A mask starts with four integers: its left, its top, the bytes in a row and its rows. */
const HEADER: usize = 16;
/** A pixel with less coverage than this adds no halo. */
const MIN_HALO_COVERAGE: u8 = 8;
/** Without antialiasing, a pixel is set if it has this much coverage. It is under half so that thin stems survive. */
const HARD_EDGE: u8 = 104;

/**
 * Writes the mask of a glyph that is rotated about its origin (x, y), and returns the address after the mask. `outline`
 * holds `count` edges of four floats each. `image` is scratch space that must be transparent, and is left transparent.
 */
export function drawGlyph(
  outline: usize,
  count: i32,
  x: f64,
  y: f64,
  cos: f64,
  sin: f64,
  image: usize,
  mask: usize,
): usize {
  const end = outline + count * 16;
  let minX = Infinity;
  let minY = Infinity;
  let maxX = -Infinity;
  let maxY = -Infinity;
  for (let at = outline; at < end; at += 16) {
    const u = x + rotatedX(at, cos, sin);
    const v = y + rotatedY(at, cos, sin);
    minX = lesser(minX, u);
    minY = lesser(minY, v);
    maxX = greater(maxX, u);
    maxY = greater(maxY, v);
  }
  const originX = x - floor(minX);
  const originY = y - floor(minY);
  for (let at = outline; at < end; at += 16) {
    const fromX = originX + rotatedX(at, cos, sin);
    const fromY = originY + rotatedY(at, cos, sin);
    addEdge(fromX, fromY, originX + rotatedX(at + 8, cos, sin), originY + rotatedY(at + 8, cos, sin));
  }
  setPaint(image, -1);
  fillEdges(false);

  const bytes = (floorInteger(maxX - floor(minX)) + 16) & ~15;
  const rows = floorInteger(maxY - floor(minY)) + 1;
  store<i32>(mask, i32(floor(minX)));
  store<i32>(mask, i32(floor(minY)), 4);
  store<i32>(mask, bytes, 8);
  store<i32>(mask, rows, 12);
  let to = mask + HEADER;
  for (let row = 0; row < rows; row++) {
    for (let from = image + row * stride, rowEnd = to + bytes; to < rowEnd; to += 16, from += 64) {
      const low = i16x8.narrow_i32x4_u(takeAlphas(from), takeAlphas(from + 16));
      v128.store(to, i8x16.narrow_i16x8_u(low, i16x8.narrow_i32x4_u(takeAlphas(from + 32), takeAlphas(from + 48))));
    }
  }
  return to;
}

function rotatedX(vertex: usize, cos: f64, sin: f64): f64 {
  return load<f32>(vertex) * cos - load<f32>(vertex, 4) * sin;
}

function rotatedY(vertex: usize, cos: f64, sin: f64): f64 {
  return load<f32>(vertex) * sin + load<f32>(vertex, 4) * cos;
}

function takeAlphas(block: usize): v128 {
  const pixels = v128.load(block);
  v128.store(block, v128.xor(pixels, pixels));
  return i32x4.shr_u(pixels, 24);
}

/** Adds a mask to the coverage bitmap at the address `origin`. Summing leaves no seam between glyphs that touch. */
export function addMask(mask: usize, origin: usize, rowBytes: i32): void {
  const bytes = load<i32>(mask, 8);
  let from = mask + HEADER;
  let row = origin + load<i32>(mask, 4) * rowBytes + load<i32>(mask);
  for (let rows = load<i32>(mask, 12); rows > 0; rows--, row += rowBytes) {
    for (let to = row, end = row + bytes; to < end; to += 16, from += 16) {
      v128.store(to, i8x16.add_sat_u(v128.load(to), v128.load(from)));
    }
  }
}

/**
 * Converts a part of the coverage bitmap, `bytes` wide, to premultiplied pixels of the text over its halo.
 *
 * A glyph's outline lies about (coverage - ½) pixels beyond a pixel's centre. The halo from that pixel therefore covers
 * another pixel by coverage + radius - distance. `taps` lists the neighbours that are near enough to count, each as
 * three integers: the row offset, the column offset, and (radius - distance) × 255.
 */
export function paintTextAndHalo(
  coverage: usize,
  rowBytes: i32,
  bytes: i32,
  rows: i32,
  taps: usize,
  tapCount: i32,
  fill: i32,
  halo: i32,
  antialias: bool,
  pixels: usize,
): void {
  const fills = i32x4.splat(fill);
  const halos = i32x4.splat(halo);
  const faint = i8x16.splat(MIN_HALO_COVERAGE);
  const hard = i8x16.splat(HARD_EDGE);
  const zero = v128.xor(hard, hard);
  const tapsEnd = taps + tapCount * 12;
  for (let row = 0; row < rows; row++) {
    for (let at = coverage + row * rowBytes, end = at + bytes; at < end; at += 16) {
      let text = v128.load(at);
      let around = zero;
      for (let tap = taps; tap < tapsEnd; tap += 12) {
        const near = v128.load(at + load<i32>(tap) * rowBytes + load<i32>(tap, 4));
        if (!v128.any_true(near)) continue;
        const gain = load<i32>(tap, 8);
        const cast =
          gain < 0 ? i8x16.sub_sat_u(near, i8x16.splat(i8(-gain))) : i8x16.add_sat_u(near, i8x16.splat(i8(gain)));
        around = i8x16.max_u(around, v128.and(cast, i8x16.ge_u(near, faint)));
      }
      if (!antialias) {
        text = i8x16.ge_u(text, hard);
        around = i8x16.ge_u(around, hard);
      }
      const isClear = !v128.any_true(v128.or(text, around));
      for (let block = 0; block < 4; block++, pixels += 16) {
        v128.store(pixels, isClear ? zero : over(fade(fills, factorOfFirst(text)), fade(halos, factorOfFirst(around))));
        text = i32x4.shuffle(text, text, 1, 2, 3, 0);
        around = i32x4.shuffle(around, around, 1, 2, 3, 0);
      }
    }
  }
}

/** Converts the first four bytes of coverage to factors for four pixels. */
function factorOfFirst(coverage: v128): v128 {
  return factorOfTop(i32x4.shl(i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(coverage)), 24));
}
