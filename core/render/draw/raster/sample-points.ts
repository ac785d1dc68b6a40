// Locates the pixels of an image in a level of a raster, by transforming each pixel's centre to the raster's CRS.

import type { Level, Window } from "../../../sources/raster/raster.ts";
import { sourcePositions } from "../../transform/inverse.ts";
import { partOfView, type View } from "../../view.ts";
import { columnsAroundWorld, toCells, type ReferencedRaster } from "./cells.ts";
import { MAX_SPAN, type SamplePoints } from "./resample.ts";

/** Locates the pixels of `part` of a view. With `withSpans`, it also measures how many cells each pixel spans. */
export function locatePixels(
  raster: ReferencedRaster,
  level: Level,
  view: View,
  part: Window,
  withSpans: boolean,
): SamplePoints {
  const { source, crs } = raster;
  const { left, top, width, height } = part;
  const extra = withSpans ? 1 : 0;
  const positions = sourcePositions(partOfView(view, left, top, width + extra, height + extra), crs, source.envelope);
  const cells = toCells(positions, source.transform, level);
  if (!withSpans) return { width, height, cells };

  // A pixel's span is measured to its neighbours on the right and below, so `cells` has an extra column and row. The
  // loop also compacts `cells` in place to remove them.
  const spans = new Float32Array(width * height * 2);
  const period = columnsAroundWorld(raster, level);
  const below = (width + 1) * 2;
  for (let y = 0, to = 0; y < height; y++) {
    for (let from = y * below, end = to + width * 2; to < end; from += 2, to += 2) {
      const column = cells[from];
      const row = cells[from + 1];
      spans[to] = spanOf(shortWay(cells[from + 2] - column, period), shortWay(cells[from + below] - column, period));
      spans[to + 1] = spanOf(cells[from + 3] - row, cells[from + below + 1] - row);
      cells[to] = column;
      cells[to + 1] = row;
    }
  }
  return { width, height, cells: cells.subarray(0, spans.length), spans };
}

/** Measures a difference in columns the shorter way around the world. */
function shortWay(columns: number, period: number): number {
  return Math.abs(columns) * 2 > period ? period - Math.abs(columns) : columns;
}

function spanOf(across: number, down: number): number {
  const square = across * across + down * down;
  return square > 1 ? Math.min(MAX_SPAN, Math.sqrt(square)) : 1;
}
