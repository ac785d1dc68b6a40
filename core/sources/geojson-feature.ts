// Reads features and the CRS from parsed GeoJSON. Files, features in memory and edits all use it.
import { InputError } from "../base/errors.ts";
import { fromGeoJson } from "../geometry/geojson.ts";
import type { UntypedFeature } from "./infer-schema.ts";

/** Reads a GeoJSON feature, or a bare geometry. */
export function readGeoJsonFeature(json: unknown): UntypedFeature {
  if (!isObject(json)) throw new InputError("a feature is not a JSON object");
  if (json.type === "Topology") throw new InputError("is TopoJSON, not GeoJSON");
  if (json.type !== "Feature" && !("geometry" in json)) {
    if (json.type === undefined) throw new InputError('is not GeoJSON: an object has neither "type" nor "geometry"');
    return { geometry: fromGeoJson(json), properties: {} };
  }
  const geometry = json.geometry === null || json.geometry === undefined ? null : fromGeoJson(json.geometry);
  // PHP writes an empty object as an empty list.
  const isBlank = Array.isArray(json.properties) && json.properties.length === 0;
  const properties = isBlank ? {} : (json.properties ?? {});
  if (!isObject(properties)) throw new InputError("a feature's properties are not a JSON object");
  return { id: json.id ?? undefined, geometry, properties };
}

/** Returns the members of a FeatureCollection or of a list. Anything else is returned as a list of one. */
export function featuresIn(json: unknown): unknown[] {
  if (Array.isArray(json)) return json;
  if (!isObject(json) || !(json.type === "FeatureCollection" || "features" in json)) return [json];
  if (!Array.isArray(json.features)) throw new InputError('a FeatureCollection has no list of "features"');
  return json.features;
}

/** RFC 7946 allows only WGS 84, but programs still write the `crs` member of the 2008 specification. */
export function crsOfGeoJson(json: unknown): string[] {
  const crs = isObject(json) ? json.crs : undefined;
  if (typeof crs === "string") return [crs];
  if (!isObject(crs)) return [];
  const { name, code } = isObject(crs.properties) ? crs.properties : crs;
  if (typeof name === "string") return [name];
  if (typeof code === "number" || typeof code === "string") return [`EPSG:${code}`];
  throw new InputError('its "crs" has no name: a link to a definition is not followed');
}

export function isObject(json: unknown): json is Record<string, unknown> {
  return typeof json === "object" && json !== null && !Array.isArray(json);
}
