// Tests whether a geometry is simple or valid, by the rules of OGC Simple Features.
import { linesOf, polygonOf } from "./build.ts";
import { envelopeOf } from "./envelope.ts";
import { hasParts, runsOf, simpleParts, type Geometry, type Polygon } from "./geometry.ts";
import { dimensionOf, lengthOf } from "./measures.ts";
import { matchesPattern, relate } from "./relate/matrix.ts";
import { PreparedGeometry } from "./relate/prepared.ts";
import { isOnSegment, segmentsIntersect, type Segment } from "./relate/segments.ts";
import { UnionFind } from "./union-find.ts";

export function isClosedRun(run: Float64Array): boolean {
  return run.length > 0 && run[0] === run.at(-2) && run[1] === run.at(-1);
}

/** Whether a line never meets itself, except to close. */
export function isSimpleRun(run: Float64Array): boolean {
  const prepared = new PreparedGeometry(linesOf([run]));
  const { segments } = prepared;
  const closes = isClosedRun(run);
  const doublesBack = (first: Segment, next: Segment): boolean =>
    isOnSegment(first, next.x1, next.y1) || isOnSegment(next, first.x0, first.y0);
  return segments.every((segment, index) => {
    const before = segments[index - 1] ?? (closes ? segments.at(-1) : undefined);
    const after = segments[index + 1] ?? (closes ? segments[0] : undefined);
    if (after && doublesBack(segment, after)) return false;
    return prepared
      .segmentsNear(segment)
      .every((other) => [segment, before, after].includes(other) || !segmentsIntersect(segment, other));
  });
}

export function isValid(geometry: Geometry): boolean {
  if (geometry.type === "MultiPolygon") return geometry.parts.every(isValid) && touchOnlyAtPoints(geometry.parts);
  if (hasParts(geometry)) return simpleParts(geometry).every(isValid);
  if (!geometry.xy.every(Number.isFinite)) return false;
  const runs = runsOf(geometry);
  if (geometry.type !== "Polygon")
    return dimensionOf(geometry) === 0 || runs.every((run) => lengthOf(linesOf([run])) > 0);
  if (!runs.every((ring) => ring.length >= 8 && isClosedRun(ring) && isSimpleRun(ring))) return false;
  const [shell, ...holes] = runs.map((ring) => polygonOf([ring]));
  const holesFit = holes.every((hole) => /^2...[F0].FF.$/.test(relate(shell, hole))) && touchOnlyAtPoints(holes);
  return holesFit && (holes.length === 0 || isInteriorConnected(geometry));
}

/** Assumes that the rings share only points. They then split the interior exactly if their touches form a cycle. */
function isInteriorConnected(polygon: Polygon): boolean {
  const prepared = new PreparedGeometry(polygon);
  const ringOf = new Map<Segment, number>();
  let ring = -1;
  for (const segment of prepared.segments)
    ringOf.set(segment, segment === prepared.firstSegments[ring + 1] ? ++ring : ring);
  const chains = new UnionFind(prepared.firstSegments.length);
  const touches = new Set<string>();
  for (const { x0: x, y0: y } of prepared.segments) {
    const segmentsHere = prepared.segmentsIn(x, y, x, y).filter((segment) => isOnSegment(segment, x, y));
    const [first, ...others] = new Set(segmentsHere.map((segment) => ringOf.get(segment) as number));
    if (others.length === 0 || touches.has(`${x} ${y}`)) continue;
    touches.add(`${x} ${y}`);
    if (!others.every((other) => chains.union(first, other))) return false;
  }
  return true;
}

function touchOnlyAtPoints(polygons: readonly Polygon[]): boolean {
  const boxes = polygons.map((polygon) => envelopeOf(polygon));
  const order = [...polygons.keys()].sort((a, b) => boxes[a][0] - boxes[b][0]);
  for (const [rank, own] of order.entries()) {
    for (let next = rank + 1; next < order.length && boxes[order[next]][0] <= boxes[own][2]; next++) {
      const other = order[next];
      if (boxes[other][1] > boxes[own][3] || boxes[other][3] < boxes[own][1]) continue;
      const matrix = relate(polygons[own], polygons[other]);
      if (!matchesPattern(matrix, "F********") || matrix[4] === "1") return false;
    }
  }
  return true;
}
