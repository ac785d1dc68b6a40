// Buffers and Boolean operations on polygons, for the geometry functions of filters and styles. Clipper2 does the work,
// on coordinates that are rounded to an integer grid over the operands.
import type { Path64, Paths64, PolyPath64 } from "clipper2-ts";
import { clipper } from "../base/lazy-libraries.ts";
import { polygonOf } from "./build.ts";
import { envelopeOf, growEnvelope, type Envelope } from "./envelope.ts";
import { runsOf, simpleParts, type Geometry, type Polygon } from "./geometry.ts";
import { dimensionOf, signedRingArea } from "./measures.ts";

/** The most grid steps across the operands. Products of such coordinates are still exact in a double. */
const GRID_STEPS = 2 ** 25;
/** A closed triangle has four vertices. */
const MIN_RING_VERTICES = 4;

interface Grid {
  readonly x: number;
  readonly y: number;
  readonly scale: number;
}

export type Overlay = "Intersection" | "Union" | "Difference" | "Xor";

/** Returns the area within a distance of the geometry, or null if it is empty. A negative distance shrinks polygons. */
export function bufferOf(geometry: Geometry, distance: number, quadrantSegments: number = 8): Geometry | null {
  const grid = gridOver(growEnvelope(envelopeOf(geometry), Math.max(0, distance)));
  if (!grid) return null;
  const { Clipper, ClipperOffset, EndType, JoinType } = clipper();
  const gridDistance = Math.max(-GRID_STEPS, distance * grid.scale);
  const sagitta = Math.abs(gridDistance) * (1 - Math.cos(Math.PI / 4 / Math.max(1, Math.min(64, quadrantSegments))));
  const offset = new ClipperOffset(2, sagitta);
  offset.addPaths(ringsOn(grid, geometry), JoinType.Round, EndType.Polygon);
  if (distance > 0) offset.addPaths(openPathsOn(grid, geometry), JoinType.Round, EndType.Round);
  const paths: Paths64 = [];
  offset.execute(gridDistance, paths);
  // Clipper makes two vertices at every corner, however blunt. Without simplifying, each nested buffer would double the
  // number of vertices.
  const simplified = Clipper.simplifyPaths(paths, Math.max(1, sagitta / 4), true);
  return combine(
    "Union",
    simplified.filter(({ length }) => length >= 3),
    [],
    grid,
  );
}

/** Combines the polygons of two geometries, and ignores their points and lines. Returns null if the result is empty. */
export function overlayPolygons(operation: Overlay, a: Geometry, b: Geometry): Geometry | null {
  const grid = gridOver(envelopeOf(b, envelopeOf(a)));
  return grid ? combine(operation, ringsOn(grid, a), ringsOn(grid, b), grid) : null;
}

function combine(operation: Overlay, a: Paths64, b: Paths64, grid: Grid): Geometry | null {
  const { booleanOpWithPolyTree, ClipType, FillRule, PolyTree64 } = clipper();
  const tree = new PolyTree64();
  booleanOpWithPolyTree(ClipType[operation], a, b, tree, FillRule.NonZero);
  return polygonsOf(tree, grid);
}

/** The scale is a power of two, so that round coordinates survive the trip to the grid and back. */
function gridOver([minX, minY, maxX, maxY]: Envelope): Grid | undefined {
  const scale = 2 ** Math.floor(Math.log2(GRID_STEPS / Math.max(maxX - minX, maxY - minY)));
  if (!(scale > 0 && scale < Infinity)) return undefined;
  return { x: Math.floor(minX * scale) / scale, y: Math.floor(minY * scale) / scale, scale };
}

function pathOn({ x, y, scale }: Grid, run: Float64Array): Path64 {
  const path: Path64 = [];
  for (let i = 0; i < run.length; i += 2) {
    const point = { x: Math.round((run[i] - x) * scale), y: Math.round((run[i + 1] - y) * scale) };
    const last = path.at(-1);
    if (Number.isFinite(point.x + point.y) && (point.x !== last?.x || point.y !== last.y)) path.push(point);
  }
  return path;
}

/** Returns the points, the lines, and the rings that are too small to enclose any area on the grid. */
function openPathsOn(grid: Grid, geometry: Geometry): Paths64 {
  return simpleParts(geometry).flatMap((part) => {
    const paths = runsOf(part).map((run) => pathOn(grid, run));
    if (dimensionOf(part) === 0) return paths.flat().map((point) => [point]);
    return paths.filter(({ length }) => length > 0 && (part.type !== "Polygon" || length < MIN_RING_VERTICES));
  });
}

/** Returns the rings on the grid, with shells anticlockwise and holes clockwise. */
function ringsOn(grid: Grid, geometry: Geometry): Paths64 {
  const polygons = simpleParts(geometry).filter(({ type }) => type === "Polygon");
  return polygons.flatMap((polygon) =>
    runsOf(polygon).flatMap((ring, index) => {
      const path = pathOn(grid, ring);
      if (path.length < MIN_RING_VERTICES) return [];
      return [signedRingArea(ring) > 0 === (index === 0) ? path : path.reverse()];
    }),
  );
}

function polygonsOf(tree: PolyPath64, grid: Grid): Geometry | null {
  const childrenOf = (node: PolyPath64): PolyPath64[] => Array.from({ length: node.count }, (_, at) => node.child(at));
  const ringOf = ({ polygon }: PolyPath64): number[] =>
    [...polygon!, polygon![0]].flatMap(({ x, y }) => [grid.x + x / grid.scale, grid.y + y / grid.scale]);
  const collect = (outside: PolyPath64): Polygon[] =>
    childrenOf(outside).flatMap((shell) => {
      const holes = childrenOf(shell);
      return [polygonOf([shell, ...holes].map(ringOf)), ...holes.flatMap(collect)];
    });
  const parts = collect(tree);
  return parts.length > 1 ? { type: "MultiPolygon", parts } : (parts[0] ?? null);
}
