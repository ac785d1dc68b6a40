// Computes the DE-9IM intersection matrix of two geometries. Each segment of one geometry is split where the other
// geometry meets it. Every part then lies wholly in the interior, on the boundary or in the exterior of the other
// geometry, and raises the matching cells. No topology graph is built.
import type { Geometry } from "../geometry.ts";
import { asPrepared, BOUNDARY, EXTERIOR, INTERIOR, type PreparedGeometry } from "./prepared.ts";
import {
  areCollinear,
  crossProperly,
  fractionAlong,
  fractionAtCrossing,
  isOnSegment,
  type Segment,
} from "./segments.ts";

/** Records that a location in one geometry and a location in the other intersect in a set of this dimension. */
type RecordCell = (own: number, other: number, dimension: number) => void;

/** The part of a segment that a segment of the other geometry runs along, in fractions of its length. */
interface Overlap {
  readonly from: number;
  readonly to: number;
  readonly other: Segment;
}

/** Two splits of a segment that are closer than this fraction of its length differ only by rounding. */
const SAME_NODE_FRACTION = 1e-12;

/** Returns the matrix row by row, such as `212101212`. Both geometries must be valid. */
export function relate(a: Geometry, b: Geometry): string {
  const [first, second] = [asPrepared(a), asPrepared(b)];
  const cells = [-1, -1, -1, -1, -1, -1, -1, -1, 2];
  const record: RecordCell = (row, column, dimension) => {
    cells[row * 3 + column] = Math.max(cells[row * 3 + column], dimension);
  };
  trace(first, second, record);
  trace(second, first, (own, other, dimension) => record(other, own, dimension));
  return cells.map((cell) => (cell < 0 ? "F" : cell)).join("");
}

/** A pattern has nine characters, each of which is `T`, `F`, `*`, `0`, `1` or `2`. */
export function matchesPattern(matrix: string, pattern: string): boolean {
  const fits = (wanted: string, cell: string): boolean =>
    wanted === "*" || wanted === cell || (wanted === "T" && cell !== "F");
  return (
    pattern.length === 9 && pattern.split("").every((wanted, location) => fits(wanted.toUpperCase(), matrix[location]))
  );
}

/** Records where every segment of `subject` lies relative to `other`. */
function trace(subject: PreparedGeometry, other: PreparedGeometry, record: RecordCell): void {
  const locationOf = (dimension: number, x: number, y: number): number => {
    if (dimension === 2) return BOUNDARY;
    return subject.isLineEnd(x, y) ? BOUNDARY : INTERIOR;
  };
  for (const segment of subject.segments) {
    const { x0, y0, x1, y1, dimension } = segment;
    const near = other.segmentsNear(segment);
    if (near.length === 0) {
      const location = other.isInArea(x0, y0) ? INTERIOR : EXTERIOR;
      record(locationOf(dimension, x0, y0), location, 0);
      record(locationOf(dimension, x1, y1), location, 0);
      if (dimension > 0) recordOffBoundary(segment, location, record);
      continue;
    }
    record(locationOf(dimension, x0, y0), other.locate(x0, y0), 0);
    record(locationOf(dimension, x1, y1), other.locate(x1, y1), 0);
    if (dimension === 0) continue;
    for (const crossed of near) {
      if (
        !crossProperly(segment, crossed) ||
        crossAtLineEnd(segment, crossed, subject) ||
        crossAtLineEnd(segment, crossed, other)
      )
        continue;
      record(locationOfSegment(segment), locationOfSegment(crossed), 0);
    }
    tracePieces(segment, near, other, record);
  }
}

function locationOfSegment({ dimension }: Segment): number {
  return dimension === 2 ? BOUNDARY : INTERIOR;
}

/** Whether two segments cross at the end of a line. That point is boundary, and is recorded as a vertex instead. */
function crossAtLineEnd(a: Segment, b: Segment, subject: PreparedGeometry): boolean {
  const isCrossing = (x: number, y: number): boolean =>
    isOnSegment(a, x, y) && isOnSegment(b, x, y) && subject.isLineEnd(x, y);
  return subject.segmentsNear(a).some(({ x0, y0, x1, y1 }) => isCrossing(x0, y0) || isCrossing(x1, y1));
}

/** Splits a segment wherever the other geometry meets it, and locates each part by its midpoint. */
function tracePieces(segment: Segment, near: readonly Segment[], other: PreparedGeometry, record: RecordCell): void {
  const cuts = [0, 1];
  const overlaps: Overlap[] = [];
  for (const edge of near) {
    if (edge.dimension === 0) continue;
    const [start, end] = [fractionAlong(segment, edge.x0, edge.y0), fractionAlong(segment, edge.x1, edge.y1)];
    if (isOnSegment(segment, edge.x0, edge.y0)) cuts.push(start);
    if (isOnSegment(segment, edge.x1, edge.y1)) cuts.push(end);
    if (areCollinear(segment, edge)) overlaps.push({ from: start, to: end, other: edge });
    else if (crossProperly(segment, edge)) cuts.push(fractionAtCrossing(segment, edge));
  }
  cuts.sort((a, b) => a - b);
  const { x0, y0, x1, y1 } = segment;
  for (let cut = 1; cut < cuts.length; cut++) {
    if (cuts[cut] - cuts[cut - 1] < SAME_NODE_FRACTION) continue;
    const middle = (cuts[cut] + cuts[cut - 1]) / 2;
    const shared = overlaps.filter(({ from, to }) => from < middle !== to < middle);
    const ring = shared.find((overlap) => overlap.other.dimension === 2);
    if (ring) recordAlongRing(segment, ring.from < ring.to, record);
    else if (other.isInArea(x0 + (x1 - x0) * middle, y0 + (y1 - y0) * middle))
      recordOffBoundary(segment, INTERIOR, record);
    else if (shared.length === 0) recordOffBoundary(segment, EXTERIOR, record);
    else {
      record(locationOfSegment(segment), INTERIOR, 1);
      if (segment.dimension === 2) record(INTERIOR, EXTERIOR, 2);
    }
  }
}

/** Records a part that is strictly inside or outside the other geometry's polygons, as are both of its sides. */
function recordOffBoundary(segment: Segment, location: number, record: RecordCell): void {
  record(locationOfSegment(segment), location, 1);
  if (segment.dimension < 2) return;
  record(INTERIOR, location, 2);
  record(EXTERIOR, location, 2);
}

function recordAlongRing(segment: Segment, isSameWay: boolean, record: RecordCell): void {
  record(locationOfSegment(segment), BOUNDARY, 1);
  if (segment.dimension === 2) record(INTERIOR, isSameWay ? INTERIOR : EXTERIOR, 2);
}
