// Transforms points, boxes and geometries between two CRSs, exactly and point by point. The renderer has a faster
// approximation of its own in core/render/transform.
import {
  emptyEnvelope,
  intersectionOfEnvelopes,
  isEmptyEnvelope,
  unionOfEnvelopes,
  type Envelope,
} from "../geometry/envelope.ts";
import { hasParts, type Geometry, type SimpleGeometry } from "../geometry/geometry.ts";
import { sameCoordinates, type Crs } from "./crs.ts";
import { wrapLongitude } from "./dateline.ts";
import { operationBetween, type CoordinateOperation } from "./operation.ts";
import { projectBox } from "./project-box.ts";
import { projectIfVisible, setPair } from "./projection.ts";
import { sampleEnvelope } from "./sampling.ts";

/** Writes the transformed point into `out`. Returns false, and never throws, if the point cannot be transformed. */
export type Transform = (x: number, y: number, out: Float64Array) => boolean;

export async function createTransform(from: Crs, to: Crs): Promise<Transform> {
  return sameCoordinates(from, to) ? (x, y, out) => setPair(out, x, y) : transformOf(operationBetween(from, to));
}

function transformOf({ source, target, toTargetDegrees }: CoordinateOperation): Transform {
  return (x, y, out) => {
    if (!source.inverse(x, y, out)) return false;
    toTargetDegrees(out);
    return projectIfVisible(target, wrapLongitude(out[0]), out[1], out);
  };
}

/** Returns boxes in `to` that together contain `envelope`. It is split where it crosses the edge of the map. */
export async function transformToBoxes(envelope: Readonly<Envelope>, from: Crs, to: Crs): Promise<Envelope[]> {
  if (sameCoordinates(from, to)) return [[...envelope]];
  if (isEmptyEnvelope(envelope)) return [];
  const operation = operationBetween(from, to);
  const degrees = operation.boxInTargetDegrees(envelope);
  const boxes = projectBox(operation.target, degrees);
  const isCompact = boxes.length === 1 && degrees[2] - degrees[0] < 45 && degrees[3] - degrees[1] < 45;
  if (!isCompact || operation.source.worldWidth !== undefined || operation.target.worldWidth !== undefined)
    return boxes;
  // A box that is rotated by both projections grows at each step, so sample the whole transform for a tighter box.
  const direct = intersectionOfEnvelopes(sampleEnvelope(envelope, 8, transformOf(operation)), boxes[0]);
  return isEmptyEnvelope(direct) ? boxes : [direct];
}

/**
 * Returns the bounding box of `envelope` in `to`, which may be empty. In Mercator it is clipped to the square world.
 */
export async function transformEnvelope(envelope: Readonly<Envelope>, from: Crs, to: Crs): Promise<Envelope> {
  if (sameCoordinates(from, to)) return [...envelope];
  const box = (await transformToBoxes(envelope, from, to)).reduce(unionOfEnvelopes, emptyEnvelope());
  const { worldWidth, forward } = operationBetween(from, to).target;
  const origin = new Float64Array(2);
  if (worldWidth === undefined || !forward(0, 0, origin)) return box;
  const square = intersectionOfEnvelopes(box, [
    -Infinity,
    origin[1] - worldWidth / 2,
    Infinity,
    origin[1] + worldWidth / 2,
  ]);
  return isEmptyEnvelope(square) ? emptyEnvelope() : square;
}

/** Transforms each vertex, and adds no new ones. A vertex that cannot be transformed is left out. */
export function transformGeometry(geometry: Geometry, transform: Transform): Geometry {
  if (!hasParts(geometry)) return transformVertices(geometry, transform);
  if (geometry.type === "MultiPolygon") {
    const parts = geometry.parts.map((part) => transformVertices(part, transform));
    return { type: "MultiPolygon", parts: parts.filter((part) => part.xy.length > 0) };
  }
  return { type: "GeometryCollection", parts: geometry.parts.map((part) => transformGeometry(part, transform)) };
}

function transformVertices<T extends SimpleGeometry>(geometry: T, transform: Transform): T {
  const xy = new Float64Array(geometry.xy.length);
  const point = new Float64Array(2);
  for (let i = 0; i < xy.length; i += 2) {
    if (!transform(geometry.xy[i], geometry.xy[i + 1], point)) return withoutFailures(geometry, transform);
    xy[i] = point[0];
    xy[i + 1] = point[1];
  }
  return { ...geometry, xy };
}

/** Transforms the vertices that can be, closes rings again, and drops lines and rings that are left too short. */
function withoutFailures<T extends SimpleGeometry>(geometry: T, transform: Transform): T {
  const isPolygon = geometry.type === "Polygon";
  const fewest = isPolygon ? 4 : geometry.type.endsWith("Point") ? 1 : 2;
  const point = new Float64Array(2);
  const survives = (vertex: number): boolean => transform(geometry.xy[vertex * 2], geometry.xy[vertex * 2 + 1], point);
  const runs: number[][] = [];
  let start = 0;
  for (const end of geometry.ends ?? [geometry.xy.length / 2]) {
    const run = Array.from({ length: end - start }, (_, offset) => start + offset).filter(survives);
    if (isPolygon && run.length > 0 && run[0] !== start) run.push(run[0]);
    if (run.length >= fewest) runs.push(run);
    else if (isPolygon && start === 0) break;
    start = end;
  }
  const kept = runs.flat();
  const xy = new Float64Array(kept.length * 2);
  kept.forEach((vertex, index) => survives(vertex) && xy.set(point, index * 2));
  let count = 0;
  const ends = runs.length > 1 ? Uint32Array.from(runs, (run) => (count += run.length)) : undefined;
  const pick = (values?: Float64Array): Float64Array | undefined =>
    values && Float64Array.from(kept, (vertex) => values[vertex]);
  return { ...geometry, xy, ends, z: pick(geometry.z), m: pick(geometry.m) };
}
