// Reads every field of a FlatGeobuf header, so that a copy or an edit can write it again. header.ts reads only what a
// scan needs.
import { ByteBuffer } from "flatbuffers";
import type { Column as StoredColumn } from "flatgeobuf/lib/mjs/flat-geobuf/column.js";
import type { Crs as StoredCrs } from "flatgeobuf/lib/mjs/flat-geobuf/crs.js";
import { Header } from "flatgeobuf/lib/mjs/flat-geobuf/header.js";
import { COLUMN_TYPES } from "./header.ts";
import type { ColumnTable, CrsTable, HeaderTable } from "./write/header.ts";

/** `bytes` is the header with its length prefix, and must already have passed `parseHeader`. */
export function readHeaderTable(bytes: Uint8Array): HeaderTable {
  const header = Header.getSizePrefixedRootAsHeader(new ByteBuffer(bytes));
  const crs = header.crs();
  return {
    ...textsOf(header),
    name: header.name() ?? undefined,
    geometryType: header.geometryType(),
    hasZ: header.hasZ(),
    hasM: header.hasM(),
    hasT: header.hasT(),
    hasTm: header.hasTm(),
    columns: Array.from({ length: header.columnsLength() }, (_, at) => columnOf(header.columns(at) as StoredColumn)),
    crs: crs ? crsOf(crs) : undefined,
  };
}

function textsOf(table: Header | StoredColumn): Pick<HeaderTable, "title" | "description" | "metadata"> {
  return {
    title: table.title() ?? undefined,
    description: table.description() ?? undefined,
    metadata: table.metadata() ?? undefined,
  };
}

function columnOf(column: StoredColumn): ColumnTable {
  return {
    ...textsOf(column),
    name: column.name() as string,
    type: COLUMN_TYPES[column.type()],
    width: column.width(),
    precision: column.precision(),
    scale: column.scale(),
    nullable: column.nullable(),
    unique: column.unique(),
    primaryKey: column.primaryKey(),
  };
}

function crsOf(crs: StoredCrs): CrsTable {
  return {
    org: crs.org() ?? undefined,
    code: crs.code(),
    name: crs.name() ?? undefined,
    description: crs.description() ?? undefined,
    wkt: crs.wkt() ?? undefined,
    codeString: crs.codeString() ?? undefined,
  };
}
