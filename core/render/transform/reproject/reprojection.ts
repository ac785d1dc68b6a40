import { HALF_WORLD, type Crs } from "../../../crs/crs.ts";
import { wrapLongitude } from "../../../crs/dateline.ts";
import { WORLD } from "../../../crs/datum.ts";
import { operationBetween, type CoordinateOperation } from "../../../crs/operation.ts";
import { projectBox } from "../../../crs/project-box.ts";
import {
  degreesBeyondHorizon,
  isInLobe,
  projectIfVisible,
  projectOntoHorizon,
  type MapProjection,
} from "../../../crs/projection.ts";
import { emptyEnvelope, expandToVertices, unionOfEnvelopes, type Envelope } from "../../../geometry/envelope.ts";
import { BEHIND_HORIZON, Mesh, OFF_MAP, VISIBLE, type ExactTransform } from "./mesh.ts";

/** What all views share of the way from one CRS to another. */
export interface Reprojection {
  readonly route: CoordinateOperation;
  readonly fromDegrees: boolean;
  /** Straight from the source's coordinates, for geometry that meets no edge of the map. */
  readonly sourceMesh: Mesh;
  /** From the target plane's degrees, for geometry that has been cut to its domain. */
  readonly degreeMesh: Mesh;
  /** All that the target shows, in one copy of the world. */
  readonly world: Readonly<Envelope>;
}

const DEGREE = HALF_WORLD / 180;
const MAX_KEPT = 16;
const kept: { source: Crs; target: Crs; reprojection: Reprojection }[] = [];

export function reprojectionOf(source: Crs, target: Crs): Reprojection {
  const found = kept.find((entry) => entry.source === source && entry.target === target);
  if (found) return found.reprojection;
  const route = operationBetween(source, target);
  const reprojection = {
    route,
    fromDegrees: source.geographic,
    sourceMesh: new Mesh(sourceTransform(route, DEGREE / source.metresPerUnit)),
    degreeMesh: new Mesh(degreeTransform(route.target)),
    world: projectBox(route.target, WORLD).reduce(unionOfEnvelopes, emptyEnvelope()),
  };
  if (kept.push({ source, target, reprojection }) > MAX_KEPT) kept.shift();
  return reprojection;
}

const place = new Float64Array(2);

function projectAll(plane: MapProjection, xy: Float64Array): boolean {
  const box = expandToVertices(emptyEnvelope(), xy, 0, xy.length / 2);
  const isWithin = (lobe: Readonly<Envelope>): boolean =>
    box[0] >= lobe[0] && box[1] >= lobe[1] && box[2] <= lobe[2] && box[3] <= lobe[3];
  if (box[2] - box[0] > 90 || !plane.domain.lobes.some(isWithin)) return false;
  for (let i = 0; i < xy.length; i += 2) {
    if (!projectIfVisible(plane, xy[i], xy[i + 1], place)) return false;
    xy.set(place, i);
  }
  return true;
}

function degreeTransform(plane: MapProjection): ExactTransform {
  return {
    halfExtent: 360,
    degree: 1,
    transform(longitude, latitude, out) {
      if (degreesBeyondHorizon(plane.domain, longitude, latitude) <= 0)
        return plane.forward(longitude, latitude, out) ? VISIBLE : OFF_MAP;
      return projectOntoHorizon(plane, longitude, latitude, out) ? BEHIND_HORIZON : OFF_MAP;
    },
    transformAll: (xy) => projectAll(plane, xy),
  };
}

function sourceTransform({ source, target, toTargetDegrees }: CoordinateOperation, degree: number): ExactTransform {
  const ofPieces = degreeTransform(target);
  // Zone numbers put some eastings at 60,000 km.
  const reach = 2 ** Math.ceil(Math.log2(720 * degree));
  return {
    halfExtent: reach,
    degree,
    transform(x, y, out) {
      if (Math.abs(x) > reach || !source.inverse(x, y, out)) return OFF_MAP;
      toTargetDegrees(out);
      const longitude = wrapLongitude(out[0]);
      return isInLobe(target.domain, longitude, out[1]) ? ofPieces.transform(longitude, out[1], out) : OFF_MAP;
    },
    transformAll(xy) {
      let side = 0;
      for (let i = 0; i < xy.length; i += 2) {
        if (!source.inverse(xy[i], xy[i + 1], place)) return false;
        // Outlines along the dateline and the poles are not stroked, which only the way through degrees sees to.
        const longitude = wrapLongitude(place[0] + source.centralMeridian);
        if (Math.abs(longitude) > 179.99 || Math.abs(place[1]) > 89.99 || Math.abs(longitude - side) > 180)
          return false;
        side = longitude;
        toTargetDegrees(place);
        xy[i] = wrapLongitude(place[0]);
        xy[i + 1] = place[1];
      }
      return projectAll(target, xy);
    },
  };
}
