// Turns the features of a query into GeoJSON text, or into the rows of a table.

import { formatJson } from "../../../core/api/base.ts";
import { idColumnOf, type Feature, type QueryResult } from "../../../core/api/data.ts";
import { formatWkt, geoJsonFeature, resolveCrs, simpleParts, type Geometry } from "../../../core/api/spatial.ts";
import type { Table } from "../table.ts";
import { counted, printable } from "../terminal.ts";

/** Yields a FeatureCollection with one feature on each line. */
export async function* formatGeoJson({ schema, batches }: QueryResult): AsyncGenerator<string> {
  yield printable(`{"type":"FeatureCollection",${await crsMember(schema.crs)}"features":[`);
  let separator = "\n";
  for await (const features of batches) {
    if (features.length === 0) continue;
    const lines = features.map((feature) => formatJson(geoJsonFeature(feature, schema.columns)));
    yield printable(separator + lines.join(",\n"));
    separator = ",\n";
  }
  yield "\n]}\n";
}

/** Returns the `crs` member that GDAL writes for coordinates that are not in WGS 84, or "" if none is needed. */
async function crsMember(names: readonly string[]): Promise<string> {
  const crs = await resolveCrs(names).catch(() => undefined);
  if (names.length === 0 || crs?.wellKnown === "wgs84") return "";
  const name = (crs?.id ?? names[0]).replace(/^EPSG:/, "urn:ogc:def:crs:EPSG::");
  return `"crs":${JSON.stringify({ type: "name", properties: { name } })},`;
}

/** If `withGeometry` is set, the last column is the geometry: the whole WKT, or a brief description. */
export function tableOf({ schema, batches }: QueryResult, form: "whole" | "brief", withGeometry: boolean): Table {
  const { columns } = schema;
  // A person needs the ids to edit features by. In a CSV file they would be mistaken for a column of the data.
  const withId = form === "brief" && withGeometry && idColumnOf(columns) < 0;
  const format = form === "whole" ? formatWkt : describeBriefly;
  function cellsOf(feature: Feature): unknown[] {
    const geometry = withGeometry ? feature.geometry() : null;
    const values = columns.map((_, column) => feature.value(column));
    return [...(withId ? [feature.id()] : []), ...values, ...(withGeometry ? [geometry && format(geometry)] : [])];
  }
  async function* rows(): AsyncGenerator<unknown[][]> {
    for await (const features of batches) yield features.map(cellsOf);
  }
  const names = columns.map(({ name }) => name);
  const geometryName = names.some((name) => /^geometry$/i.test(name)) ? "WKT" : "geometry";
  return { header: [...(withId ? ["#"] : []), ...names, ...(withGeometry ? [geometryName] : [])], rows: rows() };
}

function describeBriefly(geometry: Geometry): string {
  const vertices = simpleParts(geometry).reduce((sum, { xy }) => sum + xy.length / 2, 0);
  return vertices <= 1 ? formatWkt(geometry) : `${geometry.type.toUpperCase()} of ${counted(vertices, "point")}`;
}
