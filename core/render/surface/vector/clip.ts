// Clips paths to a box around the page. PDF and SVG viewers hold coordinates in single precision or fixed point, so
// they draw a shape wrongly if its vertices lie far off the page.

import type { Envelope } from "../../../geometry/envelope.ts";
import type { Path } from "../../../geometry/path.ts";
import type { Subpaths } from "./display-list.ts";

export function clipRings(path: Path, window: Readonly<Envelope>): Subpaths {
  const rings: number[][] = [];
  for (let run = 0; run < path.runs; run++) {
    let ring = Array.from(path.xy.subarray(path.start(run) * 2, path.ends[run] * 2));
    for (let side = 0; side < 4; side++) ring = ringInside(ring, side, window[side]);
    if (ring.length >= 6) rings.push(ring);
  }
  return rings;
}

/** Clips a ring to one side of the box (Sutherland-Hodgman). Sides are numbered as in an `Envelope`. */
function ringInside(ring: number[], side: number, limit: number): number[] {
  const axis = side % 2;
  const isInside = (i: number): boolean => (side < 2 ? ring[i + axis] >= limit : ring[i + axis] <= limit);
  const kept: number[] = [];
  for (let i = 0, before = ring.length - 2; i < ring.length; before = i, i += 2) {
    if (isInside(i) !== isInside(before)) {
      const fraction = (limit - ring[before + axis]) / (ring[i + axis] - ring[before + axis]);
      kept.push(between(ring[before], ring[i], fraction), between(ring[before + 1], ring[i + 1], fraction));
    }
    if (isInside(i)) kept.push(ring[i], ring[i + 1]);
  }
  return kept;
}

/** Returns the sections of a path that are stroked: those inside the window, without the cut segments. */
export function clipLines(path: Path, window: Readonly<Envelope>): Subpaths {
  const lines: number[][] = [];
  for (let run = 0; run < path.runs; run++) {
    const sections = sectionsOf(path, run, window);
    const [first, last] = [sections[0], sections[sections.length - 1]];
    // A ring that was split elsewhere must keep the join at its first vertex.
    if (first !== last && first[0] === last.at(-2) && first[1] === last.at(-1)) {
      sections.pop();
      sections[0] = last.concat(first.slice(2));
    }
    for (const section of sections) lines.push(section);
  }
  return lines;
}

function sectionsOf(path: Path, run: number, window: Readonly<Envelope>): number[][] {
  const { xy, cuts } = path;
  const sections: number[][] = [];
  let section: number[] | undefined;
  for (let vertex = path.start(run) + 1; vertex < path.ends[run]; vertex++) {
    const i = vertex * 2;
    const [enters, leaves] = fractionsInside(xy, i, window);
    if (cuts[vertex] || !(enters <= leaves)) {
      section = undefined;
      continue;
    }
    if (!section) {
      section = [between(xy[i - 2], xy[i], enters), between(xy[i - 1], xy[i + 1], enters)];
      sections.push(section);
    }
    section.push(between(xy[i - 2], xy[i], leaves), between(xy[i - 1], xy[i + 1], leaves));
    if (leaves < 1) section = undefined;
  }
  return sections;
}

/** Returns the fractions at which the segment ending at `xy[i]` enters and leaves the window (Liang-Barsky). */
function fractionsInside(xy: Float64Array, i: number, window: Readonly<Envelope>): [number, number] {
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

function between(from: number, to: number, fraction: number): number {
  return fraction === 1 ? to : from + (to - from) * fraction;
}
