// The public entry point `tilepress/geometry`: functions on GeoJSON geometries. docs/geometry.md describes them.

export type { GeoJsonGeometry } from "../geometry/geojson.ts";
export { assemble, type AssembleOptions, type Assembly } from "./assemble.ts";
export { clip } from "./clip.ts";
export { geodesicDistance, resolution, type Resolution } from "./geodesic.ts";
export type { AssemblyProblem } from "./isolines/problems.ts";
export { pack, unpack } from "./packing.ts";
export { contains, envelope, intersects, smallestPolygonAt } from "./predicates.ts";
export { resample } from "./resample.ts";
export { simplify } from "./simplify.ts";
export { outOfRange, transform, transformEnvelope } from "./transform.ts";
