import { formatJson } from "../../../core/base/exact-json.ts";
import { resolveCrs } from "../../../core/crs/lookup.ts";
import { simpleParts, type Geometry } from "../../../core/geometry/geometry.ts";
import { formatWkt } from "../../../core/geometry/wkt.ts";
import { geoJsonFeature } from "../../../core/sources/query/geojson.ts";
import type { QueryResult } from "../../../core/sources/query/result.ts";
import { idColumnOf } from "../../../core/sources/row.ts";
import type { Feature } from "../../../core/sources/source.ts";
import type { Grid } from "../table.ts";
import { counted, printable } from "../terminal.ts";

/** A FeatureCollection with a feature on each line. */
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

/** Coordinates that are not in WGS 84 say so, as GDAL has them do. */
async function crsMember(names: readonly string[]): Promise<string> {
  const crs = await resolveCrs(names).catch(() => undefined);
  if (names.length === 0 || crs?.wellKnown === "wgs84") return "";
  const name = (crs?.id ?? names[0]).replace(/^EPSG:/, "urn:ogc:def:crs:EPSG::");
  return `"crs":${JSON.stringify({ type: "name", properties: { name } })},`;
}

/** With `withGeometry`, the last column is the geometry: whole as WKT, or in brief for a reader. */
export function gridOf({ schema, batches }: QueryResult, form: "whole" | "brief", withGeometry: boolean): Grid {
  const { columns } = schema;
  // A reader needs the ids to edit by, but in a file they would pass for a column.
  const withId = form === "brief" && withGeometry && idColumnOf(columns) < 0;
  const format = form === "whole" ? formatWkt : briefly;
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

function briefly(geometry: Geometry): string {
  const vertices = simpleParts(geometry).reduce((sum, { xy }) => sum + xy.length / 2, 0);
  return vertices <= 1 ? formatWkt(geometry) : `${geometry.type.toUpperCase()} of ${counted(vertices, "point")}`;
}
