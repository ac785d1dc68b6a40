// Interpolates a raster's cells at sample points: nearest neighbour, bilinear or bicubic (Catmull-Rom). Where a pixel
// spans several cells, the filter is widened to match, which prevents aliasing.

import type { Window } from "../../../sources/raster/raster.ts";
import type { Interpolation } from "../../scene.ts";

/** A grid of positions in a level, usually one for each pixel of an image. */
export interface SamplePoints {
  readonly width: number;
  readonly height: number;
  /** The column and the row of each point. The column is NaN for a point that has no position in the raster. */
  readonly cells: Float64Array;
  /** The columns and the rows that each point's pixel spans, from 1 to `MAX_SPAN`. Default: 1. */
  readonly spans?: Float32Array | undefined;
}

/** The filter is widened to cover a pixel that spans up to this many cells. */
export const MAX_SPAN: number = 4;
export const RADIUS: Readonly<Record<Interpolation, number>> = { nearest: 0, bilinear: 1, bicubic: 2 };
/** Added before rounding down, so that a point on a cell's edge falls in the same cell despite rounding error. */
export const EDGE_TOLERANCE: number = 1e-7;

const MAX_TAPS = RADIUS.bicubic * MAX_SPAN * 2 + 2;
const [acrossWeights, downWeights] = [new Float64Array(MAX_TAPS), new Float64Array(MAX_TAPS)];

/**
 * Writes `results` for the points in `part`. The planes must cover those points and the filter's radius around them. As
 * in GDAL, a point has no value if its own cell has none, and bicubic falls back to bilinear next to a cell with no
 * value.
 */
export function resample(
  planes: readonly Float64Array[],
  window: Window,
  { width, cells, spans }: SamplePoints,
  part: Window,
  interpolation: Interpolation,
  results: readonly Float64Array[],
): void {
  const stride = window.width;
  for (let y = part.top; y < part.top + part.height; y++) {
    for (let point = y * width + part.left, end = point + part.width; point < end; point++) {
      const column = cells[point * 2];
      if (Number.isNaN(column)) continue;
      const row = cells[point * 2 + 1];
      const nearest =
        (Math.floor(row + EDGE_TOLERANCE) - window.top) * stride + Math.floor(column + EDGE_TOLERANCE) - window.left;
      if (interpolation === "nearest") {
        for (let band = 0; band < planes.length; band++) results[band][point] = planes[band][nearest];
        continue;
      }
      const spanX = spans ? spans[point * 2] : 1;
      const spanY = spans ? spans[point * 2 + 1] : 1;
      for (let radius = RADIUS[interpolation], isDone = false; !isDone; radius--) {
        const left = Math.ceil(column - 0.5 - radius * spanX);
        const top = Math.ceil(row - 0.5 - radius * spanY);
        const across = weigh(acrossWeights, left + 0.5 - column, spanX, radius);
        const down = weigh(downWeights, top + 0.5 - row, spanY, radius);
        const first = (top - window.top) * stride + left - window.left;
        isDone = true;
        for (let band = 0; band < planes.length; band++) {
          const plane = planes[band];
          if (Number.isNaN(plane[nearest])) continue;
          let value = convolve(plane, first, stride, across, down);
          if (Number.isNaN(value)) {
            if (radius > 1) isDone = false;
            else value = convolveKnown(plane, first, stride, across, down);
          }
          results[band][point] = value;
        }
      }
    }
  }
}

/** Writes the normalized weights of the cells from `offset` on, and returns their number. */
function weigh(weights: Float64Array, offset: number, span: number, radius: number): number {
  const step = 1 / span;
  let count = 0;
  let sum = 0;
  for (let at = offset * step; at < radius; at += step) {
    const distance = Math.abs(at);
    const weight = radius === 1 ? 1 - distance : catmullRom(distance);
    weights[count++] = weight;
    sum += weight;
  }
  const scale = 1 / sum;
  for (let tap = 0; tap < count; tap++) weights[tap] *= scale;
  return count;
}

function catmullRom(distance: number): number {
  return distance < 1
    ? (1.5 * distance - 2.5) * distance * distance + 1
    : ((2.5 - 0.5 * distance) * distance - 4) * distance + 2;
}

/**
 * Sums differences from the first cell, so that a constant area keeps its exact value and stays in its colour interval.
 */
function convolve(plane: Float64Array, first: number, stride: number, across: number, down: number): number {
  const base = plane[first];
  let sum = 0;
  for (let y = 0; y < down; y++) {
    let line = 0;
    for (let x = 0, at = first + y * stride; x < across; x++) line += acrossWeights[x] * (plane[at + x] - base);
    sum += downWeights[y] * line;
  }
  return base + sum;
}

/** Like `convolve`, but skips the cells that have no value and renormalizes the weights. */
function convolveKnown(plane: Float64Array, first: number, stride: number, across: number, down: number): number {
  let base = NaN;
  let sum = 0;
  let weights = 0;
  for (let y = 0; y < down; y++) {
    for (let x = 0; x < across; x++) {
      const value = plane[first + y * stride + x];
      if (Number.isNaN(value)) continue;
      if (Number.isNaN(base)) base = value;
      sum += acrossWeights[x] * downWeights[y] * (value - base);
      weights += acrossWeights[x] * downWeights[y];
    }
  }
  return base + sum / weights;
}
