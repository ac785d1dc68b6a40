// Fills polygons with antialiasing, by signed-area accumulation. Each edge adds to a cell the signed area that it
// sweeps in that pixel. A running sum along the row then yields the winding number, with fractional coverage at the
// edges. Edges may be added in any order.

import { evenChannels, oddChannels } from "./block";
import { cells, height, spans, stride, width } from "./layout";
import { colour, image, kind, maskBlocks, OPAQUE, paintBlock, ROUNDER } from "./paint";
import { flagsOf, floorInteger, greater, LAST_OF_RUN, lesser, VERTEX_BYTES, xOf, yOf } from "./path";

/** A span stores its first cell as `LARGE - column`, so that zero means an empty row and both ends update by `max`. */
const LARGE: i32 = 1 << 20;

let topRow: i32 = LARGE;
let endRow: i32 = 0;

/** Fills a path, closing each run. Returns the number of blocks in the mask. */
export function fillPath(start: usize, vertices: i32, evenOdd: bool): i32 {
  const end = start + vertices * VERTEX_BYTES;
  for (let first = start, at = start; at < end; at += VERTEX_BYTES) {
    const closes = (flagsOf(at) & LAST_OF_RUN) !== 0;
    const next = closes ? first : at + VERTEX_BYTES;
    addEdge(xOf(at), yOf(at), xOf(next), yOf(next));
    if (closes) first = at + VERTEX_BYTES;
  }
  return fillEdges(evenOdd);
}

export function addEdge(x0: f64, y0: f64, x1: f64, y1: f64): void {
  const top = lesser(y0, y1);
  const bottom = greater(y0, y1);
  const left = lesser(x0, x1);
  if (!(top < bottom && bottom > 0 && top < height && left < width)) return;
  const slope = (x1 - x0) / (y1 - y0);
  if (!isFinite(slope)) return;
  const sign = f32(copysign(1.0, y1 - y0));
  const x = x0 + (top - y0) * slope;
  if (top >= 0 && bottom <= height && left >= 0 && greater(x0, x1) <= width) accumulate(x, top, bottom, slope, sign);
  else clipEdge(x, top, bottom, slope, sign);
}

/** Drops the part of an edge right of the image, and moves the part left of the image onto its left side. */
function clipEdge(x: f64, top: f64, bottom: f64, slope: f64, sign: f32): void {
  const from = greater(top, 0);
  const to = lesser(bottom, height);
  if (slope === 0) return accumulate(x, from, to, 0, sign);
  const atLeft = lesser(to, greater(from, top - x / slope));
  const atRight = lesser(to, greater(from, top + (width - x) / slope));
  const enters = lesser(atLeft, atRight);
  if (slope > 0) accumulate(0, from, atLeft, 0, sign);
  else accumulate(0, atLeft, to, 0, sign);
  accumulate(x + (enters - top) * slope, enters, greater(atLeft, atRight), slope, sign);
}

function addTo(cell: usize, area: f64): void {
  store<f32>(cell, load<f32>(cell) + f32(area));
}

function accumulate(startX: f64, from: f64, to: f64, slope: f64, sign: f32): void {
  if (!(from < to)) return;
  const limit = f64(width);
  let row = floorInteger(from);
  topRow = min(topRow, row);
  let base = cells + row * stride;
  let span = spans + row * 8;
  let x = lesser(limit, greater(0, startX));
  for (let y = from, below = floor(from) + 1; y < to; y = below++) {
    const rise = lesser(below, to) - y;
    const next = lesser(limit, greater(0, x + rise * slope));
    const left = lesser(x, next);
    const right = greater(x, next);
    const first = floorInteger(left);
    const last = floorInteger(right);
    const weight = rise * sign;
    if (first === last) {
      const beyond = weight * ((left + right) * 0.5 - floor(left));
      addTo(base + first * 4, weight - beyond);
      addTo(base + first * 4 + 4, beyond);
    } else {
      const half = (weight * 0.5) / (right - left);
      const head = floor(left) + 1 - left;
      const tail = right - floor(right);
      let carried = half * head * (2 - head);
      addTo(base + first * 4, half * head * head);
      for (let column = first + 1; column < last; column++) {
        addTo(base + column * 4, carried + half);
        carried = half;
      }
      addTo(base + last * 4, carried + half * tail * (2 - tail));
      addTo(base + last * 4 + 4, half * tail * tail);
    }
    const ends = i32x4.replace_lane(i32x4.splat(LARGE - first), 1, last + 2);
    v128.store64_lane(span, i32x4.max_s(v128.load64_zero(span), ends), 0);
    x = next;
    base += stride;
    span += 8;
    row++;
  }
  endRow = max(endRow, row);
}

/** Paints the area that the added edges enclose, and clears the edges. Returns the number of blocks in the mask. */
export function fillEdges(evenOdd: bool): i32 {
  for (let row = topRow; row < endRow; row++) {
    const span = spans + row * 8;
    const end = load<i32>(span, 4);
    if (end !== 0) sweepRow(row * stride, LARGE - load<i32>(span), end, evenOdd ? 2 : f32(LARGE));
    store<i64>(span, 0);
  }
  topRow = LARGE;
  endRow = 0;
  return maskBlocks;
}

/** Winding numbers are taken modulo `period`: 2 for the even-odd rule, and a large number for the nonzero rule. */
function sweepRow(start: i32, first: i32, end: i32, period: f32): void {
  const paintKind = kind;
  const pixels = image;
  const areas = cells;
  const solid = i32x4.splat(colour);
  const even = evenChannels(solid);
  const odd = oddChannels(solid);
  const zero = v128.xor(solid, solid);
  const periods = f32x4.splat(period);
  const inverse = f32x4.splat(1 / period);
  const full = f32x4.splat(255);
  const rounder = f32x4.splat(ROUNDER);
  const touchedEnd = start + end * 4;
  const rowEnd = start + width * 4;
  let winding = zero;
  for (let at = start + (first & ~3) * 4; at < touchedEnd;) {
    let sums = v128.load(areas + at);
    v128.store(areas + at, zero);
    sums = f32x4.add(sums, i32x4.shuffle(zero, sums, 3, 4, 5, 6));
    sums = f32x4.add(f32x4.add(sums, i32x4.shuffle(zero, sums, 2, 3, 4, 5)), winding);
    winding = i32x4.shuffle(sums, sums, 3, 3, 3, 3);
    const folded = f32x4.abs(f32x4.sub(sums, f32x4.mul(periods, f32x4.nearest(f32x4.mul(sums, inverse)))));
    const coverage = i32x4.shl(f32x4.add(f32x4.pmin(f32x4.mul(folded, full), full), rounder), 24);
    inline.always(paintBlock(paintKind, pixels, at, coverage, even, odd));
    at += 16;

    // Coverage is constant up to the next touched block or, after the last touched block, to the end of the row.
    const from = at;
    while (at < touchedEnd && !v128.any_true(v128.load(areas + at))) at += 16;
    const to = at < touchedEnd ? at : rowEnd;
    const level = i32x4.extract_lane(coverage, 3);
    if (level === 0) continue;
    if (paintKind === OPAQUE && level >>> 24 === 255) {
      for (let block = from; block < to; block += 16) v128.store(pixels + block, solid);
    } else {
      for (let block = from; block < to; block += 16)
        inline.always(paintBlock(paintKind, pixels, block, i32x4.splat(level), even, odd));
    }
  }
}
