import { buffer } from "node:stream/consumers";
import { writeFlatGeobuf } from "../../core/sources/flatgeobuf/write/writer.ts";
import { readGeoJsonFeature } from "../../core/sources/geojson-feature.ts";
import { SchemaInferrer } from "../../core/sources/infer-schema.ts";

/**
 * The bytes of a FlatGeobuf file of GeoJSON features (a list, a collection, or bare geometries).
 * Options: `crs` (EPSG:4326; `null` for none), `index` (true), `keepOrder` (true), `columns` (inferred), `memory`.
 */
export async function flatGeobuf(features, options = {}) {
  const { crs = "EPSG:4326", keepOrder = true, columns, ...settings } = options;
  const loose = (features.features ?? features).map((feature) => readGeoJsonFeature(feature));
  const survey = new SchemaInferrer(columns);
  loose.forEach((feature) => survey.add(feature));
  const { schema, rowOf } = survey.finish(crs === null ? [] : [crs].flat());
  return new Uint8Array(await buffer(writeFlatGeobuf(schema, [loose.map(rowOf)], { keepOrder, ...settings })));
}
