// Strokes lines from each pixel's distance to the nearest segment (a distance field), which makes joins and caps round
// at no extra cost. Each cell keeps the greatest value of radius² - distance² and is painted once, so a translucent
// line does not darken where it overlaps itself.

import { evenChannels, oddChannels } from "./block";
import { cells, height, stride, touched, width } from "./layout";
import { colour, image, kind, maskBlocks, paintBlock, ROUNDER } from "./paint";
import { CUT, flagsOf, floorInteger, greater, lastOfRun, lesser, VERTEX_BYTES, xOf, yOf } from "./path";

/** Flags for the ends of a segment that have a butt cap instead of a round one. */
const FLAT_START: i32 = 1;
const FLAT_END: i32 = 2;
/** A ring within this distance of its first vertex, in pixels, is drawn as one dot. */
const DOT_RADIUS: f64 = 0.2;
const COLUMNS: usize = memory.data<f32>([0, 1, 2, 3], 16);

/** The distance from the centre line at which coverage reaches zero. */
let radius: f64 = 0;
/** Less than 1 for a line narrower than a pixel. */
let maxCoverage: f32 = 0;
let touchedEnd: usize = 0;

/** Strokes a path, skipping its cut segments. Returns the number of blocks in the mask. */
export function strokePath(start: usize, vertices: i32, lineWidth: f64, butt: bool): i32 {
  radius = lineWidth / 2 + 0.5;
  maxCoverage = f32(lesser(1, lineWidth));
  touchedEnd = touched;
  for (let first = start, end = start + vertices * VERTEX_BYTES; first < end;) {
    const last = lastOfRun(first);
    strokeRun(first, last, butt);
    first = last + VERTEX_BYTES;
  }
  paintTouchedBlocks();
  return maskBlocks;
}

function strokeRun(first: usize, last: usize, butt: bool): void {
  const isRing = last - first > VERTEX_BYTES && xOf(first) === xOf(last) && yOf(first) === yOf(last);
  if (isRing && isDot(first, last)) {
    const opposite = first + ((last - first) / VERTEX_BYTES / 2) * VERTEX_BYTES;
    return addSegment(xOf(first), yOf(first), xOf(opposite), yOf(opposite), 0);
  }
  const flatEnds = butt && !isRing ? FLAT_START | FLAT_END : 0;
  for (let from = first; from < last; from += VERTEX_BYTES) {
    const to = from + VERTEX_BYTES;
    const flat = flatEnds & (i32(from === first) * FLAT_START + i32(to === last) * FLAT_END);
    if ((flagsOf(to) & CUT) === 0) addSegment(xOf(from), yOf(from), xOf(to), yOf(to), flat);
  }
}

function isDot(first: usize, last: usize): bool {
  for (let at = first + VERTEX_BYTES; at <= last; at += VERTEX_BYTES) {
    if (abs(xOf(at) - xOf(first)) + abs(yOf(at) - yOf(first)) > DOT_RADIUS * 2 || flagsOf(at) & CUT) return false;
  }
  return true;
}

/** Clips a long segment to the neighbourhood of the image, because distances are computed in single precision. */
function addSegment(x0: f64, y0: f64, x1: f64, y1: f64, flat: i32): void {
  const dx = x1 - x0;
  const dy = y1 - y0;
  const length = abs(dx) + abs(dy);
  if (length < 512) return accumulate(x0 - 0.5, y0 - 0.5, dx, dy, flat);
  if (!isFinite(length)) return;
  const isHorizontal = abs(dx) > abs(dy);
  const start = isHorizontal ? x0 : y0;
  const step = isHorizontal ? dx : dy;
  const buffer = radius * 2 + 2;
  const atNear = (-buffer - start) / step;
  const atFar = ((isHorizontal ? width : height) + buffer - start) / step;
  const from = greater(0, lesser(atNear, atFar));
  const to = lesser(1, greater(atNear, atFar));
  if (from < to) accumulate(x0 + from * dx - 0.5, y0 + from * dy - 0.5, (to - from) * dx, (to - from) * dy, flat);
}

/** Updates the cells near a segment that starts at (x0, y0). Pixel centres have whole coordinates here. */
function accumulate(x0: f64, y0: f64, dx: f64, dy: f64, flat: i32): void {
  const outer = radius;
  const minX = greater(0, x0 + lesser(dx, 0) - outer);
  const maxX = lesser(width - 1, x0 + greater(dx, 0) + outer);
  const minY = greater(0, y0 + lesser(dy, 0) - outer);
  const maxY = lesser(height - 1, y0 + greater(dy, 0) + outer);
  if (!(minX <= maxX && minY <= maxY)) return;

  // For a long segment, each row visits only the columns near the point where the segment crosses that row.
  const isLong = maxX - minX > 2 * outer + 6 && abs(dy) > 1e-3;
  const slope = isLong ? dx / dy : 0;
  const halfSpan = outer * sqrt(1 + slope * slope);
  let first = floorInteger(ceil(minX)) & ~3;
  let last = floorInteger(maxX);

  const squaredLength = dx * dx + dy * dy;
  const inverse = 1 / greater(squaredLength, 1e-12);
  const stepX = f32x4.splat(f32(dx));
  const stepY = f32x4.splat(f32(dy));
  const alongPerX = f32x4.splat(f32(dx * inverse));
  const columns = v128.load(COLUMNS);
  const zero = v128.xor(columns, columns);
  const one = i32x4.shuffle(columns, columns, 1, 1, 1, 1);
  const four = f32x4.add(f32x4.add(one, one), f32x4.add(one, one));
  const squaredOuter = f32x4.splat(f32(outer * outer));
  const depths = cells;
  let list = touchedEnd;
  let py = ceil(minY) - y0;
  for (let y = floorInteger(ceil(minY)), lastRow = floorInteger(maxY); y <= lastRow; y++, py++) {
    if (isLong) {
      first = floorInteger(ceil(lesser(maxX, greater(minX, x0 + py * slope - halfSpan)))) & ~3;
      last = floorInteger(greater(minX, lesser(maxX, x0 + py * slope + halfSpan)));
    }
    const down = f32x4.splat(f32(py));
    const alongOfRow = f32x4.splat(f32(py * dy * inverse));
    let across = f32x4.add(columns, f32x4.splat(f32(first - x0)));
    for (let at = y * stride + first * 4, end = y * stride + last * 4; at <= end; at += 16) {
      const along = f32x4.add(f32x4.mul(across, alongPerX), alongOfRow);
      const nearest = flat === 0 ? f32x4.pmin(f32x4.pmax(along, zero), one) : nearestWithFlatEnds(along, flat);
      const offX = f32x4.sub(across, f32x4.mul(nearest, stepX));
      const offY = f32x4.sub(down, f32x4.mul(nearest, stepY));
      let squared = f32x4.add(f32x4.mul(offX, offX), f32x4.mul(offY, offY));
      if (flat !== 0) squared = withFlatEnds(squared, along, f32(sqrt(squaredLength)), flat);
      const before = v128.load(depths + at);
      const after = f32x4.pmax(before, f32x4.sub(squaredOuter, squared));
      v128.store(depths + at, after);
      // Appends the block to the list when it is first touched, without a branch that could be mispredicted.
      store<i32>(list, at);
      list += (i32(v128.any_true(after)) - i32(v128.any_true(before))) << 2;
      across = f32x4.add(across, four);
    }
  }
  touchedEnd = list;
}

/** Returns the nearest position along the segment, which is treated as an infinite line beyond a flat end. */
function nearestWithFlatEnds(along: v128, flat: i32): v128 {
  const least = f32x4.splat(flat & FLAT_START ? -Infinity : 0);
  return f32x4.pmin(f32x4.pmax(along, least), f32x4.splat(flat & FLAT_END ? Infinity : 1));
}

/** Adjusts the squared distance so that the coverage is scaled by the fraction of the pixel inside the flat ends. */
function withFlatEnds(squared: v128, along: v128, length: f32, flat: i32): v128 {
  const zero = f32x4.splat(0);
  const outer = f32x4.splat(f32(radius));
  const fromStart = f32x4.mul(along, f32x4.splat(length));
  const beforeStart = f32x4.sub(f32x4.splat(flat & FLAT_START ? 0.5 : -Infinity), fromStart);
  const afterEnd = f32x4.add(f32x4.splat(flat & FLAT_END ? 0.5 - length : -Infinity), fromStart);
  const outside = f32x4.add(f32x4.pmax(beforeStart, zero), f32x4.pmax(afterEnd, zero));
  const fraction = f32x4.pmax(f32x4.sub(f32x4.splat(1), outside), zero);
  const coverage = f32x4.pmin(f32x4.sub(outer, f32x4.sqrt(squared)), f32x4.splat(maxCoverage));
  const distance = f32x4.sub(outer, f32x4.mul(coverage, fraction));
  return f32x4.mul(distance, distance);
}

function paintTouchedBlocks(): void {
  const paintKind = kind;
  const pixels = image;
  const depths = cells;
  const even = evenChannels(i32x4.splat(colour));
  const odd = oddChannels(i32x4.splat(colour));
  const zero = v128.xor(even, even);
  const squaredOuter = f32x4.splat(f32(radius * radius));
  const outer = f32x4.sqrt(squaredOuter);
  const most = f32x4.splat(maxCoverage);
  const full = f32x4.splat(255);
  const rounder = f32x4.splat(ROUNDER);
  for (let entry = touched, end = touchedEnd; entry < end; entry += 4) {
    const at = load<i32>(entry);
    const distance = f32x4.sqrt(f32x4.sub(squaredOuter, v128.load(depths + at)));
    const fraction = f32x4.pmin(f32x4.sub(outer, distance), most);
    v128.store(depths + at, zero);
    inline.always(
      paintBlock(paintKind, pixels, at, i32x4.shl(f32x4.add(f32x4.mul(fraction, full), rounder), 24), even, odd),
    );
  }
}
