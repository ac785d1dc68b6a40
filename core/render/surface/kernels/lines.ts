// Strokes by each pixel's distance to the nearest segment, which makes joins and caps round at no cost. A cell keeps
// the greatest of radius² - distance², and is painted once, so a translucent line does not darken where it meets itself.

import { evenChannels, oddChannels } from "./block";
import { colour, image, kind, masked, paintBlock, ROUNDER } from "./ink";
import { cells, height, stride, touched, width } from "./layout";
import { CUT, flagsOf, floorInteger, greater, lastOfRun, lesser, VERTEX_BYTES, xOf, yOf } from "./path";

/** The ends of a segment that stop square at its vertex, instead of round. */
const FLAT_START: i32 = 1;
const FLAT_END: i32 = 2;
/** A ring within this distance of its first vertex, in pixels, is drawn as one dot. */
const SPECK: f64 = 0.2;
const COLUMNS: usize = memory.data<f32>([0, 1, 2, 3], 16);

/** The distance at which coverage ends, and the most that a line narrower than a pixel can cover. */
let radius: f64 = 0;
let peak: f32 = 0;
let touchedEnd: usize = 0;

/** Gives the blocks in the mask. */
export function strokePath(start: usize, vertices: i32, lineWidth: f64, butt: bool): i32 {
  radius = lineWidth / 2 + 0.5;
  peak = f32(lesser(1, lineWidth));
  touchedEnd = touched;
  for (let first = start, end = start + vertices * VERTEX_BYTES; first < end;) {
    const last = lastOfRun(first);
    strokeRun(first, last, butt);
    first = last + VERTEX_BYTES;
  }
  sweepLines();
  return masked;
}

function strokeRun(first: usize, last: usize, butt: bool): void {
  const isRing = last - first > VERTEX_BYTES && xOf(first) === xOf(last) && yOf(first) === yOf(last);
  if (isRing && isSpeck(first, last)) {
    const opposite = first + ((last - first) / VERTEX_BYTES / 2) * VERTEX_BYTES;
    return segment(xOf(first), yOf(first), xOf(opposite), yOf(opposite), 0);
  }
  const flatEnds = butt && !isRing ? FLAT_START | FLAT_END : 0;
  for (let from = first; from < last; from += VERTEX_BYTES) {
    const to = from + VERTEX_BYTES;
    const flat = flatEnds & (i32(from === first) * FLAT_START + i32(to === last) * FLAT_END);
    if ((flagsOf(to) & CUT) === 0) segment(xOf(from), yOf(from), xOf(to), yOf(to), flat);
  }
}

function isSpeck(first: usize, last: usize): bool {
  for (let at = first + VERTEX_BYTES; at <= last; at += VERTEX_BYTES) {
    if (abs(xOf(at) - xOf(first)) + abs(yOf(at) - yOf(first)) > SPECK * 2 || flagsOf(at) & CUT) return false;
  }
  return true;
}

/** Cuts off what lies far outside the image, since distances are taken in single precision. */
function segment(x0: f64, y0: f64, x1: f64, y1: f64, flat: i32): void {
  const dx = x1 - x0;
  const dy = y1 - y0;
  const length = abs(dx) + abs(dy);
  if (length < 512) return trace(x0 - 0.5, y0 - 0.5, dx, dy, flat);
  if (!isFinite(length)) return;
  const isLevel = abs(dx) > abs(dy);
  const start = isLevel ? x0 : y0;
  const step = isLevel ? dx : dy;
  const margin = radius * 2 + 2;
  const atNear = (-margin - start) / step;
  const atFar = ((isLevel ? width : height) + margin - start) / step;
  const from = greater(0, lesser(atNear, atFar));
  const to = lesser(1, greater(atNear, atFar));
  if (from < to) trace(x0 + from * dx - 0.5, y0 + from * dy - 0.5, (to - from) * dx, (to - from) * dy, flat);
}

/** The segment starts at (x0, y0), in coordinates in which pixel centres are whole numbers. */
function trace(x0: f64, y0: f64, dx: f64, dy: f64, flat: i32): void {
  const reach = radius;
  const minX = greater(0, x0 + lesser(dx, 0) - reach);
  const maxX = lesser(width - 1, x0 + greater(dx, 0) + reach);
  const minY = greater(0, y0 + lesser(dy, 0) - reach);
  const maxY = lesser(height - 1, y0 + greater(dy, 0) + reach);
  if (!(minX <= maxX && minY <= maxY)) return;

  // On a long segment, only the columns near where its line crosses a row can be in reach.
  const isLong = maxX - minX > 2 * reach + 6 && abs(dy) > 1e-3;
  const slope = isLong ? dx / dy : 0;
  const halfSpan = reach * sqrt(1 + slope * slope);
  let first = floorInteger(ceil(minX)) & ~3;
  let last = floorInteger(maxX);

  const squaredLength = dx * dx + dy * dy;
  const inverse = 1 / greater(squaredLength, 1e-12);
  const stepX = f32x4.splat(f32(dx));
  const stepY = f32x4.splat(f32(dy));
  const shareX = f32x4.splat(f32(dx * inverse));
  const columns = v128.load(COLUMNS);
  const zero = v128.xor(columns, columns);
  const one = i32x4.shuffle(columns, columns, 1, 1, 1, 1);
  const four = f32x4.add(f32x4.add(one, one), f32x4.add(one, one));
  const squaredReach = f32x4.splat(f32(reach * reach));
  const depths = cells;
  let list = touchedEnd;
  let py = ceil(minY) - y0;
  for (let y = floorInteger(ceil(minY)), lastRow = floorInteger(maxY); y <= lastRow; y++, py++) {
    if (isLong) {
      first = floorInteger(ceil(lesser(maxX, greater(minX, x0 + py * slope - halfSpan)))) & ~3;
      last = floorInteger(greater(minX, lesser(maxX, x0 + py * slope + halfSpan)));
    }
    const down = f32x4.splat(f32(py));
    const shareOfRow = f32x4.splat(f32(py * dy * inverse));
    let across = f32x4.add(columns, f32x4.splat(f32(first - x0)));
    for (let at = y * stride + first * 4, end = y * stride + last * 4; at <= end; at += 16) {
      const along = f32x4.add(f32x4.mul(across, shareX), shareOfRow);
      const nearest = flat === 0 ? f32x4.pmin(f32x4.pmax(along, zero), one) : nearestWithFlatEnds(along, flat);
      const offX = f32x4.sub(across, f32x4.mul(nearest, stepX));
      const offY = f32x4.sub(down, f32x4.mul(nearest, stepY));
      let squared = f32x4.add(f32x4.mul(offX, offX), f32x4.mul(offY, offY));
      if (flat !== 0) squared = flattened(squared, along, f32(sqrt(squaredLength)), flat);
      const before = v128.load(depths + at);
      const after = f32x4.pmax(before, f32x4.sub(squaredReach, squared));
      v128.store(depths + at, after);
      // The block joins the list if this is the first that it gets. There is no branch to mispredict.
      store<i32>(list, at);
      list += (i32(v128.any_true(after)) - i32(v128.any_true(before))) << 2;
      across = f32x4.add(across, four);
    }
  }
  touchedEnd = list;
}

/** Past a flat end, the distance is that to the endless line. */
function nearestWithFlatEnds(along: v128, flat: i32): v128 {
  const least = f32x4.splat(flat & FLAT_START ? -Infinity : 0);
  return f32x4.pmin(f32x4.pmax(along, least), f32x4.splat(flat & FLAT_END ? Infinity : 1));
}

/** The squared distance that gives the endless line's coverage times the share of the pixel before the flat ends. */
function flattened(squared: v128, along: v128, length: f32, flat: i32): v128 {
  const zero = f32x4.splat(0);
  const reach = f32x4.splat(f32(radius));
  const fromStart = f32x4.mul(along, f32x4.splat(length));
  const beforeStart = f32x4.sub(f32x4.splat(flat & FLAT_START ? 0.5 : -Infinity), fromStart);
  const afterEnd = f32x4.add(f32x4.splat(flat & FLAT_END ? 0.5 - length : -Infinity), fromStart);
  const outside = f32x4.add(f32x4.pmax(beforeStart, zero), f32x4.pmax(afterEnd, zero));
  const share = f32x4.pmax(f32x4.sub(f32x4.splat(1), outside), zero);
  const coverage = f32x4.pmin(f32x4.sub(reach, f32x4.sqrt(squared)), f32x4.splat(peak));
  const distance = f32x4.sub(reach, f32x4.mul(coverage, share));
  return f32x4.mul(distance, distance);
}

function sweepLines(): void {
  const how = kind;
  const pixels = image;
  const depths = cells;
  const even = evenChannels(i32x4.splat(colour));
  const odd = oddChannels(i32x4.splat(colour));
  const zero = v128.xor(even, even);
  const squaredReach = f32x4.splat(f32(radius * radius));
  const reach = f32x4.sqrt(squaredReach);
  const most = f32x4.splat(peak);
  const full = f32x4.splat(255);
  const rounder = f32x4.splat(ROUNDER);
  for (let entry = touched, end = touchedEnd; entry < end; entry += 4) {
    const at = load<i32>(entry);
    const distance = f32x4.sqrt(f32x4.sub(squaredReach, v128.load(depths + at)));
    const share = f32x4.pmin(f32x4.sub(reach, distance), most);
    v128.store(depths + at, zero);
    inline.always(paintBlock(how, pixels, at, i32x4.shl(f32x4.add(f32x4.mul(share, full), rounder), 24), even, odd));
  }
}
