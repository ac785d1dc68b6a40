// Removes the parts of isolines that repeat other isolines, as happens where neighbouring map sections overlap.
import { growEnvelope } from "../../geometry/envelope.ts";
import { isClosedRun } from "../../geometry/validity.ts";
import { cutAt } from "../planar/noding.ts";
import { runLength, type Run } from "../planar/runs.ts";
import { SegmentIndex, type RunLocation } from "../planar/segment-index.ts";
import { runsAlong } from "./duplicates.ts";
import { LineEnds, lineOf, otherEnd } from "./ends.ts";

/** Drops each line that has a loose end and lies wholly along a longer line. */
export function withoutFragments(lines: readonly Run[], tolerance: number, border: SegmentIndex): readonly Run[] {
  const isLoose = (line: Run, at: number): boolean => !border.nearest(line[at], line[at + 1], tolerance);
  const isSuspect = lines.map((line) => !isClosedRun(line) && (isLoose(line, 0) || isLoose(line, line.length - 2)));
  if (!isSuspect.includes(true)) return lines;
  const index = new SegmentIndex(lines);
  const lengths = lines.map(runLength);
  function liesOn(location: number, host: number): boolean {
    if ((lengths[host] - lengths[location] || host - location) <= 0) return false;
    const line = lines[location];
    return runsAlong(line, index, tolerance, (run) => run === host) && !bridges(line, lines[host], tolerance);
  }
  return lines.filter(([x, y], location) => {
    const hosts = new Set<number>();
    if (isSuspect[location]) index.forEachWithin(growEnvelope([x, y, x, y], tolerance), (run) => hosts.add(run));
    return ![...hosts].some((host) => liesOn(location, host));
  });
}

/** Whether a line spans the gap between the two ends of an unclosed ring, and so is needed to close it. */
function bridges(line: Run, ring: Run, tolerance: number): boolean {
  // A duplicate also passes through both ends of the other line, but it is about as long.
  if (isClosedRun(ring) || runLength(ring) < 2 * runLength(line)) return false;
  const index = new SegmentIndex([line]);
  return [0, ring.length - 2].every((at) => index.nearest(ring[at], ring[at + 1], tolerance) !== undefined);
}

/** Where two lines overlap, each ends on the other. This trims one line back to the other's end, ready to be joined. */
export function withoutOverlaps(lines: readonly Run[], tolerance: number): Run[] {
  const ends = new LineEnds(lines.filter((line) => !isClosedRun(line)));
  const index = new SegmentIndex(ends.lines);
  const cuts = new Map<number, RunLocation>();
  const handled = new Set<number>();
  for (let end = 0; end < ends.count; end++) {
    const overlap = handled.has(end) ? undefined : overlapAt(ends, index, end, tolerance);
    if (!overlap || handled.has(overlap.end)) continue;
    handled.add(end).add(overlap.end);
    cuts.set(overlap.end, overlap.location);
  }
  const trimmed = ends.lines.map((line, run) => {
    const locations = [run * 2, run * 2 + 1]
      .flatMap((end) => cuts.get(end) ?? [])
      .map((location) => ({ ...location, run: 0 }));
    const [pieces] = cutAt([line], locations);
    return pieces.length > locations.length ? pieces[cuts.has(run * 2) ? 1 : 0] : line;
  });
  return lines.filter(isClosedRun).concat(trimmed);
}

/** Finds the location on a line at which `end` lies, and the end of that line which overlaps the line of `end`. */
function overlapAt(
  ends: LineEnds,
  index: SegmentIndex,
  end: number,
  tolerance: number,
): { location: RunLocation; end: number } | undefined {
  const own = lineOf(end);
  const [x, y] = ends.position(end);
  // A ring may overlap its own start, so the line itself is searched too, except for the segments that lead up to
  // `end`.
  const lastStep = ends.lines[own].length / 2 - 1;
  const stepsTo = (at: number): number => (end % 2 === 0 ? at / 2 : lastStep - 1 - at / 2);
  const isNear = ([otherX, otherY]: number[]): boolean => Math.hypot(otherX - x, otherY - y) <= 2 * tolerance;
  let skippedSteps = 1;
  while (skippedSteps < lastStep && isNear(ends.position(end, skippedSteps))) skippedSteps++;
  const location = index.nearest(x, y, tolerance, (run, at) => run !== own || stepsTo(at) > skippedSteps);
  if (!location) return undefined;

  const line = ends.lines[location.run];
  const isBefore = (run: number, at: number): boolean =>
    run === own && (location.run !== own || stepsTo(at) < stepsTo(location.at));
  const overlappingEnd = (location.run === own ? [otherEnd(end)] : [location.run * 2, location.run * 2 + 1]).find(
    (other) => {
      const stub = other % 2 === 0 ? line.subarray(0, location.at + 2) : line.subarray(location.at + 2);
      return runsAlong(stub, index, tolerance, isBefore);
    },
  );
  return overlappingEnd === undefined || ends.gap(end, overlappingEnd) <= tolerance
    ? undefined
    : { location, end: overlappingEnd };
}
