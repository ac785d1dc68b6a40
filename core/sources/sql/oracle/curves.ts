// Recovers arcs, circles and rectangles from the straight segments that they were read as, so that a feature which is
// written back keeps them. A curve is accepted only if reading it yields the same vertices, so no other geometry
// changes.
import { lineariseSequence, sliceSequence, type CoordinateSequence } from "../../../geometry/sequences.ts";
import { circleRing, pick, rectangleRing, vertexCountOf } from "./primitives.ts";
import { EDGES } from "./sdo.ts";

/** A part of a line with one kind of edges (see `EDGES`). It starts on the last vertex of the previous section. */
export interface Section {
  readonly edges: number;
  readonly controls: CoordinateSequence;
}

/** Fewer segments than this are too likely to lie on a circle by chance. */
const MIN_ARC_SEGMENTS = 4;
/** How far a vertex may be from where the curve puts it, as a fraction of the length of a segment. */
const TOLERANCE = 1e-5;

/** Returns undefined if the ring is neither a rectangle nor a circle. */
export function asRectangleOrCircle(ring: CoordinateSequence, isHole: boolean): Section | undefined {
  const segments = vertexCountOf(ring) - 1;
  if (ring.m) return undefined;
  if (segments === 4) {
    const controls = pick(ring, [0, 2]);
    const [west, south, east, north] = controls.xy;
    const isSame = west < east && south < north && agree(rectangleRing(controls, isHole), ring, 0);
    return isSame ? { edges: EDGES.rectangle, controls } : undefined;
  }
  // A full circle is read as at least 128 segments.
  if (segments < 128) return undefined;
  const first = sweepEnd(ring, 0);
  const guesses = [
    [first, sweepEnd(ring, first)],
    [first >> 1, first],
    [segments >> 2, segments >> 1],
  ];
  for (const [second, third] of guesses) {
    if (!(second > 0 && third > second && third < segments) || !isBent(ring, 0, second, third)) continue;
    const controls = pick(ring, [0, second, third]);
    if (agree(circleRing(controls), ring, TOLERANCE)) return { edges: EDGES.circle, controls };
  }
  return undefined;
}

export function sectionsOf(line: CoordinateSequence): Section[] {
  const sections: { edges: number; vertices: number[] }[] = [];
  function extend(edges: number, from: number, more: readonly number[]): void {
    if (sections.at(-1)?.edges !== edges) sections.push({ edges, vertices: [from] });
    for (const vertex of more) sections[sections.length - 1].vertices.push(vertex);
  }
  for (let from = 0; from < vertexCountOf(line) - 1;) {
    const end = sweepEnd(line, from);
    const arc = arcFrom(line, from, end);
    // The last segment of an evenly spaced part may be the first segment of an arc, so it is left for the next round.
    const more = arc ?? Array.from({ length: Math.max(1, end - from - 1) }, (_, step) => from + 1 + step);
    extend(arc ? EDGES.arcs : EDGES.straight, from, more);
    from = more[more.length - 1];
  }
  return sections.map(({ edges, vertices }) => ({ edges, controls: pick(line, vertices) }));
}

/**
 * Returns the middle and end vertices of an arc that starts at `from`. Each half of an arc was divided evenly, and its
 * spacing may happen to equal that of the other half or of the next arc, so there are three guesses.
 */
function arcFrom(line: CoordinateSequence, from: number, end: number): number[] | undefined {
  const length = end - from;
  const guesses = [
    [end, sweepEnd(line, end)],
    [from + (length >> 1), end],
    [from + (length >> 2), from + (length >> 1)],
  ];
  return guesses.find(
    ([middle, to]) =>
      to - from >= MIN_ARC_SEGMENTS &&
      isBent(line, from, middle, to) &&
      agree(lineariseSequence(pick(line, [from, middle, to])), sliceSequence(line, from, to + 1), TOLERANCE),
  );
}

/** Returns the last vertex up to which the segments have equal lengths, equal turns and equal steps of the measure. */
function sweepEnd({ xy, m }: CoordinateSequence, from: number): number {
  const last = xy.length / 2 - 1;
  const span = (a: number, b: number): number => Math.hypot(xy[b * 2] - xy[a * 2], xy[b * 2 + 1] - xy[a * 2 + 1]);
  if (from >= last) return from;
  const segmentLength = span(from, from + 1);
  const rise = m ? m[from + 1] - m[from] : 0;
  let end = from + 1;
  while (end < last && Math.abs(span(end, end + 1) - segmentLength) <= segmentLength * TOLERANCE) {
    if (
      Math.abs(crossAt(xy, end - 1, end, end + 1) - crossAt(xy, from, from + 1, from + 2)) >
      segmentLength ** 2 * TOLERANCE
    )
      break;
    if (m && Math.abs(m[end + 1] - m[end] - rise) > Math.abs(rise) * TOLERANCE) break;
    end++;
  }
  return end;
}

function crossAt(xy: Float64Array, a: number, b: number, c: number): number {
  const [x, y] = [xy[a * 2], xy[a * 2 + 1]];
  return (xy[b * 2] - x) * (xy[c * 2 + 1] - y) - (xy[b * 2 + 1] - y) * (xy[c * 2] - x);
}

/** Oracle refuses an arc whose three points are collinear or not distinct. */
function isBent({ xy }: CoordinateSequence, a: number, b: number, c: number): boolean {
  const from = (vertex: number): number => Math.hypot(xy[vertex * 2] - xy[a * 2], xy[vertex * 2 + 1] - xy[a * 2 + 1]);
  return Math.abs(crossAt(xy, a, b, c)) > 1e-6 * Math.max(from(b), from(c)) ** 2;
}

function agree(made: CoordinateSequence, given: CoordinateSequence, tolerance: number): boolean {
  const isNear = (a: Float64Array, b: Float64Array, scale: number): boolean =>
    a.length === b.length && a.every((value, at) => Math.abs(value - b[at]) <= scale * tolerance);
  const { xy, m } = given;
  if (!isNear(made.xy, xy, Math.hypot(xy[2] - xy[0], xy[3] - xy[1]))) return false;
  return !m || isNear(made.m as Float64Array, m, Math.abs(m[1] - m[0]));
}
