import { HALF_WORLD, type Crs } from "../../../crs/crs.ts";
import { wrapLongitude } from "../../../crs/dateline.ts";
import { WORLD } from "../../../crs/datum.ts";
import { boxesOf } from "../../../crs/extent.ts";
import { beyondHorizon, isInLobe, placeOn, placeOnHorizon, type Plane } from "../../../crs/plane.ts";
import { routeBetween, type Route } from "../../../crs/route.ts";
import { coverVertices, emptyEnvelope, unionOfEnvelopes, type Envelope } from "../../../geometry/envelope.ts";
import { BEHIND, LOST, Mesh, SHOWN, type Mapping } from "./mesh.ts";

/** What all views share of the way from one CRS to another. */
export interface Reprojection {
  readonly route: Route;
  readonly fromDegrees: boolean;
  /** Straight from the source's coordinates, for geometry that meets no edge of the map. */
  readonly direct: Mesh;
  /** From the target plane's degrees, for geometry that has been cut to its domain. */
  readonly ofPieces: Mesh;
  /** All that the target shows, in one copy of the world. */
  readonly world: Readonly<Envelope>;
}

const DEGREE = HALF_WORLD / 180;
const MAX_KEPT = 16;
const kept: { source: Crs; target: Crs; reprojection: Reprojection }[] = [];

export function reprojectionOf(source: Crs, target: Crs): Reprojection {
  const found = kept.find((entry) => entry.source === source && entry.target === target);
  if (found) return found.reprojection;
  const route = routeBetween(source, target);
  const reprojection = {
    route,
    fromDegrees: source.geographic,
    direct: new Mesh(directMapping(route, DEGREE / source.metresPerUnit)),
    ofPieces: new Mesh(pieceMapping(route.target)),
    world: boxesOf(route.target, WORLD).reduce(unionOfEnvelopes, emptyEnvelope()),
  };
  if (kept.push({ source, target, reprojection }) > MAX_KEPT) kept.shift();
  return reprojection;
}

const place = new Float64Array(2);

function placeAll(plane: Plane, xy: Float64Array): boolean {
  const box = coverVertices(emptyEnvelope(), xy, 0, xy.length / 2);
  const isWithin = (lobe: Readonly<Envelope>): boolean =>
    box[0] >= lobe[0] && box[1] >= lobe[1] && box[2] <= lobe[2] && box[3] <= lobe[3];
  if (box[2] - box[0] > 90 || !plane.domain.lobes.some(isWithin)) return false;
  for (let i = 0; i < xy.length; i += 2) {
    if (!placeOn(plane, xy[i], xy[i + 1], place)) return false;
    xy.set(place, i);
  }
  return true;
}

function pieceMapping(plane: Plane): Mapping {
  return {
    reach: 360,
    degree: 1,
    place(longitude, latitude, out) {
      if (beyondHorizon(plane.domain, longitude, latitude) <= 0)
        return plane.forward(longitude, latitude, out) ? SHOWN : LOST;
      return placeOnHorizon(plane, longitude, latitude, out) ? BEHIND : LOST;
    },
    placeTogether: (xy) => placeAll(plane, xy),
  };
}

function directMapping({ source, target, carry }: Route, degree: number): Mapping {
  const ofPieces = pieceMapping(target);
  // Zone numbers put some eastings at 60,000 km.
  const reach = 2 ** Math.ceil(Math.log2(720 * degree));
  return {
    reach,
    degree,
    place(x, y, out) {
      if (Math.abs(x) > reach || !source.inverse(x, y, out)) return LOST;
      carry(out);
      const longitude = wrapLongitude(out[0]);
      return isInLobe(target.domain, longitude, out[1]) ? ofPieces.place(longitude, out[1], out) : LOST;
    },
    placeTogether(xy) {
      let side = 0;
      for (let i = 0; i < xy.length; i += 2) {
        if (!source.inverse(xy[i], xy[i + 1], place)) return false;
        // Outlines along the dateline and the poles are not stroked, which only the way through degrees sees to.
        const longitude = wrapLongitude(place[0] + source.centre);
        if (Math.abs(longitude) > 179.99 || Math.abs(place[1]) > 89.99 || Math.abs(longitude - side) > 180)
          return false;
        side = longitude;
        carry(place);
        xy[i] = wrapLongitude(place[0]);
        xy[i + 1] = place[1];
      }
      return placeAll(target, xy);
    },
  };
}
