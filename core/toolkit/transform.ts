import { InputError } from "../base/errors.ts";
import { WORLD } from "../crs/datum.ts";
import { unprojectIfOnMap } from "../crs/project-box.ts";
import { definitionOf } from "../crs/projection.ts";
import * as projections from "../crs/transform.ts";
import { verticesOf } from "../geometry/derive.ts";
import { growEnvelope, isEmptyEnvelope, type Envelope } from "../geometry/envelope.ts";
import { toGeoJson, type GeoJsonGeometry } from "../geometry/geojson.ts";
import { readBox, readCrs, readGeometry } from "./arguments.ts";
import { nameOf } from "./geodesic.ts";

/** In degrees, about a centimetre: a point on the edge of an area is in it, however it was rounded. */
const ROUNDING = 1e-7;
/** A point that comes back farther than this from where it was, once unprojected and projected, is off the map. */
const ROUND_TRIP_METRES = 100;

/** Moves each vertex to another CRS, and adds none. Heights stay as they are. Rejects if a vertex has no place there. */
export async function transform<Shape extends GeoJsonGeometry>(
  geometry: Shape,
  from: string,
  to: string,
): Promise<GeoJsonGeometry & { type: Shape["type"] }> {
  const subject = readGeometry(geometry);
  const [source, target] = [await readCrs(from), await readCrs(to)];
  const move = await projections.createTransform(source, target);
  const moved = projections.transformGeometry(subject, (x, y, out) => {
    if (move(x, y, out)) return true;
    throw new InputError(`${x}, ${y} cannot be transformed from ${nameOf(source)} to ${nameOf(target)}`);
  });
  return toGeoJson(moved);
}

/** The box in another CRS that holds all of this one, with its curved sides and any pole. Null if none of it shows. */
export async function transformEnvelope(box: readonly number[], from: string, to: string): Promise<Envelope | null> {
  const moved = await projections.transformEnvelope(readBox(box, "the box"), await readCrs(from), await readCrs(to));
  return isEmptyEnvelope(moved) ? null : moved;
}

/** The vertices that lie outside the area for which a CRS is meant, or off the Earth. None, if all is well. */
export async function outOfRange(geometry: GeoJsonGeometry, crs: string = "EPSG:4326"): Promise<number[][]> {
  const { xy } = verticesOf(readGeometry(geometry));
  const system = await readCrs(crs);
  const { projection, area = WORLD } = definitionOf(system);
  const [west, south, east, north] = growEnvelope(area, ROUNDING);
  const tolerance = system.geographic ? ROUNDING : ROUND_TRIP_METRES / system.metresPerUnit;
  const lonLat = new Float64Array(2);
  function isInRange(x: number, y: number): boolean {
    if (!unprojectIfOnMap(projection, x, y, tolerance, lonLat) || Math.abs(lonLat[0]) > 180 + ROUNDING) return false;
    const longitude = lonLat[0] + projection.centralMeridian;
    const isWithin = (turn: number): boolean => longitude + turn >= west && longitude + turn <= east;
    return lonLat[1] >= south && lonLat[1] <= north && [0, 360, -360].some(isWithin);
  }
  const outside: number[][] = [];
  for (let i = 0; i < xy.length; i += 2) {
    if (!isInRange(xy[i], xy[i + 1])) outside.push([xy[i], xy[i + 1]]);
  }
  return outside;
}
