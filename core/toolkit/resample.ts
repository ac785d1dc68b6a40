import { InputError } from "../base/errors.ts";
import { wrapLongitude } from "../crs/dateline.ts";
import { toGeoJson, type GeoJsonGeometry } from "../geometry/geojson.ts";
import { runsOf, simpleParts, type Geometry } from "../geometry/geometry.ts";
import { isClosedRun } from "../geometry/validity.ts";
import { readCrs, readDistance, readGeometry } from "./arguments.ts";
import { createGeodesicMeasure, type GeodesicMeasure } from "./geodesic.ts";
import { mapOutlines, sequencesOf, withSequences, type Track } from "./outlines.ts";
import { repairPolygons } from "./repair.ts";

/** A point of a track, and the metres that lead up to it. Longitudes run on past the dateline. */
interface Station {
  readonly x: number;
  readonly y: number;
  readonly z: number;
  readonly metres: number;
}

const MAX_VERTICES = 10_000_000;
/** A segment is straight on the map, where the scale varies. Over so many metres it is taken to be even. */
const UNIFORM_SCALE_METRES = 10_000;

/**
 * Puts new vertices at even steps along each line and ring, as near to `metres` apart on the ground as fits its length.
 * The ends stay. Polygons stay valid. Null if nothing is left.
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
  function respace(sequence: Track): Track {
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
  // In the plane, a ring across the dateline only seems to cross itself.
  const result = system.geographic && spaced && spansDateline(subject) ? spaced : repairPolygons(spaced);
  return result && toGeoJson(result);
}

function spansDateline(geometry: Geometry): boolean {
  const wraps = (run: Float64Array): boolean => run.some((x, at) => at % 2 === 0 && wrapsAround(x - run[at - 2]));
  return simpleParts(geometry).flatMap(runsOf).some(wraps);
}

/** Whether a step in longitude is meant to go the short way. One from edge to edge of the world is the side of a band. */
function wrapsAround(step: number): boolean {
  return Math.abs(step) > 180 && Math.abs(step) < 360;
}

function measureStations({ xy, z }: Track, measure: GeodesicMeasure, isGeographic: boolean): Station[] {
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
  // By halves, since the two ends of a parallel that goes round the world are no distance apart.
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

function divideEvenly(sequence: Track, stations: readonly Station[], steps: number, isGeographic: boolean): Track {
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
