// Converts geometries from and to GeoJSON (RFC 7946).
import { InputError } from "../base/errors.ts";
import type { Geometry, Polygon, SimpleGeometry } from "./geometry.ts";

/** x, y and an optional z. */
type Position = number[];

export type GeoJsonGeometry =
  | { type: "Point"; coordinates: Position }
  | { type: "MultiPoint" | "LineString"; coordinates: Position[] }
  | { type: "MultiLineString" | "Polygon"; coordinates: Position[][] }
  | { type: "MultiPolygon"; coordinates: Position[][][] }
  | { type: "GeometryCollection"; geometries: GeoJsonGeometry[] };

const MAX_COLLECTION_DEPTH = 32;

/** Validates and reads a GeoJSON geometry. Open rings are closed, and a fourth number in a position is read as M. */
export function fromGeoJson(json: unknown, depth: number = 0): Geometry {
  const { type, coordinates, geometries } = (json ?? {}) as Record<string, unknown>;
  switch (type) {
    case "Point":
      return flatten(type, [listOf(coordinates).length === 0 ? [] : [coordinates]]);
    case "MultiPoint":
    case "LineString":
      return flatten(type, [listOf(coordinates)]);
    case "MultiLineString":
      return flatten(type, listOf(coordinates).map(listOf));
    case "Polygon":
      return polygonOf(coordinates);
    case "MultiPolygon":
      return { type, parts: listOf(coordinates).map(polygonOf) };
    case "GeometryCollection":
      if (depth >= MAX_COLLECTION_DEPTH) {
        throw new InputError(`geometry collections nest more than ${MAX_COLLECTION_DEPTH} deep`, { fault: "limit" });
      }
      return { type, parts: listOf(geometries).map((member) => fromGeoJson(member, depth + 1)) };
    default:
      throw new InputError(
        typeof type === "string" ? `"${type.slice(0, 40)}" is not a GeoJSON geometry type` : "a geometry has no type",
      );
  }
}

function listOf(json: unknown): unknown[] {
  if (!Array.isArray(json))
    throw new InputError("a geometry's coordinates are missing, or not nested as its type needs");
  return json;
}

function polygonOf(json: unknown): Polygon {
  const rings = listOf(json).map((ring) => closed(listOf(ring)));
  return flatten("Polygon", rings) as Polygon;
}

function closed(ring: unknown[]): unknown[] {
  if (ring.length === 0) return ring;
  const first = listOf(ring[0]);
  const last = listOf(ring.at(-1));
  return first[0] === last[0] && first[1] === last[1] ? ring : [...ring, first];
}

function flatten(type: SimpleGeometry["type"], runs: unknown[][]): SimpleGeometry {
  let count = 0;
  for (const run of runs) count += run.length;
  const xy = new Float64Array(count * 2);
  const ends: number[] = [];
  let z: Float64Array | undefined;
  let m: Float64Array | undefined;
  let vertex = 0;
  for (const run of runs) {
    for (const member of run) {
      const position = listOf(member);
      xy[vertex * 2] = ordinate(position[0]);
      xy[vertex * 2 + 1] = ordinate(position[1]);
      if (typeof position[2] === "number") (z ??= new Float64Array(count))[vertex] = position[2];
      if (typeof position[3] === "number") (m ??= new Float64Array(count))[vertex] = position[3];
      vertex++;
    }
    if (run.length > 0) ends.push(vertex);
  }
  return { type, xy, ...(ends.length > 1 && { ends: Uint32Array.from(ends) }), ...(z && { z }), ...(m && { m }) };
}

/** Accepts a decimal number in quotes too, since exports from databases often have them. */
function ordinate(json: unknown): number {
  const number = typeof json === "string" && /^-?\d+(\.\d+)?$/.test(json) ? Number(json) : json;
  if (!Number.isFinite(number)) throw new InputError("a position is not two or three numbers");
  return number as number;
}

/** M values are left out, since GeoJSON has no place for them. */
export function toGeoJson(geometry: Geometry): GeoJsonGeometry {
  const { type } = geometry;
  switch (type) {
    case "Point":
      return { type, coordinates: positionsOf(geometry, 0, geometry.xy.length / 2)[0] ?? [] };
    case "MultiPoint":
    case "LineString":
      return { type, coordinates: positionsOf(geometry, 0, geometry.xy.length / 2) };
    case "MultiLineString":
    case "Polygon":
      return { type, coordinates: nestedPositionsOf(geometry) };
    case "MultiPolygon":
      return { type, coordinates: geometry.parts.map(nestedPositionsOf) };
    case "GeometryCollection":
      return { type, geometries: geometry.parts.map(toGeoJson) };
  }
}

function nestedPositionsOf(geometry: SimpleGeometry): Position[][] {
  const { xy, ends } = geometry;
  if (!ends) return xy.length > 0 ? [positionsOf(geometry, 0, xy.length / 2)] : [];
  return Array.from(ends, (end, run) => positionsOf(geometry, run === 0 ? 0 : ends[run - 1], end));
}

function positionsOf({ xy, z }: SimpleGeometry, from: number, to: number): Position[] {
  const positions: Position[] = [];
  for (let i = from; i < to; i++) positions.push(z ? [xy[i * 2], xy[i * 2 + 1], z[i]] : [xy[i * 2], xy[i * 2 + 1]]);
  return positions;
}
