// Estimates the distribution of a band's values from a fixed sample of the raster, for contrast stretching.
import { blocksInWindow, type Level, type RasterSource, type Window } from "./raster.ts";

/** The sample is taken from the finest level that has at most this many cells, or else from the smallest level. */
const READ_CELLS = 2 ** 19;
/**
 * A level of up to this many cells is read whole. From a larger level, evenly spread blocks with about this many cells
 * are read.
 */
const READ_CELLS_WITHOUT_OVERVIEWS = 2 ** 22;
const KEPT_VALUES = 2 ** 16;
const PART_CELLS = 2 ** 18;

/** The distribution covers the whole raster, so that all tiles get the same contrast. */
export interface Distribution {
  /** Sampled values in ascending order, including the minimum and maximum that were read. Empty if there is no data. */
  readonly values: Float64Array;
}

const distributions = new WeakMap<RasterSource, Map<number, Promise<Distribution>>>();

export function readDistribution(source: RasterSource, band: number): Promise<Distribution> {
  const bands = distributions.get(source) ?? new Map<number, Promise<Distribution>>();
  distributions.set(source, bands);
  const distribution = bands.get(band) ?? measure(source, band);
  bands.set(band, distribution);
  distribution.catch(() => bands.delete(band));
  return distribution;
}

/** Returns the value below which this fraction of the cells lies. */
export function quantile({ values }: Distribution, share: number): number {
  return values[Math.round(share * (values.length - 1))] ?? 0;
}

/** Returns the windows to sample, and the level that they are in. */
export function sampleWindowsOf({ levels }: RasterSource): { level: Level; windows: Window[] } {
  const level = levels.find(({ width, height }) => width * height <= READ_CELLS) ?? levels[levels.length - 1];
  const { width, height } = level;
  const blockWidth = Math.min(level.blockWidth, width, PART_CELLS);
  const blockHeight = Math.min(level.blockHeight, Math.ceil(PART_CELLS / blockWidth));
  if (width * height <= READ_CELLS_WITHOUT_OVERVIEWS) {
    const bands = { width, height, blockWidth: width, blockHeight: Math.ceil(PART_CELLS / width) };
    return { level, windows: blocksInWindow(bands, { left: 0, top: 0, width, height }) };
  }
  const [across, down] = [Math.ceil(width / blockWidth), Math.ceil(height / blockHeight)];
  const count = Math.min(256, Math.ceil(READ_CELLS_WITHOUT_OVERVIEWS / (blockWidth * blockHeight)));
  const goldenRatio = (Math.sqrt(5) - 1) / 2;
  const windows = Array.from({ length: count }, (_, index) => ({
    left: Math.floor(((index * goldenRatio + 0.5) % 1) * across) * blockWidth,
    top: Math.floor(((index + 0.5) / count) * down) * blockHeight,
    width: blockWidth,
    height: blockHeight,
  }));
  return { level, windows };
}

async function measure(source: RasterSource, band: number): Promise<Distribution> {
  const { level, windows } = sampleWindowsOf(source);
  const cells = windows.reduce((sum, { width, height }) => sum + width * height, 0);
  const stride = Math.ceil(cells / KEPT_VALUES) | 1;
  const kept: number[] = [];
  let [min, max, seen] = [Infinity, -Infinity, 0];
  for (const window of windows) {
    const [plane] = await level.read(window, [band]);
    for (const value of plane) {
      if (Number.isNaN(value)) continue;
      if (value < min) min = value;
      if (value > max) max = value;
      if (seen++ % stride === 0) kept.push(value);
    }
  }
  const values = Float64Array.from(kept).sort();
  return {
    values: values.length > 1 ? values.with(0, min).with(-1, max) : Float64Array.from(seen > 0 ? [min, max] : []),
  };
}
