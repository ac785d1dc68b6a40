// Distances on the ellipsoid of a CRS, computed by GeographicLib.
import geographiclib from "geographiclib-geodesic";
import { InputError } from "../base/errors.ts";
import type { Crs } from "../crs/crs.ts";
import { definitionOf } from "../crs/projection.ts";
import type { GeoJsonGeometry } from "../geometry/geojson.ts";
import { runsOf, simpleParts } from "../geometry/geometry.ts";
import { dimensionOf } from "../geometry/measures.ts";
import { readCrs, readGeometry, readPosition, type Position } from "./arguments.ts";

/** Returns the geodesic distance between two points, in metres. */
export type GeodesicMeasure = (x0: number, y0: number, x1: number, y1: number) => number;

/** Statistics of the distances from each vertex to the next, in metres. */
export interface Resolution {
  count: number;
  min: number;
  max: number;
  mean: number;
  /** The population standard deviation. */
  deviation: number;
}

/** Resolves to the geodesic distance between two positions in metres, on the ellipsoid of their CRS. */
export async function geodesicDistance(from: Position, to: Position, crs: string = "EPSG:4326"): Promise<number> {
  return createGeodesicMeasure(await readCrs(crs))(
    ...readPosition(from, "a position"),
    ...readPosition(to, "a position"),
  );
}

/** Measures how far apart on the ground the vertices of lines and rings are. Resolves to null for points alone. */
export async function resolution(geometry: GeoJsonGeometry, crs: string = "EPSG:4326"): Promise<Resolution | null> {
  const parts = simpleParts(readGeometry(geometry)).filter((part) => dimensionOf(part) > 0);
  const measure = createGeodesicMeasure(await readCrs(crs));
  let [count, min, max, mean, squares] = [0, Infinity, 0, 0, 0];
  for (const run of parts.flatMap(runsOf)) {
    for (let i = 2; i < run.length; i += 2) {
      const length = measure(run[i - 2], run[i - 1], run[i], run[i + 1]);
      if (length === 0) continue;
      // Welford's method: a sum of squares would lose the small deviation of an evenly sampled line.
      const excess = length - mean;
      mean += excess / ++count;
      squares += excess * (length - mean);
      min = Math.min(min, length);
      max = Math.max(max, length);
    }
  }
  return count > 0 ? { count, min, max, mean, deviation: Math.sqrt(squares / count) } : null;
}

export function createGeodesicMeasure(crs: Crs): GeodesicMeasure {
  const { projection, datum } = definitionOf(crs);
  const { Geodesic, DISTANCE } = geographiclib.Geodesic;
  const ellipsoid = new Geodesic(datum.radius, datum.inverseFlattening && 1 / datum.inverseFlattening);
  const [from, to] = [new Float64Array(2), new Float64Array(2)];
  function unproject(x: number, y: number, lonLat: Float64Array): void {
    if (projection.inverse(x, y, lonLat)) return;
    throw new InputError(`${x}, ${y} is no place in ${nameOf(crs)}: east comes first, and another CRS must be named`);
  }
  return (x0, y0, x1, y1) => {
    unproject(x0, y0, from);
    unproject(x1, y1, to);
    return ellipsoid.Inverse(from[1], from[0], to[1], to[0], DISTANCE).s12 as number;
  };
}

/** Names a CRS in a message. The id of a CRS that has no code is its whole definition, which is too long to show. */
export function nameOf({ id }: Crs): string {
  return id.length > 40 ? "the CRS" : id;
}
