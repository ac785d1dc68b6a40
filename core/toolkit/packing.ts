// The public `pack` and `unpack`: a compact binary form of a geometry, as rounded coordinates in delta-coded varints.
// docs/geometry.md describes the format. Users store these bytes, so version 1 must never change.
import { InputError } from "../base/errors.ts";
import { VarintReader, VarintWriter } from "../base/varints.ts";
import { toGeoJson, type GeoJsonGeometry } from "../geometry/geojson.ts";
import { hasParts, runsOf, type Geometry, type GeometryType } from "../geometry/geometry.ts";
import { describeValue, readGeometry } from "./arguments.ts";

const SIGNATURE = 0x54;
const VERSION = 1;
const TYPES: readonly GeometryType[] = [
  "Point",
  "LineString",
  "Polygon",
  "MultiPoint",
  "MultiLineString",
  "MultiPolygon",
  "GeometryCollection",
];
const HAS_HEIGHTS = 8;
const [MIN_DECIMALS, MAX_DECIMALS] = [-6, 12];
/** The difference of two numbers below this limit is still exact in a double after zigzag coding has doubled it. */
const MAX_UNITS = 2 ** 51;
const MAX_DEPTH = 33;

/** Encodes a geometry in a few bytes a vertex, rounded to `decimals` places. -1 rounds to tens, -2 to hundreds. */
export function pack(geometry: GeoJsonGeometry, decimals: number): Uint8Array {
  const subject = readGeometry(geometry);
  if (!isPrecision(decimals)) {
    throw new InputError(
      `the decimals must be a whole number from ${MIN_DECIMALS} to ${MAX_DECIMALS}, not ${describeValue(decimals)}`,
    );
  }
  const writer = new VarintWriter();
  const scale = scaleOf(decimals);
  const last = [0, 0, 0];
  function writeOrdinate(axis: number, value: number): void {
    const units = Math.round(decimals < 0 ? value / scale : value * scale);
    if (Math.abs(units) >= MAX_UNITS) {
      throw new InputError(`${value} has too many digits to be stored with ${decimals} decimals`, { fault: "limit" });
    }
    writer.signed(units - last[axis]);
    last[axis] = units;
  }
  function write(part: Geometry): void {
    writer.unsigned(TYPES.indexOf(part.type) + 1 + (!hasParts(part) && part.z ? HAS_HEIGHTS : 0));
    if (hasParts(part)) {
      writer.unsigned(part.parts.length);
      return part.parts.forEach(write);
    }
    const runs = runsOf(part);
    writer.unsigned(runs.length);
    for (const run of runs) writer.unsigned(run.length / 2);
    for (let vertex = 0; vertex < part.xy.length / 2; vertex++) {
      writeOrdinate(0, part.xy[vertex * 2]);
      writeOrdinate(1, part.xy[vertex * 2 + 1]);
      if (part.z) writeOrdinate(2, part.z[vertex]);
    }
  }
  writer.unsigned(SIGNATURE);
  writer.unsigned(VERSION);
  writer.signed(decimals);
  write(subject);
  return writer.finish();
}

/** Decodes the bytes that `pack` wrote, in this version of tilepress or an earlier version. */
export function unpack(bytes: Uint8Array): GeoJsonGeometry {
  if (!(bytes instanceof Uint8Array))
    throw new InputError(`give the bytes of a packed geometry, not ${describeValue(bytes)}`);
  if (bytes[0] !== SIGNATURE) throw new InputError("the bytes are not a packed geometry");
  const reader = new VarintReader(bytes.subarray(1), damaged);
  const version = reader.unsigned();
  if (version !== VERSION) {
    throw new InputError(`the geometry is packed in version ${version}, and this release reads only ${VERSION}`);
  }
  const decimals = reader.signed();
  if (!isPrecision(decimals)) throw damaged();
  const scale = scaleOf(decimals);
  const last = [0, 0, 0];
  const geometry = read(reader, 0, (axis) => {
    last[axis] += reader.signed();
    return decimals < 0 ? last[axis] * scale : last[axis] / scale;
  });
  if (reader.remaining() > 0) throw damaged();
  return toGeoJson(geometry);
}

function read(reader: VarintReader, depth: number, ordinate: (axis: number) => number): Geometry {
  const code = reader.unsigned();
  const hasHeights = code > HAS_HEIGHTS;
  const type = TYPES[code - 1 - (hasHeights ? HAS_HEIGHTS : 0)] as GeometryType | undefined;
  const length = reader.unsigned();
  if (!type || depth > MAX_DEPTH || length > reader.remaining()) throw damaged();
  if (type === "MultiPolygon" || type === "GeometryCollection") {
    const parts = Array.from({ length }, () => read(reader, depth + 1, ordinate));
    if (type === "GeometryCollection") return { type, parts };
    if (!parts.every((part) => part.type === "Polygon")) throw damaged();
    return { type, parts };
  }
  let count = 0;
  const ends = Uint32Array.from({ length }, () => (count += reader.unsigned()));
  if (count * 2 > reader.remaining()) throw damaged();
  const [xy, z] = [new Float64Array(count * 2), hasHeights ? new Float64Array(count) : undefined];
  for (let vertex = 0; vertex < count; vertex++) {
    xy[vertex * 2] = ordinate(0);
    xy[vertex * 2 + 1] = ordinate(1);
    if (z) z[vertex] = ordinate(2);
  }
  return { type, xy, ends, z };
}

function isPrecision(decimals: number): boolean {
  return Number.isInteger(decimals) && decimals >= MIN_DECIMALS && decimals <= MAX_DECIMALS;
}

/** The scale is an integer, and so exact. Dividing by it returns the double that is nearest to the decimal number. */
function scaleOf(decimals: number): number {
  return Number(`1e${Math.abs(decimals)}`);
}

function damaged(): InputError {
  return new InputError("the packed geometry is damaged or cut short");
}
