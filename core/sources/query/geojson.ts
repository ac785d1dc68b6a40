// Converts the features of a query's result to GeoJSON.
import { parseExactJson } from "../../base/exact-json.ts";
import type { Column, Value } from "../../filter/expression.ts";
import { toGeoJson, type GeoJsonGeometry } from "../../geometry/geojson.ts";
import type { FeatureId } from "../row.ts";
import type { Feature } from "../source.ts";

export interface GeoJsonFeature {
  type: "Feature";
  id: FeatureId;
  geometry: GeoJsonGeometry | null;
  /** An integer is a `bigint` only where a `number` would round it. Times are ISO 8601 text. */
  properties: Record<string, unknown>;
}

export function geoJsonFeature(feature: Feature, columns: readonly Column[]): GeoJsonFeature {
  const geometry = feature.geometry();
  return {
    type: "Feature",
    id: feature.id(),
    geometry: geometry && toGeoJson(geometry),
    properties: Object.fromEntries(
      columns.map((column, at) => [column.name, propertyValue(feature.value(at), column)]),
    ),
  };
}

/** Parses the value of a JSON column. Returns its text if that is not valid JSON, and any other value unchanged. */
export function propertyValue(value: Value, { type }: Column): unknown {
  if (type !== "json" || typeof value !== "string") return value;
  try {
    return parseExactJson(value);
  } catch {
    return value;
  }
}
