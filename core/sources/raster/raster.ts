// The interface of a raster source, and arithmetic on windows of its cells. A plane is one band's values in a window.
import type { Warning } from "../../base/errors.ts";
import type { Envelope } from "../../geometry/envelope.ts";

/** GDAL's order: x is `[0] + column * [1] + row * [2]`, and y is `[3] + column * [4] + row * [5]`. */
export type GeoTransform = readonly [number, number, number, number, number, number];

/** A rectangle of a level's cells. */
export interface Window {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

/** The raster at one resolution. */
export interface Level {
  /** A cache key. Two levels with the same id have the same cells, even in different sources. */
  readonly id: string;
  readonly width: number;
  readonly height: number;
  /** The size of one of this level's cells, in cells of the full resolution. */
  readonly scaleX: number;
  readonly scaleY: number;
  /** The size of a block, which is the unit of decoding, in this level's cells. */
  readonly blockWidth: number;
  readonly blockHeight: number;
  /** How many cells of the file are decoded for one cell of this level. It is 1 for a stored level. */
  readonly cost: number;
  /**
   * Returns a plane for each of `bands`, row by row, with scale and offset applied. Nodata and outside cells are NaN.
   */
  read(window: Window, bands: readonly number[], signal?: AbortSignal): Promise<Float64Array[]>;
}

export interface Band {
  /** The band's description in the file, if it has one. */
  readonly name: string | undefined;
  readonly unit: string | undefined;
  readonly scale: number;
  readonly offset: number;
}

/** Bands are counted from 0 here, and from 1 wherever a user sees them. */
export interface RasterSource {
  readonly name: string;
  /** The version that this object reads. Once the file has changed, a read may throw `VersionConflict`. */
  readonly version: string;
  readonly warnings: readonly Warning[];
  /** The names that the file has for its CRS, best first. Empty if it has none. */
  readonly crs: readonly string[];
  /** Maps the corner of a full-resolution cell to coordinates in the CRS. */
  readonly transform: GeoTransform;
  readonly envelope: Envelope;
  readonly bands: readonly Band[];
  /** Such as `uint8` or `float32`. */
  readonly sampleType: string;
  readonly nodata: number | undefined;
  /** The bands that the file calls red, green and blue. */
  readonly colourBands: readonly number[] | undefined;
  /** The alpha band, and its value for a fully opaque cell. */
  readonly alpha: { readonly band: number; readonly opaque: number } | undefined;
  /** Red, green and blue from 0 to 255, for each value of the first band. */
  readonly palette: Uint8Array | undefined;
  /** The full resolution, then ever smaller overviews. */
  readonly levels: readonly Level[];
  /** Throws if the file is cut short, or if the first block of a level cannot be decoded. */
  verify(): Promise<void>;
}

export function emptyPlanes(count: number, { width, height }: Window): Float64Array[] {
  return Array.from({ length: count }, () => new Float64Array(width * height).fill(NaN));
}

/** Returns the blocks of a level that a window meets, row by row. */
export function blocksInWindow(
  { width, height, blockWidth, blockHeight }: Pick<Level, "width" | "height" | "blockWidth" | "blockHeight">,
  window: Window,
): Window[] {
  const [right, bottom] = [Math.min(width, window.left + window.width), Math.min(height, window.top + window.height)];
  const [west, north] = [Math.max(0, window.left), Math.max(0, window.top)];
  const blocks: Window[] = [];
  if (west >= right || north >= bottom) return blocks;
  for (let top = north - (north % blockHeight); top < bottom; top += blockHeight) {
    for (let left = west - (west % blockWidth); left < right; left += blockWidth) {
      blocks.push({
        left,
        top,
        width: Math.min(blockWidth, width - left),
        height: Math.min(blockHeight, height - top),
      });
    }
  }
  return blocks;
}

export function overlapOfWindows(a: Window, b: Window): Window {
  const [left, top] = [Math.max(a.left, b.left), Math.max(a.top, b.top)];
  const width = Math.max(0, Math.min(a.left + a.width, b.left + b.width) - left);
  return { left, top, width, height: Math.max(0, Math.min(a.top + a.height, b.top + b.height) - top) };
}

/** Copies the cells in which two windows overlap from one window's plane to the other's. */
export function copyCells(from: ArrayLike<number>, fromWindow: Window, to: Float64Array, toWindow: Window): void {
  const { left, top, width, height } = overlapOfWindows(fromWindow, toWindow);
  for (let row = top; row < top + height; row++) {
    const source = (row - fromWindow.top) * fromWindow.width + left - fromWindow.left;
    const target = (row - toWindow.top) * toWindow.width + left - toWindow.left;
    for (let column = 0; column < width; column++) to[target + column] = from[source + column];
  }
}
