// Converts between a raster's CRS and its cells. A cell is a pixel of the raster, as opposed to a pixel of the image
// that is drawn. A level is the raster's full resolution or one of its overviews.

import type { Crs } from "../../../crs/crs.ts";
import { definitionOf } from "../../../crs/projection.ts";
import type { GeoTransform, Level, RasterSource } from "../../../sources/raster/raster.ts";

/** A raster and its CRS, which comes from the file or from the layer. */
export interface ReferencedRaster {
  readonly source: RasterSource;
  readonly crs: Crs;
}

/** Converts pairs of x and y to columns and rows of a level, in place. The corners of cells are at whole numbers. */
export function toCells(positions: Float64Array, transform: GeoTransform, { scaleX, scaleY }: Level): Float64Array {
  const [west, xAcross, xDown, north, yAcross, yDown] = transform;
  const area = xAcross * yDown - xDown * yAcross;
  const [a, b, c, d] = [
    yDown / area / scaleX,
    -xDown / area / scaleX,
    -yAcross / area / scaleY,
    xAcross / area / scaleY,
  ];
  for (let at = 0; at < positions.length; at += 2) {
    const x = positions[at] - west;
    const y = positions[at + 1] - north;
    positions[at] = a * x + b * y;
    positions[at + 1] = c * x + d * y;
  }
  return positions;
}

/** Converts a column and row of the full resolution to x and y in the raster's CRS. */
export function fromCells(
  [west, xAcross, xDown, north, yAcross, yDown]: GeoTransform,
  column: number,
  row: number,
): [number, number] {
  return [west + column * xAcross + row * xDown, north + column * yAcross + row * yDown];
}

/** Returns how many columns of a level span 360°, or Infinity unless the raster spans over half of the world. */
export function columnsAroundWorld({ source, crs }: ReferencedRaster, level: Level): number {
  const [, xAcross, xDown, , yAcross] = source.transform;
  const { worldWidth } = definitionOf(crs).projection;
  if (worldWidth === undefined || xDown !== 0 || yAcross !== 0) return Infinity;
  const columns = worldWidth / Math.abs(xAcross);
  return source.levels[0].width * 2 > columns
    ? Math.max(1, Math.ceil(Math.round(columns) / level.scaleX - 1e-6))
    : Infinity;
}
