// The public functions that transform GeoJSON geometries and envelopes between CRSs, and check them against a CRS's
// area of use.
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

/** About a centimetre, in degrees. It keeps a point on the edge of an area inside the area despite rounding. */
const ROUNDING = 1e-7;
/** A point is off the map if unprojecting it and projecting it again moves it farther than this. */
const ROUND_TRIP_METRES = 100;

/** Transforms each vertex to another CRS, and adds none. Heights stay. Rejects if a vertex cannot be transformed. */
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

/** Resolves to the envelope of a box in another CRS, with its curved sides and any pole, or to null if it is empty. */
export async function transformEnvelope(box: readonly number[], from: string, to: string): Promise<Envelope | null> {
  const moved = await projections.transformEnvelope(readBox(box, "the box"), await readCrs(from), await readCrs(to));
  return isEmptyEnvelope(moved) ? null : moved;
}

/** Resolves to the vertices that lie outside the CRS's area of use, or off the Earth. */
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
