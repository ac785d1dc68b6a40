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
  /** Equal for equal cells, in any source. */
  readonly id: string;
  readonly width: number;
  readonly height: number;
  /** Cells of the full resolution to one of its own. */
  readonly scaleX: number;
  readonly scaleY: number;
  /** What is decoded at once, in its own cells. */
  readonly blockWidth: number;
  readonly blockHeight: number;
  /** Cells of the file that are decoded for one of its own. */
  readonly cost: number;
  /** One plane for each of `bands`, row by row, scaled and offset. NaN where there is no data, as beyond the edges. */
  read(window: Window, bands: readonly number[], signal?: AbortSignal): Promise<Float64Array[]>;
}

export interface Band {
  /** Its description in the file, if it has one. */
  readonly name: string | undefined;
  readonly unit: string | undefined;
  readonly scale: number;
  readonly offset: number;
}

/** Bands are counted from 0 here, and from 1 wherever a user sees them. */
export interface RasterSource {
  readonly name: string;
  /** The one version that this object reads. Once that is gone, a read may throw `VersionConflict`. */
  readonly version: string;
  readonly warnings: readonly Warning[];
  /** The ways in which the file names its CRS, best first. Empty if it has none. */
  readonly crs: readonly string[];
  /** From the corners of the full resolution's cells to the CRS. */
  readonly transform: GeoTransform;
  readonly envelope: Envelope;
  readonly bands: readonly Band[];
  /** Such as `uint8` or `float32`. */
  readonly sampleType: string;
  readonly nodata: number | undefined;
  /** The bands that the file calls red, green and blue. */
  readonly colourBands: readonly number[] | undefined;
  /** The band that says how opaque a cell is, and its value where the cell is fully so. */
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

/** The blocks of a level that a window meets, row by row. */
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

/** Copies what two windows share from the plane of one to that of the other. */
export function copyCells(from: ArrayLike<number>, fromWindow: Window, to: Float64Array, toWindow: Window): void {
  const { left, top, width, height } = overlapOfWindows(fromWindow, toWindow);
  for (let row = top; row < top + height; row++) {
    const source = (row - fromWindow.top) * fromWindow.width + left - fromWindow.left;
    const target = (row - toWindow.top) * toWindow.width + left - toWindow.left;
    for (let column = 0; column < width; column++) to[target + column] = from[source + column];
  }
}
