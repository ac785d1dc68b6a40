// The public `resample`. It measures the geodesic distance along each line or ring, and interpolates new vertices at
// equal distances.
import { InputError } from "../base/errors.ts";
import { wrapLongitude } from "../crs/dateline.ts";
import { toGeoJson, type GeoJsonGeometry } from "../geometry/geojson.ts";
import { runsOf, simpleParts, type Geometry } from "../geometry/geometry.ts";
import { sequencesOf, type CoordinateSequence } from "../geometry/sequences.ts";
import { isClosedRun } from "../geometry/validity.ts";
import { readCrs, readDistance, readGeometry } from "./arguments.ts";
import { createGeodesicMeasure, type GeodesicMeasure } from "./geodesic.ts";
import { mapOutlines, withSequences } from "./outlines.ts";
import { repairPolygons } from "./repair.ts";

/** A point on a line, with its distance from the start of the line. Longitudes continue past the dateline. */
interface Station {
  readonly x: number;
  readonly y: number;
  readonly z: number;
  readonly metres: number;
}

const MAX_VERTICES = 10_000_000;
/** A segment is straight in the CRS, whose scale varies along it. Over this distance the scale counts as constant. */
const UNIFORM_SCALE_METRES = 10_000;

/**
 * Replaces the vertices of each line and ring with evenly spaced vertices, about `metres` apart on the ground. The ends
 * of lines stay, and polygons stay valid. Resolves to null if the result is empty.
 */
export async function resample(
  geometry: GeoJsonGeometry,
  metres: number,
  crs: string = "EPSG:4326",
): Promise<GeoJsonGeometry | null> {
  const subject = readGeometry(geometry);
  if (readDistance(metres, "the resolution") === 0) throw new InputError("the resolution must be above 0");
  const system = await readCrs(crs);
  const measure = createGeodesicMeasure(system);
  let vertices = 0;
  function respace(sequence: CoordinateSequence): CoordinateSequence {
    const stations = measureStations(sequence, measure, system.geographic);
    const length = stations[stations.length - 1].metres;
    const steps = Math.max(isClosedRun(sequence.xy) ? 3 : 1, Math.round(length / metres));
    if ((vertices += steps + 1) > MAX_VERTICES) {
      const reason = `steps of ${metres} m would make more than ${MAX_VERTICES.toLocaleString("en")} vertices`;
      throw new InputError(reason, { fault: "limit" });
    }
    return length === 0 ? sequence : divideEvenly(sequence, stations, steps, system.geographic);
  }
  const spaced = mapOutlines(subject, (shape) => withSequences(shape, sequencesOf(shape).map(respace)));
  // A ring across the dateline seems to cross itself in the plane, and must not be repaired for that.
  const result = system.geographic && spaced && spansDateline(subject) ? spaced : repairPolygons(spaced);
  return result && toGeoJson(result);
}

function spansDateline(geometry: Geometry): boolean {
  const wraps = (run: Float64Array): boolean => run.some((x, at) => at % 2 === 0 && wrapsAround(x - run[at - 2]));
  return simpleParts(geometry).flatMap(runsOf).some(wraps);
}

/** Whether a step in longitude crosses the dateline. A step of 360° does not: it is an edge that spans the world. */
function wrapsAround(step: number): boolean {
  return Math.abs(step) > 180 && Math.abs(step) < 360;
}

function measureStations({ xy, z }: CoordinateSequence, measure: GeodesicMeasure, isGeographic: boolean): Station[] {
  const stations: Station[] = [{ x: xy[0], y: xy[1], z: z?.[0] ?? 0, metres: 0 }];
  for (let i = 2, shift = 0; i < xy.length; i += 2) {
    const step = xy[i] - xy[i - 2];
    if (isGeographic && wrapsAround(step)) shift -= 360 * Math.sign(step);
    addSegment(stations, { x: xy[i] + shift, y: xy[i + 1], z: z?.[i / 2] ?? 0, metres: 0 }, measure);
  }
  return stations;
}

function addSegment(stations: Station[], to: Station, measure: GeodesicMeasure): void {
  const from = stations[stations.length - 1];
  const middle = interpolate(from, to, 0.5);
  // The segment is measured in two halves, since the ends of a segment that spans the world are the same place.
  const length = measure(from.x, from.y, middle.x, middle.y) + measure(middle.x, middle.y, to.x, to.y);
  const parts = Math.ceil(length / UNIFORM_SCALE_METRES);
  if (parts <= 1) return void stations.push({ ...to, metres: from.metres + length });
  for (let part = 1, last = from; part <= parts; part++) {
    const next = interpolate(from, to, part / parts);
    last = { ...next, metres: last.metres + measure(last.x, last.y, next.x, next.y) };
    stations.push(last);
  }
}

function interpolate(from: Station, to: Station, fraction: number): Station {
  const mix = (start: number, end: number): number => start + (end - start) * fraction;
  return { x: mix(from.x, to.x), y: mix(from.y, to.y), z: mix(from.z, to.z), metres: mix(from.metres, to.metres) };
}

function divideEvenly(
  sequence: CoordinateSequence,
  stations: readonly Station[],
  steps: number,
  isGeographic: boolean,
): CoordinateSequence {
  const [xy, z] = [new Float64Array(steps * 2 + 2), new Float64Array(steps + 1)];
  const wraps = isGeographic && sequence.xy.every((x, at) => at % 2 === 1 || Math.abs(x) <= 180);
  const last = stations[stations.length - 1];
  for (let step = 0, next = 1; step < steps; step++) {
    const metres = (last.metres * step) / steps;
    while (stations[next].metres <= metres) next++;
    const [from, to] = [stations[next - 1], stations[next]];
    const point = interpolate(from, to, (metres - from.metres) / (to.metres - from.metres));
    xy[step * 2] = wraps ? wrapLongitude(point.x) : point.x;
    xy[step * 2 + 1] = point.y;
    z[step] = point.z;
  }
  xy.set(sequence.xy.subarray(0, 2));
  xy.set(sequence.xy.subarray(-2), steps * 2);
  z[steps] = last.z;
  return { xy, z };
}
