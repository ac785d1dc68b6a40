import { robustPredicates } from "../../base/lazy-libraries.ts";

/** A piece of a line or ring, or a point as a piece of no length. A ring's polygon lies on its left. */
export interface Segment {
  x0: number;
  y0: number;
  x1: number;
  y1: number;
  dimension: number;
}

/** 1 if the point is left of the segment's line, -1 if right, 0 if on it. Exact. */
export function orientationOf({ x0, y0, x1, y1 }: Segment, x: number, y: number): number {
  const left = (x1 - x0) * (y - y0);
  const right = (y1 - y0) * (x - x0);
  // Shewchuk's bound on the rounding error of this determinant.
  if (Math.abs(left - right) >= 4e-16 * (Math.abs(left) + Math.abs(right))) return Math.sign(left - right);
  return -Math.sign(robustPredicates().orient2d(x0, y0, x1, y1, x, y));
}

export function isOnSegment(segment: Segment, x: number, y: number): boolean {
  const { x0, y0, x1, y1 } = segment;
  const isInBox = x >= Math.min(x0, x1) && x <= Math.max(x0, x1) && y >= Math.min(y0, y1) && y <= Math.max(y0, y1);
  return isInBox && orientationOf(segment, x, y) === 0;
}

/** Whether they cross at one point that is an end of neither. */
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

/** Where the foot of a point lies: 0 at the segment's start, and 1 at its end. */
export function fractionAlong({ x0, y0, x1, y1 }: Segment, x: number, y: number): number {
  return ((x - x0) * (x1 - x0) + (y - y0) * (y1 - y0)) / ((x1 - x0) * (x1 - x0) + (y1 - y0) * (y1 - y0)) || 0;
}

/** How far along `a` the line of `b` crosses it. */
export function fractionAtCrossing(a: Segment, { x0, y0, x1, y1 }: Segment): number {
  return ((x0 - a.x0) * (y1 - y0) - (y0 - a.y0) * (x1 - x0)) / ((a.x1 - a.x0) * (y1 - y0) - (a.y1 - a.y0) * (x1 - x0));
}

/** The distance between two segments that do not meet. */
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
