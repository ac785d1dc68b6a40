// Finds the positions of a graphic stroke's graphics along a line: at regular steps, or at the points that QGIS's
// `placement` option names.
import type { Envelope } from "../../../geometry/envelope.ts";
import type { Path } from "../../../geometry/path.ts";
import { checkRepeats, forEachDash, isTooFine, type Dashes } from "./dashes.ts";
import { VisibleSegments } from "./visible-segments.ts";

/** Receives a position on a line, and the line's direction there as a unit vector. */
export type Visit = (x: number, y: number, ux: number, uy: number) => void;

export interface Spacing {
  /** The size of the graphic along the line. */
  readonly size: number;
  /** The distance to the first graphic, from the start of the line or of each dash. */
  readonly first: number;
  readonly step: number;
  readonly dashes: Dashes | undefined;
}

/** Visits the positions in the window at which a graphic repeats. They are measured from the start of each run. */
export function repeatAlong(path: Path, spacing: Spacing, window: Readonly<Envelope>, visit: Visit): void {
  const { first, step, dashes } = spacing;
  const segment = new VisibleSegments(path, window);
  let total = 0;
  const repeatWithin = (start: number, end: number): void => {
    // A dash that is shorter than `first` still gets one graphic, in its middle.
    const origin = start + (first < end - start ? first : (end - start) / 2);
    const skipped = Math.max(0, Math.ceil((segment.from - origin) / step - EPSILON));
    const count = Math.ceil((Math.min(end, segment.to) - origin) / step - EPSILON) - skipped;
    checkRepeats((total += Math.max(1, count)));
    for (let index = 0; index < count; index++) {
      const distance = origin + (skipped + index) * step;
      visit(segment.xAt(distance), segment.yAt(distance), segment.ux, segment.uy);
    }
  };
  const isDashed = dashes !== undefined && !isTooFine(dashes, spacing.size);
  while (segment.next()) {
    if (isDashed) forEachDash(dashes, segment.from, segment.to, repeatWithin);
    else repeatWithin(0, Infinity);
  }
}

/** Assigns a position that falls on a vertex to the same segment in every tile, although rounding differs. */
const EPSILON = 1e-7;

type Placement = (path: Path, run: number, visit: Visit) => void;

/** Visits the point at `fraction` of the way along the segment that ends at the vertex `end`. */
function visitSegment({ xy }: Path, end: number, fraction: number, visit: Visit): void {
  const [x, y] = [xy[end * 2 - 2], xy[end * 2 - 1]];
  const [dx, dy] = [xy[end * 2] - x, xy[end * 2 + 1] - y];
  const length = Math.hypot(dx, dy);
  if (length > 0) visit(x + dx * fraction, y + dy * fraction, dx / length, dy / length);
}

function segmentLength({ xy }: Path, end: number): number {
  return Math.hypot(xy[end * 2] - xy[end * 2 - 2], xy[end * 2 + 1] - xy[end * 2 - 1]);
}

const firstPoint: Placement = (path, run, visit) => {
  let end = path.start(run) + 1;
  while (end < path.ends[run] - 1 && segmentLength(path, end) === 0) end++;
  visitSegment(path, end, 0, visit);
};

const lastPoint: Placement = (path, run, visit) => {
  let end = path.ends[run] - 1;
  while (end > path.start(run) + 1 && segmentLength(path, end) === 0) end--;
  visitSegment(path, end, 1, visit);
};

const centralPoint: Placement = (path, run, visit) => {
  let rest = 0;
  let end = path.start(run) + 1;
  for (let i = end; i < path.ends[run]; i++) rest += segmentLength(path, i) / 2;
  for (; end < path.ends[run] - 1 && rest > segmentLength(path, end) + EPSILON; end++) rest -= segmentLength(path, end);
  visitSegment(path, end, rest / segmentLength(path, end), visit);
};

const everyVertex: Placement = (path, run, visit) => {
  const [first, last] = [path.start(run), path.ends[run] - 1];
  for (let end = first + 1; end <= last; end++) visitSegment(path, end, 0, visit);
  const isRing = path.xy[first * 2] === path.xy[last * 2] && path.xy[first * 2 + 1] === path.xy[last * 2 + 1];
  if (!isRing) lastPoint(path, run, visit);
};

function onEachRun(placement: Placement): (path: Path, visit: Visit) => void {
  return (path, visit) => {
    for (let run = 0; run < path.runs; run++) if (path.ends[run] - path.start(run) > 1) placement(path, run, visit);
  };
}

/** The values of `placement`, which QGIS writes for a marker line that does not repeat at an interval. */
export const PLACEMENTS: ReadonlyMap<string, (path: Path, visit: Visit) => void> = new Map([
  ["firstpoint", onEachRun(firstPoint)],
  ["lastpoint", onEachRun(lastPoint)],
  ["centralpoint", onEachRun(centralPoint)],
  ["points", onEachRun(everyVertex)],
]);
