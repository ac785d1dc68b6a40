// Clips paths to a box around the page. PDF and SVG viewers hold coordinates in single precision or fixed point, so
// they draw a shape wrongly if its vertices lie far off the page.

import { clipArea, clipSegment } from "../../../geometry/clip.ts";
import type { Envelope } from "../../../geometry/envelope.ts";
import type { Path } from "../../../geometry/path.ts";
import type { Subpaths } from "./display-list.ts";

export function clipRings(path: Path, window: Readonly<Envelope>): Subpaths {
  const rings: number[][] = [];
  for (let run = 0; run < path.runs; run++) {
    const ring = clipArea(path.xy.subarray(path.start(run) * 2, path.ends[run] * 2), window);
    if (ring.length >= 6) rings.push(ring);
  }
  return rings;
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
    const inside = cuts[vertex] ? undefined : clipSegment(xy, i - 2, window);
    if (!inside) {
      section = undefined;
      continue;
    }
    const [enters, leaves] = inside;
    if (!section) {
      section = [between(xy[i - 2], xy[i], enters), between(xy[i - 1], xy[i + 1], enters)];
      sections.push(section);
    }
    section.push(between(xy[i - 2], xy[i], leaves), between(xy[i - 1], xy[i + 1], leaves));
    if (leaves < 1) section = undefined;
  }
  return sections;
}

function between(from: number, to: number, fraction: number): number {
  return fraction === 1 ? to : from + (to - from) * fraction;
}
