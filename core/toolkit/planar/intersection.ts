// Intersects and repairs polygons through the planar graph. Unlike `overlayPolygons` in core/geometry, which rounds to
// a grid, this leaves every vertex exactly where it was.
import { runsOf, simpleParts, type Geometry, type Polygon } from "../../geometry/geometry.ts";
import { signedRingArea } from "../../geometry/measures.ts";
import { buildFaces, dissolve, windingNumbers } from "./faces.ts";
import { buildGraph } from "./graph.ts";
import { nodeRuns } from "./noding.ts";
import { concatenate, hasLength, reverseRun, type Run } from "./runs.ts";

/** Returns the rings of a geometry's polygons, each directed so that its polygon is on the left. */
export function orientedRings(geometry: Geometry): Run[] {
  const polygons = simpleParts(geometry).filter(({ type }) => type === "Polygon");
  return polygons
    .flatMap((polygon) =>
      runsOf(polygon).map((ring, index) => (signedRingArea(ring) > 0 === (index === 0) ? ring : reverseRun(ring))),
    )
    .map((ring) => concatenate([ring]))
    .filter(hasLength);
}

/**
 * Returns the area that all the regions cover, as valid polygons. A region is a list of oriented rings, whose polygons
 * may overlap. With a single region, the result is the union of its polygons.
 */
export function intersectRegions(...regions: readonly (readonly Run[])[]): Polygon[] {
  const regionOf = regions.flatMap((rings, region) => rings.map(() => region));
  const graph = buildGraph(nodeRuns(regions.flat()));
  const faces = buildFaces(graph);
  const windings = regions.map((_, region) => windingNumbers(graph, faces, (source) => regionOf[source] === region));
  const labels = faces.cycles.map((_, face) => (windings.every((winding) => winding[face] > 0) ? 0 : -1));
  return dissolve(graph, faces, labels).map(({ polygon }) => polygon);
}
