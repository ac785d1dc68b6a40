// Writes geometries as well-known binary (WKB).
import { hasParts, simpleParts, type Geometry, type GeometryType, type SimpleGeometry } from "./geometry.ts";
import { EWKB_M, EWKB_SRID, EWKB_Z } from "./wkb.ts";

/** The type codes of WKB, which FlatGeobuf uses too. */
export const GEOMETRY_CODES: Readonly<Record<GeometryType, number>> = {
  Point: 1,
  LineString: 2,
  Polygon: 3,
  MultiPoint: 4,
  MultiLineString: 5,
  MultiPolygon: 6,
  GeometryCollection: 7,
};

/** Writes little-endian ISO WKB, or EWKB if `srid` is given. A part that lacks the Z or M of the others gets zeros. */
export function formatWkb(geometry: Geometry, srid?: number): Uint8Array {
  const parts = simpleParts(geometry);
  const hasZ = parts.some(({ z }) => z);
  const hasM = parts.some(({ m }) => m);
  const dimensions =
    srid === undefined ? (hasZ ? 1000 : 0) + (hasM ? 2000 : 0) : (hasZ ? EWKB_Z : 0) + (hasM ? EWKB_M : 0);
  const bytes = Buffer.alloc(4 + maxByteLength(geometry));
  let at = 0;

  function integer(value: number): void {
    at = bytes.writeUInt32LE(value, at);
  }

  function header(type: GeometryType): void {
    const hasSrid = srid !== undefined && at === 0;
    bytes[at++] = 1;
    integer(GEOMETRY_CODES[type] + dimensions + (hasSrid ? EWKB_SRID : 0));
    if (hasSrid) integer(srid);
  }

  /** An empty point is written as NaN. */
  function vertex({ xy, z, m }: SimpleGeometry, index: number): void {
    const absent = xy.length === 0 ? NaN : 0;
    at = bytes.writeDoubleLE(xy[index * 2] ?? absent, at);
    at = bytes.writeDoubleLE(xy[index * 2 + 1] ?? absent, at);
    if (hasZ) at = bytes.writeDoubleLE(z?.[index] ?? absent, at);
    if (hasM) at = bytes.writeDoubleLE(m?.[index] ?? absent, at);
  }

  function run(member: SimpleGeometry, from: number, to: number): void {
    integer(to - from);
    for (let index = from; index < to; index++) vertex(member, index);
  }

  function write(member: Geometry): void {
    header(member.type);
    if (hasParts(member)) {
      integer(member.parts.length);
      return member.parts.forEach(write);
    }
    const count = member.xy.length / 2;
    if (member.type === "Point") return vertex(member, 0);
    if (member.type === "LineString") return run(member, 0, count);
    if (member.type === "MultiPoint") {
      integer(count);
      for (let index = 0; index < count; index++) {
        header("Point");
        vertex(member, index);
      }
      return;
    }
    const ends = member.ends ?? (count > 0 ? [count] : []);
    integer(ends.length);
    for (let index = 0; index < ends.length; index++) {
      if (member.type === "MultiLineString") header("LineString");
      run(member, ends[index - 1] ?? 0, ends[index]);
    }
  }

  write(geometry);
  return new Uint8Array(bytes.subarray(0, at));
}

/** A header and a count take 9 bytes, and a vertex with a header of its own at most 37. */
function maxByteLength(geometry: Geometry): number {
  if (hasParts(geometry)) return geometry.parts.reduce((sum, part: Geometry) => sum + maxByteLength(part), 9);
  return 9 * (2 + (geometry.ends?.length ?? 0)) + 37 * (1 + geometry.xy.length / 2);
}
