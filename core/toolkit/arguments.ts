// Validates and converts the arguments of the toolkit's public functions, which plain JavaScript may call with
// anything.
import { inspect } from "node:util";
import { InputError } from "../base/errors.ts";
import type { Crs } from "../crs/crs.ts";
import { resolveCrs } from "../crs/lookup.ts";
import { rectangleOf } from "../geometry/build.ts";
import type { Envelope } from "../geometry/envelope.ts";
import { fromGeoJson, type GeoJsonGeometry } from "../geometry/geojson.ts";
import { simpleParts, type Geometry } from "../geometry/geometry.ts";
import { isObject } from "../sources/geojson-feature.ts";

/** `[x, y]`, with x (longitude or easting) before y in every CRS. */
export type Position = readonly number[];

/** `[west, south, east, north]`, or polygons. */
export type Region = readonly number[] | GeoJsonGeometry;

export interface Feature {
  readonly geometry: GeoJsonGeometry | null;
  readonly properties?: Readonly<Record<string, unknown>> | null | undefined;
}

export function readGeometry(given: unknown): Geometry {
  if (isObject(given) && (given.type === "Feature" || given.type === "FeatureCollection")) {
    throw new InputError(`give a GeoJSON geometry, not a ${given.type}`);
  }
  if (!isObject(given)) throw new InputError(`give a GeoJSON geometry, not ${describeValue(given)}`);
  return fromGeoJson(given);
}

export function readPosition(given: unknown, name: string): [x: number, y: number] {
  if (Array.isArray(given) && Number.isFinite(given[0]) && Number.isFinite(given[1])) return [given[0], given[1]];
  throw new InputError(`${name} must be [x, y], not ${describeValue(given)}`);
}

export function readBox(given: unknown, name: string): Envelope {
  if (!Array.isArray(given) || given.length !== 4 || !given.every(Number.isFinite)) {
    throw new InputError(`${name} must be [west, south, east, north], not ${describeValue(given)}`);
  }
  const [west, south, east, north] = given as Envelope;
  if (west > east) throw new InputError(`the west of ${name} is greater than its east`);
  if (south > north) throw new InputError(`the south of ${name} is greater than its north`);
  return [west, south, east, north];
}

export function readRegion(given: unknown, name: string): Geometry {
  if (!isObject(given)) return rectangleOf(readBox(given, name));
  const geometry = readGeometry(given);
  const other = simpleParts(geometry).find(({ type }) => type !== "Polygon");
  if (other) throw new InputError(`${name} must be a box or polygons, not a ${other.type}`);
  return geometry;
}

export function readDistance(given: unknown, name: string): number {
  if (typeof given === "number" && given >= 0 && given < Infinity) return given;
  throw new InputError(`${name} must be a number from 0 up, not ${describeValue(given)}`);
}

export async function readCrs(given: unknown): Promise<Crs> {
  if (typeof given === "string") return resolveCrs(given);
  throw new InputError(`a CRS must be text such as "EPSG:4326", not ${describeValue(given)}`);
}

/** Accepts any iterable, or a FeatureCollection, whose features it returns. */
export function readList(given: unknown): Iterable<unknown> {
  const list = isObject(given) && given.type === "FeatureCollection" ? given.features : given;
  if (typeof list === "object" && list !== null && Symbol.iterator in list) return list as Iterable<unknown>;
  throw new InputError(`give a list of features or a FeatureCollection, not ${describeValue(given)}`);
}

export function describeValue(given: unknown): string {
  return inspect(given, { depth: 0, maxArrayLength: 6, maxStringLength: 40, breakLength: Infinity }).slice(0, 80);
}
