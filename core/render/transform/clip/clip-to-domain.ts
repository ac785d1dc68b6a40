// Clips a geometry to the domain of the target projection: the boxes of longitude and latitude, called lobes, on which
// that projection is continuous. Without this, a line that crosses the map's edge would be drawn right across the map.
import { wrapLongitude } from "../../../crs/dateline.ts";
import type { Domain } from "../../../crs/definition.ts";
import type { CoordinateOperation } from "../../../crs/operation.ts";
import { polygonOfRings, type Ring } from "../../../crs/rings.ts";
import { linesOf } from "../../../geometry/build.ts";
import { clipLine, clipRing } from "../../../geometry/clip.ts";
import { emptyEnvelope, envelopesIntersect, type Envelope } from "../../../geometry/envelope.ts";
import type { Lines, Polygon } from "../../../geometry/geometry.ts";
import type { Reprojection } from "../reproject/reprojection.ts";
import { toDegrees } from "./to-degrees.ts";

type Outline = Lines | Polygon;

/** Longitudes that are more than this many turns from the central meridian are taken to be errors. */
const MAX_TURNS = 3;

/**
 * Memoises `clipToDomain`, a pure function, for the last arguments of each immutable geometry. No entry can go stale.
 */
const clippedGeometries = new WeakMap<Outline, { reprojection: Reprojection; tolerance: number; parts: Outline[] }>();

/**
 * Returns the parts of a geometry in each lobe, in the target projection's degrees. `tolerance` is as in `toDegrees`.
 */
export function clipToDomain(geometry: Outline, reprojection: Reprojection, tolerance: number): Outline[] {
  const known = clippedGeometries.get(geometry);
  if (known?.reprojection === reprojection && (reprojection.fromDegrees || known.tolerance === tolerance))
    return known.parts;
  const { operation } = reprojection;
  const rings = toDegrees(geometry, reprojection, tolerance);
  if (geometry.type === "Polygon") for (const ring of rings) markSplitEdges(ring, reprojection);
  const envelope = moveToTargetDegrees(rings, operation);
  const parts: Outline[] = [];
  const first = Math.max(-MAX_TURNS, Math.ceil((envelope[0] - 180) / 360));
  const last = Math.min(MAX_TURNS, Math.floor((envelope[2] + 180) / 360));
  for (let turn = first; turn <= last; turn++) {
    const shift = -360 * turn;
    const moved =
      turn === 0
        ? rings
        : rings.map(({ xy, cuts }) => ({ xy: xy.map((value, i) => (i % 2 ? value : value + shift)), cuts }));
    for (const lobe of operation.target.domain.lobes) {
      if (!envelopesIntersect(lobe, [envelope[0] + shift, envelope[1], envelope[2] + shift, envelope[3]])) continue;
      const part =
        geometry.type === "Polygon" ? clipPolygon(moved, lobe) : clipLines(moved, lobe, operation.target.domain);
      if (part) parts.push(part);
    }
  }
  clippedGeometries.set(geometry, { reprojection, tolerance, parts });
  return parts;
}

/**
 * Marks edges along the dateline or a pole as cut edges, which are not stroked, because they only show where the data
 * was split. If the map itself ends at the dateline, they are left as they are.
 */
function markSplitEdges({ xy, cuts }: Ring, { operation: { source, target }, fromDegrees }: Reprojection): void {
  if (target.domain.hasEdges && target.centralMeridian === 0) return;
  // The inverse formulas of world projections are inaccurate at their edges.
  const nearest = 180 - (fromDegrees ? 1e-6 : 5e-3);
  const isOnDateline = (at: number): boolean => Math.abs(wrapLongitude(xy[at] + source.centralMeridian)) > nearest;
  for (let i = 2; i < xy.length; i += 2) {
    const alongDateline = Math.abs(xy[i] - xy[i - 2]) < 1 && isOnDateline(i) && isOnDateline(i - 2);
    if (alongDateline || Math.abs(xy[i + 1] + xy[i - 1]) > 179.99) cuts[i / 2] = 1;
  }
}

/** Shifts the rings in place to the target's datum and central meridian, and returns their envelope. */
function moveToTargetDegrees(rings: readonly Ring[], { toTargetDegrees }: CoordinateOperation): Envelope {
  const envelope = emptyEnvelope();
  const point = new Float64Array(2);
  for (const { xy } of rings) {
    for (let i = 0; i < xy.length; i += 2) {
      point[0] = xy[i];
      point[1] = xy[i + 1];
      toTargetDegrees(point);
      for (let axis = 0; axis < 2; axis++) {
        xy[i + axis] = point[axis];
        envelope[axis] = Math.min(envelope[axis], point[axis]);
        envelope[axis + 2] = Math.max(envelope[axis + 2], point[axis]);
      }
    }
  }
  return envelope;
}

/**
 * Whether vertices differ along an axis. A geometry that only touches a lobe leaves a part with no width or no height.
 */
function hasExtent(xy: readonly number[], axis: number): boolean {
  return xy.some((value, i) => i % 2 === axis && value !== xy[axis]);
}

function clipPolygon(rings: readonly Ring[], lobe: Readonly<Envelope>): Polygon | undefined {
  const parts = rings.map((ring) => clipRing(ring, lobe));
  const hasArea = ({ xy }: Ring): boolean => hasExtent(xy, 0) && hasExtent(xy, 1);
  return hasArea(parts[0]) ? polygonOfRings(parts.filter(hasArea)) : undefined;
}

function clipLines(lines: readonly Ring[], lobe: Readonly<Envelope>, { hasEdges }: Domain): Lines | undefined {
  // A line along the 180th meridian is clipped onto both sides. They coincide unless the map ends there, so one is
  // dropped.
  const shows = (xy: number[]): boolean =>
    hasExtent(xy, 0) || (hasExtent(xy, 1) && (hasEdges === true || xy[0] !== 180));
  const parts = lines.flatMap(({ xy }) => clipLine(xy, lobe)).filter(shows);
  return parts.length > 0 ? linesOf(parts) : undefined;
}
