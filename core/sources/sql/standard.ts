// The parts that several SQL dialects share: standard syntax, the names of geometry types, and tests of boxes in
// degrees.
import type { Envelope } from "../../geometry/envelope.ts";
import type { GeometryType } from "../../geometry/geometry.ts";
import type { Dialect, PatternPiece } from "./dialect.ts";
import type { Tuple } from "./session.ts";
import { parameter, quoted, raw, sql, type Sql } from "./statement.ts";

/** The parts of a dialect that SQL:2008 defines. */
export const STANDARD: Pick<Dialect, "quote" | "bind" | "like" | "order" | "page"> = {
  quote: (name) => quoted(name),
  bind: parameter,
  like: (text, pattern) => sql`${text} LIKE ${parameter(pattern.map(escaped).join(""))} ESCAPE '!'`,
  order: (key, descending) => sql`${key} ${raw(descending ? "DESC" : "ASC")} NULLS LAST`,
  page(offset, limit) {
    const skip = offset > 0 ? sql` OFFSET ${rowCount(offset)} ROWS` : [];
    return limit === Infinity ? skip : sql`${skip} FETCH FIRST ${rowCount(limit)} ROWS ONLY`;
  },
};

/** Paging in MySQL and SQLite. */
export function limitAndOffset(offset: number, limit: number): Sql {
  return offset === 0 && limit === Infinity ? [] : sql` LIMIT ${rowCount(limit)} OFFSET ${rowCount(offset)}`;
}

function rowCount(count: number): Sql {
  return raw(Math.min(count, Number.MAX_SAFE_INTEGER));
}

/** The escape character is "!", since the meaning of a backslash in a literal depends on the server's settings. */
function escaped(piece: PatternPiece): string {
  return typeof piece === "string" ? piece : piece.text.replace(/[%_!]/g, "!$&");
}

const GEOMETRY_TYPES: Readonly<Record<string, GeometryType>> = {
  point: "Point",
  multipoint: "MultiPoint",
  linestring: "LineString",
  circularstring: "LineString",
  compoundcurve: "LineString",
  curve: "LineString",
  multilinestring: "MultiLineString",
  multicurve: "MultiLineString",
  polygon: "Polygon",
  curvepolygon: "Polygon",
  triangle: "Polygon",
  surface: "Polygon",
  multipolygon: "MultiPolygon",
  multisurface: "MultiPolygon",
  polyhedralsurface: "MultiPolygon",
  tin: "MultiPolygon",
  geometrycollection: "GeometryCollection",
  geomcollection: "GeometryCollection",
};

/** Returns the type that a SQL/MM geometry type is read as. Returns undefined for `GEOMETRY` and for any other name. */
export function geometryTypeNamed(name: string): GeometryType | undefined {
  return GEOMETRY_TYPES[name.toLowerCase().replace(/^st_/, "")];
}

/** Reads a row of west, south, east and north. Returns undefined if the row or any of its values is missing. */
export function envelopeIn(row: Tuple | undefined): Envelope | undefined {
  if (!row || row.some((value) => value === null || value === "")) return undefined;
  return row.map(Number) as Envelope;
}

/** Clamps a box to valid longitudes and latitudes, since a server refuses others in a geographic CRS. */
export function onGlobe([west, south, east, north]: Readonly<Envelope>): Envelope {
  const within = (value: number, limit: number): number => Math.max(-limit, Math.min(limit, value));
  return [within(west, 180), within(south, 90), within(east, 180), within(north, 90)];
}

/** Whether a box in degrees is small enough, and far enough from the poles and the dateline, for a geodetic test. */
export function isLocal([west, south, east, north]: Readonly<Envelope>): boolean {
  return east - west <= 45 && west > -179 && east < 179 && south > -89 && north < 89;
}
