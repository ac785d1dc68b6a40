// Geometries that are derived from another geometry: its vertices, members, boundary, affine transform and convex hull,
// and a point along it.
import { joinRuns, linesOf, pointAt, polygonOf } from "./build.ts";
import { hasParts, runsOf, simpleParts, type Geometry, type Points, type SimpleGeometry } from "./geometry.ts";
import { dimensionOf, lengthOf } from "./measures.ts";
import { orientationOf } from "./relate/segments.ts";

export function verticesOf(geometry: Geometry): Points {
  return { type: "MultiPoint", xy: joinRuns(simpleParts(geometry).map(({ xy }) => xy)).xy };
}

/** Returns the members of a multi-geometry or a collection. Any other geometry is its own only member. */
export function membersOf(geometry: Geometry): readonly Geometry[] {
  if (hasParts(geometry)) return geometry.parts;
  const { type, xy } = geometry;
  if (type === "MultiLineString") return runsOf(geometry).map((run) => ({ type: "LineString", xy: run }));
  if (type !== "MultiPoint") return [geometry];
  return Array.from({ length: xy.length / 2 }, (_, at) => pointAt(xy[at * 2], xy[at * 2 + 1]));
}

/** Returns the rings of polygons, or the points at which an odd number of lines end (the OGC "mod 2" rule). */
export function boundaryOf(geometry: Geometry): Geometry {
  const dimension = dimensionOf(geometry);
  const runs = simpleParts(geometry).flatMap((part) =>
    dimension > 0 && dimensionOf(part) === dimension ? runsOf(part) : [],
  );
  if (dimension === 2) return linesOf(runs);
  const ends = new Map<string, Float64Array>();
  for (const end of runs.flatMap((run) => [run.subarray(0, 2), run.subarray(-2)])) {
    if (!ends.delete(end.join())) ends.set(end.join(), end);
  }
  return { type: "MultiPoint", xy: joinRuns([...ends.values()]).xy };
}

/** Maps x to `a x + c y + e` and y to `b x + d y + f`, where `matrix` is `[a, b, c, d, e, f]`. */
export function affineTransform(geometry: Geometry, matrix: readonly number[]): Geometry {
  const [a, b, c, d, e, f] = matrix;
  const move = <Part extends SimpleGeometry>(part: Part): Part => {
    const xy = new Float64Array(part.xy.length);
    for (let i = 0; i < xy.length; i += 2) {
      xy[i] = a * part.xy[i] + c * part.xy[i + 1] + e;
      xy[i + 1] = b * part.xy[i] + d * part.xy[i + 1] + f;
    }
    return { ...part, xy };
  };
  if (!hasParts(geometry)) return move(geometry);
  if (geometry.type === "MultiPolygon") return { ...geometry, parts: geometry.parts.map(move) };
  return { ...geometry, parts: geometry.parts.map((part) => affineTransform(part, matrix)) };
}

/** Uses Andrew's monotone chain. The hull of collinear vertices is a line, and that of a single vertex is a point. */
export function convexHullOf(geometry: Geometry): Geometry | null {
  const { xy } = verticesOf(geometry);
  const sorted = Array.from({ length: xy.length / 2 }, (_, at) => [xy[at * 2], xy[at * 2 + 1]]);
  sorted.sort((p, q) => p[0] - q[0] || p[1] - q[1]);
  const chain = (points: number[][]): number[][] => {
    const kept: number[][] = [];
    for (const point of points) {
      while (kept.length > 1 && !turnsLeft(kept.at(-2)!, kept.at(-1)!, point)) kept.pop();
      kept.push(point);
    }
    return kept;
  };
  if (sorted.length === 0) return null;
  if (sorted[0].join() === sorted.at(-1)!.join()) return pointAt(xy[0], xy[1]);
  const ring = [...chain(sorted), ...chain(sorted.reverse()).slice(1)];
  return ring.length > 3 ? polygonOf([ring.flat()]) : linesOf([ring.slice(0, 2).flat()]);
}

function turnsLeft([x0, y0]: number[], [x1, y1]: number[], [x, y]: number[]): boolean {
  return orientationOf({ x0, y0, x1, y1, dimension: 1 }, x, y) > 0;
}

/**
 * Returns the point at a fraction of the length of a geometry's lines or rings, and their direction there in degrees
 * anticlockwise from east. Returns null if the geometry has no length.
 */
export function pointAlong(geometry: Geometry, fraction: number): { point: Points; angle: number } | null {
  const runs = simpleParts(geometry).flatMap((part) => (dimensionOf(part) > 0 ? runsOf(part) : []));
  let remaining = lengthOf(geometry) * Math.max(0, Math.min(1, fraction));
  let [x, y, stepX, stepY] = [0, 0, 0, 0];
  for (const run of runs) {
    for (let i = 2; i < run.length && remaining >= 0; i += 2) {
      const length = Math.hypot(run[i] - run[i - 2], run[i + 1] - run[i - 1]);
      if (length === 0) continue;
      stepX = run[i] - run[i - 2];
      stepY = run[i + 1] - run[i - 1];
      const isEnd = fraction >= 1 || remaining >= length;
      x = isEnd ? run[i] : run[i - 2] + (stepX * remaining) / length;
      y = isEnd ? run[i + 1] : run[i - 1] + (stepY * remaining) / length;
      if (fraction < 1) remaining -= length;
    }
  }
  return stepX === 0 && stepY === 0
    ? null
    : { point: pointAt(x, y), angle: (Math.atan2(stepY, stepX) * 180) / Math.PI };
}
