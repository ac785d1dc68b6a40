// Clips segments, lines and rings to an axis-aligned box. Lines and rings are clipped to one side of the box after
// another (the Sutherland-Hodgman algorithm). Sides are numbered as in an `Envelope`, and count as inside the box.
import type { Envelope } from "./envelope.ts";

/** A ring's vertices, and for each vertex a 1 if the edge that leads to it is a cut edge, which is never stroked. */
interface RingWithCuts {
  readonly xy: number[];
  readonly cuts: number[];
}

/**
 * Returns where the segment that starts at `xy[at]` enters and leaves the box, as fractions of its length, or
 * undefined if the segment misses the box (the Liang-Barsky algorithm).
 */
export function clipSegment(
  xy: Float64Array,
  at: number,
  box: Readonly<Envelope>,
): [from: number, to: number] | undefined {
  let from = 0;
  let to = 1;
  for (let axis = 0; axis < 2; axis++) {
    const start = xy[at + axis];
    const delta = xy[at + 2 + axis] - start;
    if (delta === 0) {
      if (start < box[axis] || start > box[axis + 2]) return undefined;
    } else {
      from = Math.max(from, (box[delta > 0 ? axis : axis + 2] - start) / delta);
      to = Math.min(to, (box[delta > 0 ? axis + 2 : axis] - start) / delta);
    }
  }
  return from <= to ? [from, to] : undefined;
}

/** Returns the parts of a line that lie in the box. */
export function clipLine(xy: ArrayLike<number>, box: Readonly<Envelope>): number[][] {
  let parts = clipLineToSide(xy, box, 0);
  for (let side = 1; side < 4; side++) parts = parts.flatMap((part) => clipLineToSide(part, box, side));
  return parts;
}

/**
 * Returns a ring around the area that the given ring encloses within the box. Separate parts of that area are joined
 * by edges along the box. The edge from the last vertex back to the first is implied, in both rings.
 */
export function clipArea(xy: ArrayLike<number>, box: Readonly<Envelope>): number[] {
  let clipped = clipRingToSide(xy, undefined, box, 0).xy;
  for (let side = 1; side < 4; side++) clipped = clipRingToSide(clipped, undefined, box, side).xy;
  return clipped;
}

/** Like `clipArea`, for a ring that is to be stroked: the first vertex is repeated last, and new edges are cut edges. */
export function clipRing(ring: RingWithCuts, box: Readonly<Envelope>): RingWithCuts {
  return box.reduce(({ xy, cuts }, _, side) => clipRingToSide(xy, cuts, box, side), ring);
}

function clipLineToSide(xy: ArrayLike<number>, box: Readonly<Envelope>, side: number): number[][] {
  const parts: number[][] = [];
  for (let at = 0, wasInside = false; at < xy.length; at += 2) {
    const inside = isInside(xy, at, box, side);
    if (inside && !wasInside) parts.push([]);
    if (at > 0 && inside !== wasInside) addCrossing(xy, at - 2, at, box, side, parts[parts.length - 1]);
    if (inside) parts[parts.length - 1].push(xy[at], xy[at + 1]);
    wasInside = inside;
  }
  return parts;
}

/** With `cuts` the ring is closed as `clipRing` has it, and without them as `clipArea` has it. */
function clipRingToSide(
  xy: ArrayLike<number>,
  cuts: readonly number[] | undefined,
  box: Readonly<Envelope>,
  side: number,
): RingWithCuts {
  const kept: RingWithCuts = { xy: [], cuts: [] };
  for (let at = 0, before = cuts ? 0 : xy.length - 2; at < xy.length; before = at, at += 2) {
    const inside = isInside(xy, at, box, side);
    if (inside !== isInside(xy, before, box, side)) {
      addCrossing(xy, before, at, box, side, kept.xy);
      if (cuts) kept.cuts.push(inside ? 1 : cuts[at / 2]);
    }
    if (inside) {
      kept.xy.push(xy[at], xy[at + 1]);
      if (cuts) kept.cuts.push(cuts[at / 2]);
    }
  }
  if (cuts && kept.xy.length > 0 && !isInside(xy, 0, box, side)) {
    kept.xy.push(kept.xy[0], kept.xy[1]);
    kept.cuts.push(1);
  }
  return kept;
}

function isInside(xy: ArrayLike<number>, at: number, box: Readonly<Envelope>, side: number): boolean {
  return side < 2 ? xy[at + side] >= box[side] : xy[at + side - 2] <= box[side];
}

/** Appends the point where the segment from `xy[from]` to `xy[to]` crosses a side. The point is exactly on the side. */
function addCrossing(
  xy: ArrayLike<number>,
  from: number,
  to: number,
  box: Readonly<Envelope>,
  side: number,
  out: number[],
): void {
  const axis = side % 2;
  const fraction = (box[side] - xy[from + axis]) / (xy[to + axis] - xy[from + axis]);
  const other = xy[from + 1 - axis] + fraction * (xy[to + 1 - axis] - xy[from + 1 - axis]);
  if (axis === 0) out.push(box[side], other);
  else out.push(other, box[side]);
}
