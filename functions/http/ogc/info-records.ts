// Converts the features and raster cells that GetFeatureInfo found to attribute records and to GeoJSON.
import type { Crs } from "../../../core/api/base.ts";
import type { Hit } from "../../../core/api/maps.ts";
import {
  createTransform,
  propertyValue,
  toGeoJson,
  transformGeometry,
  vertexCount,
} from "../../../core/api/spatial.ts";
import { urnOf } from "./crs-urn.ts";

export interface InfoRecord {
  readonly layer: string;
  readonly id: string;
  readonly properties: Readonly<Record<string, unknown>>;
}

/** The limit for a whole response. A click on a continent must still be quick, and fit in what Lambda can send. */
const MAX_VERTICES = 50_000;

export function recordOf(hit: Hit): InfoRecord {
  const { layer, feature } = hit;
  const { columns } = hit.kind === "cell" ? hit : hit.layer.source.schema;
  const values = columns.map((column, index) => [column.name, propertyValue(feature.value(index), column)]);
  return { layer: layer.name, id: String(feature.id()), properties: Object.fromEntries(values) };
}

/** Ids have GeoServer's form, `layer.id`. A geometry that would exceed the limit on vertices is replaced by null. */
export async function geoJsonOf(hits: readonly Hit[], crs: Crs): Promise<object> {
  const features: object[] = [];
  let verticesLeft = MAX_VERTICES;
  for (const hit of hits) {
    const { layer, id, properties } = recordOf(hit);
    const own = hit.feature.geometry();
    const fits = own !== null && vertexCount(own) <= verticesLeft;
    if (fits) verticesLeft -= vertexCount(own);
    const geometry = fits ? toGeoJson(transformGeometry(own, await createTransform(hit.layer.crs, crs))) : null;
    features.push({ type: "Feature", id: `${layer}.${id}`, layer, geometry, properties });
  }
  const named = crs.wellKnown === "wgs84" ? undefined : { type: "name", properties: { name: urnOf(crs) } };
  return { type: "FeatureCollection", crs: named, features };
}
