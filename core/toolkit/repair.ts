import { envelopeOf } from "../geometry/envelope.ts";
import { runsOf, simpleParts, type Geometry } from "../geometry/geometry.ts";
import { collectionOf, polygonsAs } from "./outlines.ts";
import { intersectRegions, orientedRings } from "./planar/intersection.ts";

/** Rebuilds polygons whose rings cross after simplifying or resampling. Valid polygons are returned unchanged. */
export function repairPolygons(geometry: Geometry | null): Geometry | null {
  if (geometry?.type === "GeometryCollection") return collectionOf(geometry.parts.map(repairPolygons));
  if (geometry?.type !== "Polygon" && geometry?.type !== "MultiPolygon") return geometry;
  const parts = intersectRegions(orientedRings(geometry));
  const rebuilt = polygonsAs(geometry.type, parts);
  return rebuilt && ringSignature(rebuilt) === ringSignature(geometry) ? geometry : rebuilt;
}

/** Returns a text that is equal for polygons with the same rings, regardless of their start and direction. */
function ringSignature(geometry: Geometry): string {
  const polygons = simpleParts(geometry).map((polygon) => {
    const [shell, ...holes] = runsOf(polygon).map((xy) => `${xy.length} ${envelopeOf({ type: "Polygon", xy })}`);
    return [shell, ...holes.sort()].join(";");
  });
  return polygons.sort().join("|");
}
