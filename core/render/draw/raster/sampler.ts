// Reads the cells around a grid of sample points and interpolates them. It splits the grid until each window of cells
// fits in memory, wraps around the dateline, and limits the number of cells that one image may decode.

import { InputError } from "../../../base/errors.ts";
import { COG_COMMAND } from "../../../sources/raster/layout.ts";
import { blocksInWindow, copyCells, emptyPlanes, type Level, type Window } from "../../../sources/raster/raster.ts";
import type { Interpolation } from "../../scene.ts";
import { columnsAroundWorld, type ReferencedRaster } from "./cells.ts";
import { EDGE_TOLERANCE, RADIUS, resample, type SamplePoints } from "./resample.ts";

/** Which bands to read, and how to interpolate them. */
export interface Sampling {
  readonly bands: readonly number[];
  readonly interpolation: Interpolation;
  /** Computes the planes to interpolate from the bands' planes. A result may depend on a cell's eight neighbours. */
  readonly derive?: ((planes: Float64Array[], window: Window, level: Level) => Float64Array[]) | undefined;
}

/** The most cells of one plane that are held in memory at once. */
const WINDOW_CELLS = 2 ** 21;
/** An image may decode `MAX_CELLS` cells, plus `CELLS_PER_PIXEL` for each of its pixels. */
const MAX_CELLS = 2 ** 27;
const CELLS_PER_PIXEL = 64;

/** Samples one level for one image. */
export class Sampler {
  readonly #raster: ReferencedRaster;
  readonly #level: Level;
  readonly #sampling: Sampling;
  readonly #signal: AbortSignal | undefined;
  readonly #period: number;
  readonly #counted: Set<string> = new Set();
  #cellsLeft: number;

  constructor(
    raster: ReferencedRaster,
    level: Level,
    sampling: Sampling,
    pixels: number,
    signal: AbortSignal | undefined,
  ) {
    this.#raster = raster;
    this.#level = level;
    this.#sampling = sampling;
    this.#signal = signal;
    this.#period = columnsAroundWorld(raster, level);
    this.#cellsLeft = MAX_CELLS + pixels * CELLS_PER_PIXEL;
  }

  /** Returns the interpolated planes, or undefined if every point is outside the raster. It modifies `points`. */
  async sample(points: SamplePoints): Promise<Float64Array[] | undefined> {
    const whole = { left: 0, top: 0, width: points.width, height: points.height };
    let results: Float64Array[] | undefined;
    this.#dropOutside(points.cells);
    const parts = [whole];
    for (let part = parts.pop(); part; part = parts.pop()) {
      const window = this.#windowFor(points, part);
      if (!window) continue;
      if (window.width * window.height > WINDOW_CELLS) {
        parts.push(...halvesOf(part));
        continue;
      }
      const cells = await this.#read(window);
      const planes = this.#sampling.derive?.(cells, window, this.#level) ?? cells;
      results ??= emptyPlanes(planes.length, whole);
      resample(planes, window, points, part, this.#sampling.interpolation, results);
    }
    return results;
  }

  #dropOutside(cells: Float64Array): void {
    // The last cells of a computed overview may extend beyond the raster.
    const [full] = this.#raster.source.levels;
    const [width, height] = [full.width / this.#level.scaleX, full.height / this.#level.scaleY];
    const isClosed = full.width >= columnsAroundWorld(this.#raster, full);
    for (let at = 0; at < cells.length; at += 2) {
      const column = cells[at] + EDGE_TOLERANCE;
      const row = cells[at + 1] + EDGE_TOLERANCE;
      if (!(row >= 0 && row < height && (isClosed || (column >= 0 && column < width)))) cells[at] = NaN;
    }
  }

  /**
   * Returns the window of cells that a part needs. Points on both ends of a global raster are first moved to one end.
   */
  #windowFor(points: SamplePoints, part: Window): Window | undefined {
    let bounds = boundsOf(points, part);
    if (bounds[2] - bounds[0] > this.#period / 2) {
      shiftByPeriod(points, part, bounds[0] + this.#period / 2, this.#period);
      bounds = boundsOf(points, part);
    }
    const [west, north, east, south, span] = bounds;
    if (!(west <= east)) return undefined;
    const buffer = Math.ceil(RADIUS[this.#sampling.interpolation] * span) + (this.#sampling.derive ? 1 : 0);
    const [left, top] = [Math.floor(west) - buffer, Math.floor(north) - buffer];
    return {
      left,
      top,
      width: Math.floor(east + EDGE_TOLERANCE) + 1 + buffer - left,
      height: Math.floor(south + EDGE_TOLERANCE) + 1 + buffer - top,
    };
  }

  async #read(window: Window): Promise<Float64Array[]> {
    const period = this.#period;
    const right = window.left + window.width;
    if (window.left >= 0 ? right <= period : period === Infinity) return this.#readWithin(window);
    const planes = emptyPlanes(this.#sampling.bands.length, window);
    const reads: Promise<void>[] = [];
    for (let shift = Math.floor(window.left / period) * period; shift < right; shift += period) {
      const left = Math.max(window.left, shift);
      const piece = { ...window, left, width: Math.min(right, shift + period) - left };
      const read = this.#readWithin({ ...piece, left: left - shift });
      reads.push(read.then((cells) => cells.forEach((plane, band) => copyCells(plane, piece, planes[band], window))));
    }
    await Promise.all(reads);
    return planes;
  }

  async #readWithin(window: Window): Promise<Float64Array[]> {
    for (const { left, top, width, height } of blocksInWindow(this.#level, window)) {
      const key = `${left} ${top}`;
      if (!this.#counted.has(key)) this.#cellsLeft -= width * height * this.#level.cost;
      this.#counted.add(key);
    }
    if (this.#cellsLeft >= 0) return this.#level.read(window, this.#sampling.bands, this.#signal);
    const reason = `this view would decode over ${MAX_CELLS} cells: give the file tiles and overviews, with ${COG_COMMAND}`;
    throw new InputError(reason, { file: this.#raster.source.name, fault: "limit" });
  }
}

/** Returns the least column and row of a part's points, their greatest column and row, and their widest span. */
function boundsOf({ width, cells, spans }: SamplePoints, part: Window): number[] {
  let [west, north, east, south, span] = [Infinity, Infinity, -Infinity, -Infinity, 1];
  for (let y = part.top; y < part.top + part.height; y++) {
    for (let at = (y * width + part.left) * 2, end = at + part.width * 2; at < end; at += 2) {
      const column = cells[at];
      if (Number.isNaN(column)) continue;
      const row = cells[at + 1];
      if (column < west) west = column;
      if (column > east) east = column;
      if (row < north) north = row;
      if (row > south) south = row;
      if (spans) span = Math.max(span, spans[at], spans[at + 1]);
    }
  }
  return [west, north, east, south, span];
}

function shiftByPeriod({ width, cells }: SamplePoints, part: Window, before: number, period: number): void {
  for (let y = part.top; y < part.top + part.height; y++) {
    for (let at = (y * width + part.left) * 2, end = at + part.width * 2; at < end; at += 2) {
      if (cells[at] < before) cells[at] += period;
    }
  }
}

function halvesOf(part: Window): Window[] {
  const [side, start] = part.width > part.height ? (["width", "left"] as const) : (["height", "top"] as const);
  const half = part[side] >> 1;
  return [
    { ...part, [start]: part[start] + half, [side]: part[side] - half },
    { ...part, [side]: half },
  ];
}
