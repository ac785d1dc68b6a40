// Builds and caches what all views share for a pair of CRSs: the exact transforms and the meshes that approximate them.
import { HALF_WORLD, type Crs } from "../../../crs/crs.ts";
import { wrapLongitude } from "../../../crs/dateline.ts";
import { WORLD } from "../../../crs/datum.ts";
import type { MapProjection } from "../../../crs/definition.ts";
import { operationBetween, type CoordinateOperation } from "../../../crs/operation.ts";
import { projectBox } from "../../../crs/project-box.ts";
import { degreesBeyondHorizon, isInLobe, projectIfVisible, projectOntoHorizon } from "../../../crs/projection.ts";
import {
  emptyEnvelope,
  envelopeContains,
  expandToVertices,
  unionOfEnvelopes,
  type Envelope,
} from "../../../geometry/envelope.ts";
import { BEHIND_HORIZON, Mesh, OFF_MAP, VISIBLE, type ExactTransform } from "./mesh.ts";

export interface Reprojection {
  readonly operation: CoordinateOperation;
  readonly fromDegrees: boolean;
  /** The mesh from source coordinates, for geometry that meets no edge of the map. */
  readonly sourceMesh: Mesh;
  /** The mesh from the target projection's degrees, for geometry that has been clipped to its domain. */
  readonly degreeMesh: Mesh;
  /** The envelope of all that the target can show, for one copy of the world. */
  readonly world: Readonly<Envelope>;
}

const DEGREE = HALF_WORLD / 180;
const MAX_CACHED = 16;
const cached: { source: Crs; target: Crs; reprojection: Reprojection }[] = [];

export function reprojectionOf(source: Crs, target: Crs): Reprojection {
  const found = cached.find((entry) => entry.source === source && entry.target === target);
  if (found) return found.reprojection;
  const operation = operationBetween(source, target);
  const reprojection = {
    operation,
    fromDegrees: source.geographic,
    sourceMesh: new Mesh(sourceTransform(operation, DEGREE / source.metresPerUnit)),
    degreeMesh: new Mesh(degreeTransform(operation.target)),
    world: projectBox(operation.target, WORLD).reduce(unionOfEnvelopes, emptyEnvelope()),
  };
  if (cached.push({ source, target, reprojection }) > MAX_CACHED) cached.shift();
  return reprojection;
}

const point = new Float64Array(2);

/** Projects points in place. Returns false unless all are visible and lie close together in one lobe. */
function projectAll(projection: MapProjection, xy: Float64Array): boolean {
  const box = expandToVertices(emptyEnvelope(), xy, 0, xy.length / 2);
  if (box[2] - box[0] > 90 || !projection.domain.lobes.some((lobe) => envelopeContains(lobe, box))) return false;
  for (let i = 0; i < xy.length; i += 2) {
    if (!projectIfVisible(projection, xy[i], xy[i + 1], point)) return false;
    xy.set(point, i);
  }
  return true;
}

function degreeTransform(projection: MapProjection): ExactTransform {
  return {
    halfExtent: 360,
    degree: 1,
    transform(longitude, latitude, out) {
      if (degreesBeyondHorizon(projection.domain, longitude, latitude) <= 0)
        return projection.forward(longitude, latitude, out) ? VISIBLE : OFF_MAP;
      return projectOntoHorizon(projection, longitude, latitude, out) ? BEHIND_HORIZON : OFF_MAP;
    },
    transformAll: (xy) => projectAll(projection, xy),
  };
}

function sourceTransform({ source, target, toTargetDegrees }: CoordinateOperation, degree: number): ExactTransform {
  const fromDegrees = degreeTransform(target);
  // The extent is twice the equator, because an easting that starts with a zone number can be 60,000 km.
  const halfExtent = 2 ** Math.ceil(Math.log2(720 * degree));
  return {
    halfExtent,
    degree,
    transform(x, y, out) {
      if (Math.abs(x) > halfExtent || !source.inverse(x, y, out)) return OFF_MAP;
      toTargetDegrees(out);
      const longitude = wrapLongitude(out[0]);
      return isInLobe(target.domain, longitude, out[1]) ? fromDegrees.transform(longitude, out[1], out) : OFF_MAP;
    },
    transformAll(xy) {
      let previousLongitude = 0;
      for (let i = 0; i < xy.length; i += 2) {
        if (!source.inverse(xy[i], xy[i + 1], point)) return false;
        // Edges along the dateline and the poles must not be stroked. Only clipping marks them, so no cell is fitted
        // there.
        const longitude = wrapLongitude(point[0] + source.centralMeridian);
        if (Math.abs(longitude) > 179.99 || Math.abs(point[1]) > 89.99 || Math.abs(longitude - previousLongitude) > 180)
          return false;
        previousLongitude = longitude;
        toTargetDegrees(point);
        xy[i] = wrapLongitude(point[0]);
        xy[i + 1] = point[1];
      }
      return projectAll(target, xy);
    },
  };
}
