// Validates the start of a FlatGeobuf file, and parses its header into a schema.
import { ByteBuffer } from "flatbuffers";
import { HEADER_MAX_BUFFER_SIZE } from "flatgeobuf/lib/mjs/constants.js";
import { Header } from "flatgeobuf/lib/mjs/flat-geobuf/header.js";
import { InputError } from "../../base/errors.ts";
import type { Column, ColumnType } from "../../filter/expression.ts";
import { isEmptyEnvelope, type Envelope } from "../../geometry/envelope.ts";
import type { GeometryType } from "../../geometry/geometry.ts";
import type { Schema } from "../source.ts";

/** The size of the magic bytes and of the header's length prefix. */
export const PREAMBLE_BYTES: number = 12;
const MAX_COLUMNS = 65536;

/** Indexed by FlatGeobuf's `ColumnType` code. */
export const COLUMN_TYPES: readonly ColumnType[] = [
  "byte",
  "ubyte",
  "bool",
  "short",
  "ushort",
  "int",
  "uint",
  "long",
  "ulong",
  "float",
  "double",
  "string",
  "json",
  "datetime",
  "binary",
];

/** The type that each `GeometryType` code is read as. The codes from 8 on are curves and surfaces. */
const GEOMETRY_TYPES: readonly (GeometryType | undefined)[] = [
  undefined,
  "Point",
  "LineString",
  "Polygon",
  "MultiPoint",
  "MultiLineString",
  "MultiPolygon",
  "GeometryCollection",
  "LineString",
  "LineString",
  "Polygon",
  "MultiLineString",
  "MultiPolygon",
  "LineString",
  "Polygon",
  "MultiPolygon",
  "MultiPolygon",
  "Polygon",
];

export interface FileHeader {
  readonly schema: Schema;
  /** FlatGeobuf's code for the geometry type, or 0 if each feature has its own. */
  readonly typeCode: number;
  /** The number of features, or 0 if it is unknown. */
  readonly count: number;
  /** The number of children of an index node, or 0 if the file has no index. */
  readonly nodeSize: number;
}

export function truncated(file: string, detail: string): InputError {
  return new InputError(`the file is truncated: ${detail}. Upload or copy it again`, { file });
}

export function damaged(file: string, detail: string): InputError {
  return new InputError(`the file is damaged: ${detail}`, { file });
}

/** Checks the start of a file, and returns the offset at which its header ends. */
export function headerEnd(start: Uint8Array, size: number, file: string): number {
  const text = Buffer.from(start.subarray(0, 64)).toString("latin1");
  if (size === 0) throw new InputError("is empty (0 bytes), not a FlatGeobuf file", { file });
  if (!text.startsWith("fgb")) throw new InputError(`is not a FlatGeobuf file${formatHint(text, file)}`, { file });
  if (size < PREAMBLE_BYTES) throw truncated(file, "it ends before its header");
  if (start[3] !== 3) throw new InputError(`is FlatGeobuf version ${start[3]}; only version 3 is read`, { file });
  const length = new DataView(start.buffer, start.byteOffset).getUint32(8, true);
  if (length < 8 || length > HEADER_MAX_BUFFER_SIZE) throw damaged(file, `its header claims ${length} bytes`);
  if (PREAMBLE_BYTES + length > size) throw truncated(file, "it ends inside its header");
  return PREAMBLE_BYTES + length;
}

function formatHint(start: string, file: string): string {
  const text = start.replace(/^\xef\xbb\xbf/, "").trimStart();
  if (/\.(km[lz]|gpx|gml|osm|pbf|dxf|xlsx?|ods|(geo)?parquet|topojson)$/i.test(file)) {
    return ", and its format is not read: convert it to GeoJSON, CSV, Shapefile or GeoPackage";
  }
  if (text.startsWith("<")) return ": it looks like XML or HTML, perhaps a saved error page";
  if (text.startsWith("{")) return ": it looks like JSON. If it is GeoJSON, name it .geojson";
  if (text.startsWith("version https://git-lfs")) return ": it is a Git LFS pointer";
  if (text.startsWith("PK") || text.startsWith("\x1f\x8b")) return ": it is compressed, so unpack it";
  return "";
}

/** `bytes` is the header without its length prefix. */
export function parseHeader(bytes: Uint8Array, file: string): FileHeader {
  const buffer = new ByteBuffer(bytes);
  const root = buffer.readUint32(0);
  const vtable = root - buffer.readInt32(root);
  if (!(root >= 4 && root < bytes.length && vtable >= 0 && vtable < bytes.length)) {
    throw damaged(file, "its header cannot be read");
  }
  const header = Header.getRootAsHeader(buffer);
  const typeCode = header.geometryType();
  const count = Number(header.featuresCount());
  const nodeSize = count > 0 ? header.indexNodeSize() : 0;
  if (!(typeCode < GEOMETRY_TYPES.length)) throw damaged(file, `its geometry type ${typeCode} is not known`);
  if (nodeSize === 1) throw damaged(file, "its index has nodes of one entry");
  const schema: Schema = {
    columns: columnsOf(header, bytes.length, file),
    geometryType: GEOMETRY_TYPES[typeCode],
    hasZ: header.hasZ(),
    hasM: header.hasM(),
    crs: crsNames(header),
    envelope: declaredEnvelope(header),
    count,
  };
  return { schema, typeCode, count, nodeSize };
}

function columnsOf(header: Header, headerBytes: number, file: string): Column[] {
  const length = header.columnsLength();
  if (length < 0 || length > Math.min(MAX_COLUMNS, headerBytes / 4)) throw damaged(file, `it claims ${length} columns`);
  let nameBytes = 0;
  return Array.from({ length }, (_, index) => {
    const column = header.columns(index);
    const name = column?.name();
    const type = COLUMN_TYPES[column?.type() ?? -1];
    nameBytes += name?.length ?? 0;
    if (typeof name !== "string" || !type || nameBytes > headerBytes) {
      throw damaged(file, `column ${index + 1} cannot be read`);
    }
    return { name, type };
  });
}

/** The format specifies that a code with no authority is an EPSG code. */
function crsNames(header: Header): string[] {
  const crs = header.crs();
  if (!crs) return [];
  const code = crs.code() || crs.codeString();
  return [code ? `${crs.org() || "EPSG"}:${code}` : "", crs.wkt() ?? ""].filter((name) => name.trim() !== "");
}

function declaredEnvelope(header: Header): Envelope | undefined {
  if (header.envelopeLength() !== 4) return undefined;
  const box = [0, 1, 2, 3].map((index) => header.envelope(index)) as Envelope;
  return box.every(Number.isFinite) && !isEmptyEnvelope(box) ? box : undefined;
}
