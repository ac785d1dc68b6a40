// Decodes a FlatGeobuf Geometry table, with coordinates as views of the file's bytes. Curves become straight segments.
// This is the hot path, so the table is read by hand: the generated classes take up to twice as long, check no bounds,
// and throw on doubles that are not aligned. The type codes are those of FlatGeobuf's `GeometryType`.
import { lineariseArcs } from "../../geometry/arcs.ts";
import { runsOf, simpleParts, type Geometry, type Lines, type Polygon } from "../../geometry/geometry.ts";
import type { Block } from "../pages.ts";

// The vtable offsets of the fields of the Geometry table.
const ENDS = 4;
const XY = 6;
const Z = 8;
const M = 10;
const TYPE = 16;
const PARTS = 18;

const MAX_DEPTH = 32;

/** Returns the position of a table's field, or 0 if the field is absent. */
function fieldPosition(view: DataView, table: number, slot: number): number {
  const vtable = table - view.getInt32(table, true);
  const offset = slot < view.getUint16(vtable, true) ? view.getUint16(vtable + slot, true) : 0;
  return offset === 0 ? 0 : table + offset;
}

/** Returns the position of the table or vector that a field points to, or 0 if the field is absent. */
export function followOffset(view: DataView, table: number, slot: number): number {
  const at = fieldPosition(view, table, slot);
  return at === 0 ? 0 : at + view.getUint32(at, true);
}

/** Limits decoding to the record's size. Tables can share vectors, so a small record could decode to any size. */
let remainingBytes = 0;

function vectorLength(block: Block, vector: number, itemBytes: number): number {
  const length = block.view.getUint32(vector, true);
  remainingBytes -= length * itemBytes;
  if (remainingBytes < 0 || vector + 4 + length * itemBytes > block.bytes.length)
    throw new RangeError("a vector is too long");
  return length;
}

function doubles(block: Block, vector: number): Float64Array | undefined {
  const length = vector === 0 ? 0 : vectorLength(block, vector, 8);
  if (length === 0) return undefined;
  const { buffer, byteOffset } = block;
  const start = byteOffset + vector + 4;
  return start % 8 === 0
    ? new Float64Array(buffer, start, length)
    : new Float64Array(buffer.slice(start, start + length * 8));
}

function endsOf(block: Block, vector: number, vertices: number): Uint32Array | undefined {
  const length = vector === 0 ? 0 : vectorLength(block, vector, 4);
  if (length <= 1) return undefined;
  const ends = new Uint32Array(length);
  for (let i = 0; i < length; i++) {
    ends[i] = block.view.getUint32(vector + 4 + i * 4, true);
    if (ends[i] > vertices || (i > 0 && ends[i] < ends[i - 1])) throw new RangeError("a ring ends out of order");
  }
  return ends;
}

/** Decodes the Geometry table at `table`. Returns null if it is empty, and throws `RangeError` if it is malformed. */
export function decodeGeometry(block: Block, table: number, typeCode: number, featureBytes: number): Geometry | null {
  remainingBytes = featureBytes;
  return decode(block, table, typeCode, 0);
}

function decode(block: Block, table: number, declared: number, depth: number): Geometry | null {
  const own = declared === 0 || depth > 0 ? fieldPosition(block.view, table, TYPE) : 0;
  const code = (own === 0 ? 0 : block.bytes[own]) || declared;
  const xy = doubles(block, followOffset(block.view, table, XY));
  if (!xy) return decodeParts(block, table, code, depth);
  if (xy.length % 2 !== 0) throw new RangeError("a coordinate is missing");
  const vertices = xy.length / 2;
  const ends = endsOf(block, followOffset(block.view, table, ENDS), vertices);
  let z = doubles(block, followOffset(block.view, table, Z));
  let m = doubles(block, followOffset(block.view, table, M));
  if (z?.length !== vertices) z = undefined;
  if (m?.length !== vertices) m = undefined;
  switch (code) {
    case 1:
      // WKB writes an empty point as NaN, and some converters carry that over.
      return Number.isNaN(xy[0]) ? null : { type: "Point", xy, ends, z, m };
    case 4:
      return { type: "MultiPoint", xy, ends, z, m };
    case 2:
      return { type: "LineString", xy, ends, z, m };
    case 5:
      return { type: "MultiLineString", xy, ends, z, m };
    case 3:
    case 17: // Triangle
      return { type: "Polygon", xy, ends, z, m };
    case 6:
      return { type: "MultiPolygon", parts: [{ type: "Polygon", xy, ends, z, m }] };
    case 8: // CircularString
      return { type: "LineString", xy: lineariseArcs(xy) };
    case 16: // TIN
      return { type: "MultiPolygon", parts: triangles({ type: "Polygon", xy, ends, z, m }) };
    default:
      throw new RangeError(`geometry type ${code} cannot hold coordinates`);
  }
}

function triangles(tin: Polygon): Polygon[] {
  return runsOf(tin).map((xy) => {
    const from = (xy.byteOffset - tin.xy.byteOffset) / 16;
    const to = from + xy.length / 2;
    return { type: "Polygon", xy, z: tin.z?.subarray(from, to), m: tin.m?.subarray(from, to) };
  });
}

function decodeParts(block: Block, table: number, code: number, depth: number): Geometry | null {
  const vector = followOffset(block.view, table, PARTS);
  if (vector === 0) return null;
  if (depth === MAX_DEPTH) throw new RangeError(`collections are nested over ${MAX_DEPTH} deep`);
  const parts: Geometry[] = [];
  const ofPolygons = code === 6 || code === 12 || code === 15; // MultiPolygon, MultiSurface, PolyhedralSurface
  for (let at = vector + 4, end = at + vectorLength(block, vector, 4) * 4; at < end; at += 4) {
    const part = decode(block, at + block.view.getUint32(at, true), ofPolygons ? 3 : 0, depth + 1);
    if (part) parts.push(part);
  }
  if (parts.length === 0) return null;
  if (code === 7) return { type: "GeometryCollection", parts };
  if (ofPolygons) {
    if (parts.some((part) => part.type !== "Polygon")) throw new RangeError("a part of a surface is no polygon");
    return { type: "MultiPolygon", parts: parts as Polygon[] };
  }
  const joined = joinLines(parts);
  if (code === 9) return { ...joined, type: "LineString", ends: undefined }; // CompoundCurve
  if (code === 10) return { ...joined, type: "Polygon" }; // CurvePolygon
  if (code === 11 || code === 5) return joined; // MultiCurve, MultiLineString
  throw new RangeError(`geometry type ${code} cannot have parts`);
}

function joinLines(parts: readonly Geometry[]): Lines {
  const runs = parts.flatMap(simpleParts).flatMap(runsOf);
  const xy = new Float64Array(runs.reduce((sum, run) => sum + run.length, 0));
  let length = 0;
  const ends = Uint32Array.from(runs, (run) => {
    xy.set(run, length);
    length += run.length;
    return length / 2;
  });
  return { type: "MultiLineString", xy, ends };
}
