// Tests and measures of line segments. The tests are exact, since they all rest on a robust orientation test.
import { robustPredicates } from "../../base/lazy-libraries.ts";

/** A segment of a line or ring, or a point as a segment of zero length. A ring's polygon lies on its left. */
export interface Segment {
  x0: number;
  y0: number;
  x1: number;
  y1: number;
  /** The dimension of the geometry that the segment is from: 0 for a point, 1 for a line and 2 for a polygon. */
  dimension: number;
}

/** Returns 1 if the point is left of the segment's line, -1 if it is right of the line, and 0 if it is on the line. */
export function orientationOf({ x0, y0, x1, y1 }: Segment, x: number, y: number): number {
  const left = (x1 - x0) * (y - y0);
  const right = (y1 - y0) * (x - x0);
  // The plain determinant has the right sign unless it is within Shewchuk's bound on its rounding error.
  if (Math.abs(left - right) >= 4e-16 * (Math.abs(left) + Math.abs(right))) return Math.sign(left - right);
  return -Math.sign(robustPredicates().orient2d(x0, y0, x1, y1, x, y));
}

export function isOnSegment(segment: Segment, x: number, y: number): boolean {
  const { x0, y0, x1, y1 } = segment;
  const isInBox = x >= Math.min(x0, x1) && x <= Math.max(x0, x1) && y >= Math.min(y0, y1) && y <= Math.max(y0, y1);
  return isInBox && orientationOf(segment, x, y) === 0;
}

/** Whether the segments cross at a single point that is not an end of either. */
export function crossProperly(a: Segment, b: Segment): boolean {
  return (
    orientationOf(a, b.x0, b.y0) * orientationOf(a, b.x1, b.y1) < 0 &&
    orientationOf(b, a.x0, a.y0) * orientationOf(b, a.x1, a.y1) < 0
  );
}

export function areCollinear(a: Segment, b: Segment): boolean {
  return orientationOf(a, b.x0, b.y0) === 0 && orientationOf(a, b.x1, b.y1) === 0;
}

export function segmentsIntersect(a: Segment, b: Segment): boolean {
  const hasEndOn = (segment: Segment, { x0, y0, x1, y1 }: Segment): boolean =>
    isOnSegment(segment, x0, y0) || isOnSegment(segment, x1, y1);
  return crossProperly(a, b) || hasEndOn(a, b) || hasEndOn(b, a);
}

/** Projects a point onto the segment's line, and returns the position: 0 at the segment's start and 1 at its end. */
export function fractionAlong({ x0, y0, x1, y1 }: Segment, x: number, y: number): number {
  return ((x - x0) * (x1 - x0) + (y - y0) * (y1 - y0)) / ((x1 - x0) * (x1 - x0) + (y1 - y0) * (y1 - y0)) || 0;
}

/** Returns the position at which the line of the second segment crosses `a`: 0 at the start of `a` and 1 at its end. */
export function fractionAtCrossing(a: Segment, { x0, y0, x1, y1 }: Segment): number {
  return ((x0 - a.x0) * (y1 - y0) - (y0 - a.y0) * (x1 - x0)) / ((a.x1 - a.x0) * (y1 - y0) - (a.y1 - a.y0) * (x1 - x0));
}

/** Returns the distance between two segments, which must not intersect. */
export function segmentDistance(a: Segment, b: Segment): number {
  return Math.min(
    distanceToSegment(a, b.x0, b.y0),
    distanceToSegment(a, b.x1, b.y1),
    distanceToSegment(b, a.x0, a.y0),
    distanceToSegment(b, a.x1, a.y1),
  );
}

export function distanceToSegment(segment: Segment, x: number, y: number): number {
  const { x0, y0, x1, y1 } = segment;
  const fraction = Math.max(0, Math.min(1, fractionAlong(segment, x, y)));
  return Math.hypot(x0 - x + (x1 - x0) * fraction, y0 - y + (y1 - y0) * fraction);
}
