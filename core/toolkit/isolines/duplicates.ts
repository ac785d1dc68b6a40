// Removes isolines that repeat other isolines, either exactly or within a tolerance.
import { createHash } from "node:crypto";
import Flatbush from "flatbush";
import { envelopeOf } from "../../geometry/envelope.ts";
import { segmentsIntersect } from "../../geometry/relate/segments.ts";
import { isClosedRun } from "../../geometry/validity.ts";
import { reverseRun, runLength, segmentOf, type Run } from "../planar/runs.ts";
import { SegmentIndex } from "../planar/segment-index.ts";
import { LineEnds, lineOf, otherEnd } from "./ends.ts";

const MAX_CANDIDATES = 8;

/** Keeps the first of the lines that have the same vertices, in either direction. */
export function withoutExactDuplicates(lines: readonly Run[]): Run[] {
  const seen = new Set<string>();
  return lines.filter((line) => {
    const isAscending = (line[0] - line[line.length - 2] || line[1] - line[line.length - 1]) <= 0;
    const digest = createHash("sha256")
      .update(isAscending ? line : reverseRun(line))
      .digest("binary");
    return !seen.has(digest) && seen.add(digest);
  });
}

/** Drops each line that stays within the tolerance of another line. Open lines must also share an end. */
export function withoutNearDuplicates(lines: readonly Run[], tolerance: number, border: SegmentIndex): Run[] {
  const open = lines.filter((line) => !isClosedRun(line));
  return [distinctRings(lines.filter(isClosedRun), tolerance), distinctLines(open, tolerance, border)].flat();
}

/** Whether every vertex and segment midpoint of a line is near a segment of the index for which `accepts` is true. */
export function runsAlong(
  line: Run,
  index: SegmentIndex,
  tolerance: number,
  accepts?: (run: number, at: number) => boolean,
): boolean {
  const isNear = (x: number, y: number): boolean => index.nearest(x, y, tolerance, accepts) !== undefined;
  for (let i = 0; i < line.length; i += 2) {
    if (!isNear(line[i], line[i + 1])) return false;
    if (i > 0 && !isNear((line[i - 2] + line[i]) / 2, (line[i - 1] + line[i + 1]) / 2)) return false;
  }
  return true;
}

function distinctLines(lines: readonly Run[], tolerance: number, border: SegmentIndex): Run[] {
  const ends = new LineEnds(lines);
  const lengths = lines.map(runLength);
  const dropped = new Set<number>();
  function repeats(end: number, other: number): boolean {
    if (lineOf(other) === lineOf(end) || dropped.has(lineOf(other))) return false;
    const [line, candidate] = [lines[lineOf(end)], lines[lineOf(other)]];
    if (!runsAlong(line, new SegmentIndex([candidate]), tolerance)) return false;
    // A short line that closes a ring lies near the ring, but the ring does not lie near it. So if the lines share both
    // ends, each must run along the other.
    return (
      ends.gap(otherEnd(end), otherEnd(other)) > tolerance || runsAlong(candidate, new SegmentIndex([line]), tolerance)
    );
  }
  for (let end = 0; end < ends.count; end++) {
    const own = lineOf(end);
    // Any two lines that are about as short as the tolerance look like duplicates.
    if (lengths[own] <= 2 * tolerance) continue;
    const near = ends.near(end, tolerance);
    // If two lines have only each other to join, they are a sharp bend and not duplicates.
    if (near.length < 2 && !border.nearest(...ends.position(end), tolerance)) continue;
    if (near.some((other) => repeats(end, other))) dropped.add(own);
  }
  return lines.filter((_, index) => !dropped.has(index));
}

function distinctRings(rings: readonly Run[], tolerance: number): readonly Run[] {
  if (rings.length < 2) return rings;
  const boxes = rings.map((xy) => envelopeOf({ type: "LineString", xy }));
  const corners = new Flatbush(rings.length);
  for (const [west, south] of boxes) corners.add(west, south);
  corners.finish();
  const dropped = new Set<number>();
  function repeats(index: number, other: number): boolean {
    if (other === index || dropped.has(other)) return false;
    if (boxes[index].some((side, at) => Math.abs(side - boxes[other][at]) > tolerance)) return false;
    const candidate = new SegmentIndex([rings[other]]);
    // Two close rings that never intersect are the two sides of a narrow strip.
    return runsAlong(rings[index], candidate, tolerance) && intersectsAny(rings[index], candidate);
  }
  for (const [index, [west, south]] of boxes.entries()) {
    const near = corners.neighbors(west, south, MAX_CANDIDATES, tolerance * Math.SQRT2);
    if (near.some((other) => repeats(index, other))) dropped.add(index);
  }
  return rings.filter((_, index) => !dropped.has(index));
}

function intersectsAny(line: Run, other: SegmentIndex): boolean {
  let isMet = false;
  for (let at = 0; at < line.length - 2 && !isMet; at += 2) {
    other.forEachWithin(envelopeOf({ type: "LineString", xy: line.subarray(at, at + 4) }), (run, otherAt) => {
      isMet ||= segmentsIntersect(segmentOf(line, at), segmentOf(other.runs[run], otherAt));
    });
  }
  return isMet;
}
