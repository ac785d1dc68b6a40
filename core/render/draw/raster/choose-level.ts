// Chooses the level of a raster (its full resolution or an overview) to draw a view from. The choice depends on the
// view's CRS and resolution but never on its position, so that adjacent tiles are drawn from the same cells.

import { LRUCache } from "lru-cache";
import { remember } from "../../../base/remember.ts";
import { sameCoordinates, WGS84 } from "../../../crs/crs.ts";
import { definitionOf } from "../../../crs/projection.ts";
import { createTransform, transformToBoxes } from "../../../crs/transform.ts";
import { envelopesIntersect, intersectionOfEnvelopes, type Envelope } from "../../../geometry/envelope.ts";
import { computedOverview } from "../../../sources/raster/computed-overview.ts";
import type { Level, RasterSource } from "../../../sources/raster/raster.ts";
import type { View } from "../../view.ts";
import { fromCells, toCells, type ReferencedRaster } from "./cells.ts";

/** The derivatives of a cell's position by the map's coordinates: column by x, column by y, row by x and row by y. */
type Jacobian = readonly [number, number, number, number];

type PixelGrid = Pick<View, "crs" | "resolutionX" | "resolutionY">;

/** The Jacobian is sampled on a grid of this many points a side. */
const PROBES = 7;
/** Lets an overview whose size was rounded still serve the zoom that it was made for. */
const TOLERANCE = 1.02;
/** If a pixel maps to a long, thin area of the raster, its long side should span at most this many cells. */
const MAX_SPAN_RATIO = 2;

/** Keyed by the source, which a request's copy of a layer shares with the original. A miss reads no cells. */
const jacobianCache = new WeakMap<RasterSource, LRUCache<string, Promise<Jacobian[]>>>();

/**
 * Returns the smallest level that is at least as fine as the pixels. If the file has no overview within a factor of two
 * of that resolution, one is computed by `method`.
 */
export async function chooseLevel(
  raster: ReferencedRaster,
  grid: PixelGrid,
  method: "average" | "pick",
): Promise<Level> {
  const { levels } = raster.source;
  const span = (await cellsPerPixel(raster, grid)) * TOLERANCE;
  let level = levels.findLast(({ scaleX }) => scaleX <= span) ?? levels[0];
  while (level.scaleX * 2 <= span && level.width * level.height > 1) level = computedOverview(level, method);
  return level;
}

/** Returns the number of full-resolution cells that a pixel spans, as the median over the raster. */
export async function cellsPerPixel(
  raster: ReferencedRaster,
  { crs, resolutionX, resolutionY }: PixelGrid,
): Promise<number> {
  const cache = jacobianCache.get(raster.source) ?? new LRUCache({ max: 16 });
  jacobianCache.set(raster.source, cache);
  const jacobians = await remember(cache, `${raster.crs.id} ${crs.id}`, () => sampleJacobians(raster, crs));
  const spans = jacobians.map(([a, b, c, d]) => {
    const sides = [Math.hypot(a * resolutionX, b * resolutionY), Math.hypot(c * resolutionX, d * resolutionY)];
    return Math.max(Math.min(...sides), Math.max(...sides) / MAX_SPAN_RATIO);
  });
  return spans.sort((a, b) => a - b)[spans.length >> 1] ?? 1;
}

/** Samples the whole raster or, for a local CRS, the part of the raster inside that CRS's area of use. */
async function sampleJacobians({ source, crs }: ReferencedRaster, target: View["crs"]): Promise<Jacobian[]> {
  const { transform, envelope, levels } = source;
  const toMap = await createTransform(crs, target);
  const point = new Float64Array(2);
  const step = 1 / 16;

  function jacobianAt(x: number, y: number): Jacobian[] {
    const [column, row] = toCells(Float64Array.of(x, y), transform, levels[0]);
    const [here, across, down] = [
      [column, row],
      [column + step, row],
      [column, row + step],
    ].map((cell) => (toMap(...fromCells(transform, cell[0], cell[1]), point) ? [point[0], point[1]] : [NaN, NaN]));
    const [xAcross, yAcross, xDown, yDown] = [...across, ...down].map((value, at) => (value - here[at % 2]) / step);
    const area = xAcross * yDown - xDown * yAcross;
    return Math.abs(area) > 0 ? [[yDown / area, -xDown / area, -yAcross / area, xAcross / area]] : [];
  }

  function jacobiansIn([west, south, east, north]: Readonly<Envelope>): Jacobian[] {
    const fractions = Array.from({ length: PROBES }, (_, index) => (index + 0.5) / PROBES);
    return fractions.flatMap((up) =>
      fractions.flatMap((along) => jacobianAt(west + (east - west) * along, south + (north - south) * up)),
    );
  }

  const { area } = definitionOf(target);
  const isLocal = area && !sameCoordinates(crs, target) && !target.wellKnown;
  const areaOfUse = isLocal
    ? (await transformToBoxes(area, WGS84, crs)).find((box) => envelopesIntersect(box, envelope))
    : undefined;
  const jacobians = areaOfUse ? jacobiansIn(intersectionOfEnvelopes(areaOfUse, envelope)) : [];
  return jacobians.length > 0 ? jacobians : jacobiansIn(envelope);
}
