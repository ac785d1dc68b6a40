// Projects a feature's geometry into label space, as the points, lines and polygons that its labels are placed on.
import { clipArea, clipLine } from "../../../geometry/clip.ts";
import { envelopeContains, type Envelope } from "../../../geometry/envelope.ts";
import { simpleParts, type Geometry } from "../../../geometry/geometry.ts";
import { Shapes, type Path } from "../../../geometry/path.ts";
import type { Projector } from "../../transform/projection.ts";
import type { Labeller } from "../labeller.ts";
import type { LabelRequest } from "../request.ts";
import { toLabelSpace, type LabelSpace } from "../space.ts";
import { MeasuredLine } from "./measured-line.ts";
import { MeasuredPolygon, momentsOf } from "./measured-polygon.ts";

export interface LabelGeometry {
  readonly points: readonly (readonly [number, number])[];
  readonly lines: readonly MeasuredLine[];
  readonly polygons: readonly MeasuredPolygon[];
}

const NO_GEOMETRY: LabelGeometry = { points: [], lines: [], polygons: [] };
/** A geometry with this many vertices usually lies in many tiles, so its projection is cached. */
const MIN_CACHED_VERTICES = 2000;
const MAX_CACHED_PER_GEOMETRY = 4;
/** A line or polygon that is under this many pixels in both width and height gets no label that has to fit on it. */
export const MIN_FEATURE_SIZE: number = 2;

const shapes = new Shapes();
/** Memoises the projection of a large geometry for each `keyOf`. A geometry is immutable, so no entry can go stale. */
const projectedGeometries = new WeakMap<Geometry, Map<string, LabelGeometry>>();

/** Whether a feature within these bounds is too small for a label that has to fit on it. */
export function isTooSmall({ limits }: Labeller, bounds: Readonly<Envelope>): boolean {
  return limits.mustFit && bounds[2] - bounds[0] < MIN_FEATURE_SIZE / 2 && bounds[3] - bounds[1] < MIN_FEATURE_SIZE / 2;
}

/** Projects a request's whole geometry into label space. For a label along a line, polygons become their rings. */
export function projectForLabel(request: LabelRequest, space: LabelSpace): LabelGeometry {
  const geometry = projectWhole(request, space);
  return request.labeller.alongLine ? withRingsAsLines(geometry) : geometry;
}

function projectWhole({ labeller, geometry, projector, x, y }: LabelRequest, space: LabelSpace): LabelGeometry {
  if (labeller.isPointLayer) return { ...NO_GEOMETRY, points: [[x, y]] };
  const whole = geometry();
  if (!whole) return NO_GEOMETRY;
  const key = space.view.seamless ? keyOf(whole, projector, space) : undefined;
  const known = key && projectedGeometries.get(whole)?.get(key);
  if (known) return known;

  projector.project(whole, shapes.clear());
  const result = {
    points: runsInLabelSpace(shapes.points, space).flatMap(pairsOf),
    lines: runsInLabelSpace(shapes.lines, space).flatMap((xy) => measuredLineOf(xy, 0)),
    polygons: polygonsInLabelSpace(shapes.polygons, space),
  };
  if (key) {
    const kept = projectedGeometries.get(whole) ?? new Map<string, LabelGeometry>();
    if (kept.size === MAX_CACHED_PER_GEOMETRY) kept.clear();
    projectedGeometries.set(whole, kept.set(key, result));
  }
  return result;
}

/**
 * Returns the cache key of a large geometry's projection, or undefined for a small geometry. The position of the first
 * vertex tells the copies of the world apart.
 */
function keyOf(geometry: Geometry, projector: Projector, space: LabelSpace): string | undefined {
  const parts = simpleParts(geometry);
  if (parts.reduce((count, { xy }) => count + xy.length / 2, 0) < MIN_CACHED_VERTICES) return undefined;
  projector.project({ type: "Point", xy: parts[0].xy.subarray(0, 2) }, shapes.clear());
  const [first] = runsInLabelSpace(shapes.points, space);
  return first && `${space.view.crs.id} ${space.view.resolutionX} ${first[0]} ${first[1]}`;
}

/** Returns the part of a geometry that an image shows. */
export function clipToFrame({ points, lines, polygons }: LabelGeometry, frame: Envelope): LabelGeometry {
  return {
    points: points.filter(([x, y]) => envelopeContains(frame, [x, y, x, y])),
    lines: lines.flatMap(({ xy, outside }) =>
      clipLine(xy, frame).flatMap((part) => measuredLineOf(new Float64Array(part), outside)),
    ),
    polygons: polygons.flatMap((polygon) => {
      const visible = envelopeContains(frame, polygon.box)
        ? polygon
        : new MeasuredPolygon(polygon.rings.map((ring) => new Float64Array(clipArea(ring, frame))));
      return visible.rings[0].length > 0 ? visible : [];
    }),
  };
}

/** Replaces each polygon with its rings. */
function withRingsAsLines(geometry: LabelGeometry): LabelGeometry {
  if (geometry.polygons.length === 0) return geometry;
  const outsideOf = (ring: Float64Array, index: number): number =>
    momentsOf(ring, ring[0], ring[1])[0] > 0 === (index === 0) ? 1 : -1;
  const rings = geometry.polygons.flatMap((polygon) =>
    polygon.rings.flatMap((ring, index) => measuredLineOf(ring, outsideOf(ring, index))),
  );
  return { points: geometry.points, lines: [...geometry.lines, ...rings], polygons: [] };
}

/** Copies each line or ring of a path into label space. */
export function runsInLabelSpace(path: Path, space: LabelSpace): Float64Array[] {
  const runs: Float64Array[] = [];
  for (let run = 0; run < path.runs; run++) {
    const xy = path.xy.slice(path.start(run) * 2, path.ends[run] * 2);
    for (let i = 0; i < xy.length; i++) xy[i] = toLabelSpace(xy[i], i % 2 === 0 ? space.x : space.y);
    runs.push(xy);
  }
  return runs;
}

export function polygonsInLabelSpace(polygons: Path, space: LabelSpace): MeasuredPolygon[] {
  const groups: Float64Array[][] = [];
  for (const [run, ring] of runsInLabelSpace(polygons, space).entries()) {
    if (polygons.holes[run]) groups.at(-1)?.push(ring);
    else groups.push([ring]);
  }
  return groups.map((rings) => new MeasuredPolygon(rings));
}

/** Returns one line, or none if the line has no length. */
function measuredLineOf(xy: Float64Array, outside: number): MeasuredLine[] {
  const line = xy.length >= 4 ? new MeasuredLine(xy, outside) : undefined;
  return line && line.length > 0 ? [line] : [];
}

function pairsOf(xy: Float64Array): [number, number][] {
  return Array.from({ length: xy.length / 2 }, (_, i) => [xy[i * 2], xy[i * 2 + 1]]);
}
