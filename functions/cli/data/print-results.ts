// Prints the result of a query as a table, CSV or GeoJSON.

import { formatJson } from "../../../core/api/base.ts";
import {
  createSourceReader,
  runQuery,
  toSourceError,
  type AggregateQuery,
  type CapableSource,
  type Query,
} from "../../../core/api/data.ts";
import { findColumn, isGeometryName } from "../../../core/api/spatial.ts";
import { formatTable, type Table } from "../table.ts";
import { print, printable } from "../terminal.ts";
import { formatCsv } from "./csv.ts";
import { formatGeoJson, tableOf } from "./format-features.ts";

export type Format = "table" | "geojson" | "csv";

export async function printFeatures(source: CapableSource, query: Query, format: Format): Promise<void> {
  const isGeometry = (name: string): boolean =>
    isGeometryName(name) && findColumn(source.schema.columns, name) === undefined;
  const withGeometry = query.properties?.some(isGeometry) ?? true;
  try {
    const result = await runQuery(source, query);
    if (format === "geojson") return await print(formatGeoJson(result));
    await printTable(tableOf(result, format === "csv" ? "whole" : "brief", withGeometry), format);
  } catch (error) {
    throw toSourceError(error, source.name);
  }
}

/** Groups have no geometry, so for them GeoJSON is plain JSON. */
export async function printGroups(source: CapableSource, query: AggregateQuery, format: Format): Promise<void> {
  const groups = await createSourceReader(async () => source).aggregate(query);
  if (format === "geojson") return printJson(groups);
  const { columns } = source.schema;
  const keys = (query.groupBy ?? []).map((name) => columns[findColumn(columns, name) as number].name);
  const header = [...keys, ...query.aggregates];
  await printTable({ header, rows: [groups.map((group) => header.map((name) => group[name]))] }, format);
}

export function printJson(json: unknown): Promise<void> {
  return print([`${printable(formatJson(json, 2))}\n`]);
}

function printTable(table: Table, format: Format): Promise<void> {
  return print(format === "csv" ? formatCsv(table, process.stdout.isTTY) : formatTable(table));
}
