import { LRUCache } from "lru-cache";
import { remember } from "../../../base/remember.ts";
import { sameCoordinates, WGS84 } from "../../../crs/crs.ts";
import { definitionOf } from "../../../crs/projection.ts";
import { overlapOf } from "../../../crs/sampling.ts";
import { createTransform, transformToBoxes } from "../../../crs/transform.ts";
import { envelopesMeet, type Envelope } from "../../../geometry/envelope.ts";
import { computedOverview } from "../../../sources/raster/computed-overview.ts";
import type { Level, RasterSource } from "../../../sources/raster/raster.ts";
import type { View } from "../../view.ts";
import { fromCells, toCells, type ReferencedRaster } from "./cells.ts";

/** How one unit of a map east and north moves through a raster: columns for each, then rows for each. */
type Jacobian = readonly [number, number, number, number];

type PixelGrid = Pick<View, "crs" | "resolutionX" | "resolutionY">;

const PROBES = 7;
/** An overview whose size was rounded still serves the zoom that it was made for. */
const SLACK = 1.02;
/** Where pixels are long and thin in the raster, the most cells that their long side should span. */
const MAX_SPAN_RATIO = 2;

const known = new WeakMap<RasterSource, LRUCache<string, Promise<Jacobian[]>>>();

/**
 * The smallest level that is as sharp as the pixels, made up if the file's own would be far too large. It follows
 * from the resolution and never from where the view is, so that neighbouring tiles are drawn from the same cells.
 */
export async function chooseLevel(
  raster: ReferencedRaster,
  grid: PixelGrid,
  method: "average" | "pick",
): Promise<Level> {
  const { levels } = raster.source;
  const span = (await cellsPerPixel(raster, grid)) * SLACK;
  let level = levels.findLast(({ scaleX }) => scaleX <= span) ?? levels[0];
  while (level.scaleX * 2 <= span && level.width * level.height > 1) level = computedOverview(level, method);
  return level;
}

/** Of the full resolution, at a typical place in the raster. */
export async function cellsPerPixel(
  raster: ReferencedRaster,
  { crs, resolutionX, resolutionY }: PixelGrid,
): Promise<number> {
  const cache = known.get(raster.source) ?? new LRUCache({ max: 16 });
  known.set(raster.source, cache);
  const jacobians = await remember(cache, `${raster.crs.id} ${crs.id}`, () => sampleJacobians(raster, crs));
  const spans = jacobians.map(([a, b, c, d]) => {
    const sides = [Math.hypot(a * resolutionX, b * resolutionY), Math.hypot(c * resolutionX, d * resolutionY)];
    return Math.max(Math.min(...sides), Math.max(...sides) / MAX_SPAN_RATIO);
  });
  return spans.sort((a, b) => a - b)[spans.length >> 1] ?? 1;
}

/** At places spread over the raster, or over the part of it for which the map's CRS is meant. */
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
    const shares = Array.from({ length: PROBES }, (_, index) => (index + 0.5) / PROBES);
    return shares.flatMap((up) =>
      shares.flatMap((along) => jacobianAt(west + (east - west) * along, south + (north - south) * up)),
    );
  }

  const { area } = definitionOf(target);
  const isLocal = area && !sameCoordinates(crs, target) && !target.wellKnown;
  const meant = isLocal
    ? (await transformToBoxes(area, WGS84, crs)).find((box) => envelopesMeet(box, envelope))
    : undefined;
  const jacobians = meant ? jacobiansIn(overlapOf(meant, envelope)) : [];
  return jacobians.length > 0 ? jacobians : jacobiansIn(envelope);
}
