// The public spatial predicates and look-ups on GeoJSON geometries.
import { pointAt } from "../geometry/build.ts";
import { envelopeOf, isEmptyEnvelope, type Envelope } from "../geometry/envelope.ts";
import type { GeoJsonGeometry } from "../geometry/geojson.ts";
import { simpleParts } from "../geometry/geometry.ts";
import { areaOf } from "../geometry/measures.ts";
import * as planar from "../geometry/predicates.ts";
import { readGeoJsonFeature } from "../sources/geojson-feature.ts";
import { readGeometry, readList, readPosition, type Feature, type Position } from "./arguments.ts";

/** Whether no point of `inner` is outside `outer`, and `inner` does not lie wholly on the boundary of `outer`. */
export function contains(outer: GeoJsonGeometry, inner: GeoJsonGeometry): boolean {
  return planar.contains(readGeometry(outer), readGeometry(inner));
}

/** Whether the geometries share a point. Touching counts. */
export function intersects(a: GeoJsonGeometry, b: GeoJsonGeometry): boolean {
  return planar.intersects(readGeometry(a), readGeometry(b));
}

/** Returns `[west, south, east, north]`, or null for an empty geometry. */
export function envelope(geometry: GeoJsonGeometry): Envelope | null {
  const box = envelopeOf(readGeometry(geometry));
  return isEmptyEnvelope(box) ? null : box;
}

/** Returns the feature or geometry with the smallest polygon that covers the position, or null. The first wins ties. */
export function smallestPolygonAt<Item extends Feature | GeoJsonGeometry>(
  items: Iterable<Item> | { type: "FeatureCollection"; features: readonly Item[] },
  position: Position,
): Item | null {
  const point = pointAt(...readPosition(position, "the position"));
  let smallest: Item | null = null;
  let minimum = Infinity;
  for (const item of readList(items)) {
    const { geometry } = readGeoJsonFeature(item);
    for (const part of geometry ? simpleParts(geometry) : []) {
      if (part.type !== "Polygon" || !planar.intersects(point, part)) continue;
      const area = areaOf(part);
      if (area < minimum) [smallest, minimum] = [item as Item, area];
    }
  }
  return smallest;
}
