import { toGeoJson, type GeoJsonGeometry } from "../geometry/geojson.ts";
import { sequencesOf, type CoordinateSequence } from "../geometry/sequences.ts";
import { markDouglasPeucker } from "../geometry/simplify.ts";
import { readDistance, readGeometry } from "./arguments.ts";
import { mapOutlines, withSequences } from "./outlines.ts";
import { repairPolygons } from "./repair.ts";

/**
 * Simplifies a geometry by the Douglas-Peucker algorithm. `tolerance` is in the units of its coordinates. Polygons stay
 * valid. Returns null if the result is empty.
 */
export function simplify(geometry: GeoJsonGeometry, tolerance: number): GeoJsonGeometry | null {
  const [subject, distance] = [readGeometry(geometry), readDistance(tolerance, "the tolerance")];
  const simplified = mapOutlines(subject, (shape) =>
    withSequences(
      shape,
      sequencesOf(shape).map((sequence) => simplifySequence(sequence, distance)),
    ),
  );
  const result = repairPolygons(simplified);
  return result && toGeoJson(result);
}

function simplifySequence({ xy, z }: CoordinateSequence, tolerance: number): CoordinateSequence {
  const last = xy.length / 2 - 1;
  const kept = new Uint8Array(last + 1);
  kept[0] = kept[last] = 1;
  markDouglasPeucker(xy, 0, last, tolerance, 1, kept);
  return { xy: xy.filter((_, at) => kept[at >> 1]), z: z?.filter((_, vertex) => kept[vertex]) };
}
