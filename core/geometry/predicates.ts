// The spatial predicates of OGC Simple Features, and distances, in the plane. Each predicate tries envelopes and cheap
// tests of segments first, and computes the DE-9IM matrix only if those leave the answer open. An empty geometry is
// disjoint from everything.
import { envelopeContains, envelopesIntersect, growEnvelope, type Envelope } from "./envelope.ts";
import type { Geometry } from "./geometry.ts";
import { dimensionOf } from "./measures.ts";
import { matchesPattern, relate } from "./relate/matrix.ts";
import { asPrepared, EXTERIOR, INTERIOR, preparedEnvelopeOf, type PreparedGeometry } from "./relate/prepared.ts";
import { segmentDistance, segmentsIntersect } from "./relate/segments.ts";

export function intersects(a: Geometry, b: Geometry): boolean {
  if (!envelopesIntersect(preparedEnvelopeOf(a), preparedEnvelopeOf(b))) return false;
  if (a.type === "Point") return asPrepared(b).locate(a.xy[0], a.xy[1]) !== EXTERIOR;
  return preparedIntersect(...smallerFirst(a, b));
}

export function contains(a: Geometry, b: Geometry): boolean {
  if (!containsNonEmpty(preparedEnvelopeOf(a), preparedEnvelopeOf(b))) return false;
  if (b.type === "Point") return asPrepared(a).locate(b.xy[0], b.xy[1]) === INTERIOR;
  return containsWithoutMatrix(b, a) ?? matchesPattern(relate(a, b), "T*****FF*");
}

export function within(a: Geometry, b: Geometry): boolean {
  return contains(b, a);
}

/** Like `contains`, but `b` may lie wholly on the boundary. */
export function covers(a: Geometry, b: Geometry): boolean {
  if (!containsNonEmpty(preparedEnvelopeOf(a), preparedEnvelopeOf(b))) return false;
  return containsWithoutMatrix(b, a) ?? (intersects(a, b) && matchesPattern(relate(a, b), "******FF*"));
}

export function touches(a: Geometry, b: Geometry): boolean {
  if (!envelopesIntersect(preparedEnvelopeOf(a), preparedEnvelopeOf(b))) return false;
  return outlinesIntersect(...smallerFirst(a, b)) && matchesPattern(relate(a, b), "F********");
}

export function crosses(a: Geometry, b: Geometry): boolean {
  const [first, second] = [dimensionOf(a), dimensionOf(b)];
  if (first === second && first !== 1) return false;
  const pattern = first === second ? "0********" : first < second ? "T*T******" : "T*****T**";
  return intersects(a, b) && matchesPattern(relate(a, b), pattern);
}

export function overlaps(a: Geometry, b: Geometry): boolean {
  const dimension = dimensionOf(a);
  return dimension === dimensionOf(b) && intersects(a, b) && matchesPattern(relate(a, b), `${dimension}*T***T**`);
}

/** Whether the geometries are the same set of points, even if their vertices differ. */
export function equals(a: Geometry, b: Geometry): boolean {
  const other = preparedEnvelopeOf(b);
  return (
    preparedEnvelopeOf(a).every((side, index) => side === other[index]) && matchesPattern(relate(a, b), "T*F**FFF*")
  );
}

/** Returns the shortest distance between the geometries, or Infinity if either is empty. */
export function distanceBetween(a: Geometry, b: Geometry): number {
  const [small, large] = smallerFirst(a, b);
  if (small.segments.length === 0) return Infinity;
  if (preparedIntersect(small, large)) return 0;
  let minimum = segmentDistance(small.segments[0], large.segments[0]);
  for (const segment of small.segments) {
    for (const other of large.segmentsNear(segment, minimum))
      minimum = Math.min(minimum, segmentDistance(segment, other));
  }
  return minimum;
}

export function isWithinDistance(a: Geometry, b: Geometry, distance: number): boolean {
  if (!(distance >= 0) || !envelopesIntersect(growEnvelope(preparedEnvelopeOf(a), distance), preparedEnvelopeOf(b)))
    return false;
  const [small, large] = smallerFirst(a, b);
  if (preparedIntersect(small, large)) return true;
  return small.segments.some((segment) =>
    large.segmentsNear(segment, distance).some((other) => segmentDistance(segment, other) <= distance),
  );
}

function smallerFirst(a: Geometry, b: Geometry): [PreparedGeometry, PreparedGeometry] {
  const [first, second] = [asPrepared(a), asPrepared(b)];
  return first.segments.length <= second.segments.length ? [first, second] : [second, first];
}

function preparedIntersect(small: PreparedGeometry, large: PreparedGeometry): boolean {
  return hasComponentInside(small, large) || outlinesIntersect(small, large) || hasComponentInside(large, small);
}

function hasComponentInside(prepared: PreparedGeometry, other: PreparedGeometry): boolean {
  return prepared.firstSegments.some(({ x0, y0 }) => other.isInArea(x0, y0));
}

function outlinesIntersect(small: PreparedGeometry, large: PreparedGeometry): boolean {
  return small.segments.some((segment) =>
    large.segmentsNear(segment).some((other) => segmentsIntersect(segment, other)),
  );
}

/**
 * Decides `contains` and `covers` in the usual cases: the outlines do not meet, or a vertex of `inner` lies outside.
 * Returns undefined if the DE-9IM matrix is needed.
 */
function containsWithoutMatrix(inner: Geometry, outer: Geometry): boolean | undefined {
  const [prepared, other] = [asPrepared(inner), asPrepared(outer)];
  if (outlinesIntersect(prepared, other)) {
    return prepared.segments.some(({ x1, y1 }) => other.locate(x1, y1) === EXTERIOR) ? false : undefined;
  }
  return prepared.firstSegments.every(({ x0, y0 }) => other.isInArea(x0, y0)) && !hasComponentInside(other, prepared);
}

function containsNonEmpty(outer: Envelope, inner: Envelope): boolean {
  return envelopesIntersect(outer, inner) && envelopeContains(outer, inner);
}
