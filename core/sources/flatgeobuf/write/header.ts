// Encodes a FlatGeobuf header. The `…Table` types mirror the tables of the format's FlatBuffers schema.
import { Builder } from "flatbuffers";
import { Column as StoredColumn } from "flatgeobuf/lib/mjs/flat-geobuf/column.js";
import { Crs as StoredCrs } from "flatgeobuf/lib/mjs/flat-geobuf/crs.js";
import { Header } from "flatgeobuf/lib/mjs/flat-geobuf/header.js";
import { codeOf } from "../../../crs/names.ts";
import type { Column } from "../../../filter/expression.ts";
import { isEmptyEnvelope, type Envelope } from "../../../geometry/envelope.ts";
import { COLUMN_TYPES } from "../header.ts";

interface Texts {
  readonly title?: string | undefined;
  readonly description?: string | undefined;
  readonly metadata?: string | undefined;
}

export interface ColumnTable extends Column, Texts {
  readonly width?: number;
  readonly precision?: number;
  readonly scale?: number;
  readonly nullable?: boolean;
  readonly unique?: boolean;
  readonly primaryKey?: boolean;
}

export interface CrsTable {
  readonly org?: string | undefined;
  readonly code?: number | undefined;
  readonly name?: string | undefined;
  readonly description?: string | undefined;
  readonly wkt?: string | undefined;
  readonly codeString?: string | undefined;
}

/** The fields of a header, except those that are computed from the features. */
export interface HeaderTable extends Texts {
  readonly name?: string | undefined;
  readonly geometryType: number;
  readonly hasZ?: boolean | undefined;
  readonly hasM?: boolean | undefined;
  readonly hasT?: boolean;
  readonly hasTm?: boolean;
  readonly columns: readonly ColumnTable[];
  readonly crs?: CrsTable | undefined;
}

const MAGIC = [0x66, 0x67, 0x62, 3, 0x66, 0x67, 0x62, 1];

export function crsTable(names: readonly string[]): CrsTable | undefined {
  if (names.length === 0) return undefined;
  const wkt = names.find((name) => codeOf(name) === undefined);
  const coded = names.map(codeOf).find(Boolean);
  // FlatGeobuf puts x (longitude) before y in every CRS, and GDAL recognises CRS84 best by the code EPSG:4326.
  const [org, code] = coded?.replace(/^(CRS|OGC):(CRS)?84$/, "EPSG:4326").split(":") ?? [];
  return /^\d{1,9}$/.test(code ?? "") ? { org, code: Number(code), wkt } : { org, codeString: code, wkt };
}

/** Returns the magic bytes and the header, padded to a multiple of 8 bytes. A `nodeSize` of 0 means no index. */
export function encodeHeader(header: HeaderTable, envelope: Envelope, count: number, nodeSize: number): Uint8Array {
  const builder = new Builder();
  const [name, title, description, metadata] = addStrings(builder, [
    header.name,
    header.title,
    header.description,
    header.metadata,
  ]);
  const columns = header.columns.map((column) => addColumn(builder, column));
  const columnList = Header.createColumnsVector(builder, columns);
  const crs = header.crs ? addCrs(builder, header.crs) : 0;
  const bounds = isEmptyEnvelope(envelope) ? 0 : Header.createEnvelopeVector(builder, envelope);

  Header.startHeader(builder);
  Header.addFeaturesCount(builder, BigInt(count));
  Header.addName(builder, name);
  Header.addEnvelope(builder, bounds);
  Header.addColumns(builder, columnList);
  Header.addCrs(builder, crs);
  Header.addTitle(builder, title);
  Header.addDescription(builder, description);
  Header.addMetadata(builder, metadata);
  Header.addIndexNodeSize(builder, nodeSize);
  Header.addGeometryType(builder, header.geometryType);
  Header.addHasZ(builder, header.hasZ ?? false);
  Header.addHasM(builder, header.hasM ?? false);
  Header.addHasT(builder, header.hasT ?? false);
  Header.addHasTm(builder, header.hasTm ?? false);
  Header.finishSizePrefixedHeaderBuffer(builder, Header.endHeader(builder));

  const table = builder.asUint8Array();
  const bytes = new Uint8Array(MAGIC.length + Math.ceil(table.length / 8) * 8);
  bytes.set(MAGIC);
  bytes.set(table, MAGIC.length);
  new DataView(bytes.buffer).setUint32(MAGIC.length, bytes.length - MAGIC.length - 4, true);
  return bytes;
}

function addStrings(builder: Builder, texts: readonly (string | undefined)[]): number[] {
  return texts.map((text) => (text === undefined ? 0 : builder.createString(text)));
}

function addColumn(builder: Builder, column: ColumnTable): number {
  const [name, title, description, metadata] = addStrings(builder, [
    column.name,
    column.title,
    column.description,
    column.metadata,
  ]);
  StoredColumn.startColumn(builder);
  StoredColumn.addName(builder, name);
  StoredColumn.addTitle(builder, title);
  StoredColumn.addDescription(builder, description);
  StoredColumn.addMetadata(builder, metadata);
  StoredColumn.addWidth(builder, column.width ?? -1);
  StoredColumn.addPrecision(builder, column.precision ?? -1);
  StoredColumn.addScale(builder, column.scale ?? -1);
  StoredColumn.addType(builder, COLUMN_TYPES.indexOf(column.type));
  StoredColumn.addNullable(builder, column.nullable ?? true);
  StoredColumn.addUnique(builder, column.unique ?? false);
  StoredColumn.addPrimaryKey(builder, column.primaryKey ?? false);
  return StoredColumn.endColumn(builder);
}

function addCrs(builder: Builder, crs: CrsTable): number {
  const texts = [crs.org, crs.name, crs.description, crs.wkt, crs.codeString];
  const [org, name, description, wkt, codeString] = addStrings(builder, texts);
  return StoredCrs.createCrs(builder, org, crs.code ?? 0, name, description, wkt, codeString);
}
