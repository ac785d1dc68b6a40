import type { Envelope } from "../../../geometry/envelope.ts";
import type { Path } from "../../../geometry/path.ts";
import type { Subpaths } from "./display-list.ts";

/** Viewers hold coordinates in single precision or fixed point, so what lies far off the page is cut away. */
export function clipRings(path: Path, window: Readonly<Envelope>): Subpaths {
  const rings: number[][] = [];
  for (let run = 0; run < path.runs; run++) {
    let ring = Array.from(path.xy.subarray(path.start(run) * 2, path.ends[run] * 2));
    for (let side = 0; side < 4; side++) ring = ringInside(ring, side, window[side]);
    if (ring.length >= 6) rings.push(ring);
  }
  return rings;
}

/** One step of Sutherland and Hodgman's clipping. Sides are numbered as in an envelope. */
function ringInside(ring: number[], side: number, limit: number): number[] {
  const axis = side % 2;
  const isInside = (i: number): boolean => (side < 2 ? ring[i + axis] >= limit : ring[i + axis] <= limit);
  const kept: number[] = [];
  for (let i = 0, before = ring.length - 2; i < ring.length; before = i, i += 2) {
    if (isInside(i) !== isInside(before)) {
      const share = (limit - ring[before + axis]) / (ring[i + axis] - ring[before + axis]);
      kept.push(between(ring[before], ring[i], share), between(ring[before + 1], ring[i + 1], share));
    }
    if (isInside(i)) kept.push(ring[i], ring[i + 1]);
  }
  return kept;
}

/** The stretches of a path that are stroked: without its cut segments, and without what is outside the window. */
export function clipLines(path: Path, window: Readonly<Envelope>): Subpaths {
  const lines: number[][] = [];
  for (let run = 0; run < path.runs; run++) {
    const stretches = stretchesOf(path, run, window);
    const [first, last] = [stretches[0], stretches[stretches.length - 1]];
    // A ring that was opened elsewhere is still joined where it began.
    if (first !== last && first[0] === last.at(-2) && first[1] === last.at(-1)) {
      stretches.pop();
      stretches[0] = last.concat(first.slice(2));
    }
    for (const stretch of stretches) lines.push(stretch);
  }
  return lines;
}

function stretchesOf(path: Path, run: number, window: Readonly<Envelope>): number[][] {
  const { xy, cuts } = path;
  const stretches: number[][] = [];
  let stretch: number[] | undefined;
  for (let vertex = path.start(run) + 1; vertex < path.ends[run]; vertex++) {
    const i = vertex * 2;
    const [enters, leaves] = sharesInside(xy, i, window);
    if (cuts[vertex] || !(enters <= leaves)) {
      stretch = undefined;
      continue;
    }
    if (!stretch) {
      stretch = [between(xy[i - 2], xy[i], enters), between(xy[i - 1], xy[i + 1], enters)];
      stretches.push(stretch);
    }
    stretch.push(between(xy[i - 2], xy[i], leaves), between(xy[i - 1], xy[i + 1], leaves));
    if (leaves < 1) stretch = undefined;
  }
  return stretches;
}

/** Where the segment that ends at `xy[i]` enters and leaves the window, after Liang and Barsky. */
function sharesInside(xy: Float64Array, i: number, window: Readonly<Envelope>): [number, number] {
  let enters = 0;
  let leaves = 1;
  for (let axis = 0; axis < 2; axis++) {
    const from = xy[i - 2 + axis];
    const length = xy[i + axis] - from;
    const low = (window[axis] - from) / length;
    const high = (window[axis + 2] - from) / length;
    enters = Math.max(enters, Math.min(low, high));
    leaves = Math.min(leaves, Math.max(low, high));
  }
  return [enters, leaves];
}

function between(from: number, to: number, share: number): number {
  return share === 1 ? to : from + (to - from) * share;
}
