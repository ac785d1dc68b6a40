import { blocksInWindow, type Level, type RasterSource, type Window } from "./raster.ts";

/** A level with no more cells is read whole. Of a larger one, blocks with about as many are, evenly spread. */
const READ_CELLS = 2 ** 19;
/** Without overviews much more is read for any wide view, so a better sample costs little. */
const READ_CELLS_WITHOUT_OVERVIEWS = 2 ** 22;
const KEPT_VALUES = 2 ** 16;
const PART_CELLS = 2 ** 18;

/** How the values of a band are spread over the whole raster. All tiles share it, so that their contrast agrees. */
export interface Distribution {
  /** Ascending, from the least to the greatest that were read. Empty if the band has no data. */
  readonly values: Float64Array;
}

const known = new WeakMap<RasterSource, Map<number, Promise<Distribution>>>();

export function readDistribution(source: RasterSource, band: number): Promise<Distribution> {
  const bands = known.get(source) ?? new Map<number, Promise<Distribution>>();
  known.set(source, bands);
  const distribution = bands.get(band) ?? measure(source, band);
  bands.set(band, distribution);
  distribution.catch(() => bands.delete(band));
  return distribution;
}

/** The value that this share of the cells is below. */
export function quantile({ values }: Distribution, share: number): number {
  return values[Math.round(share * (values.length - 1))] ?? 0;
}

/** Windows that stand for the whole raster, and the level that they are in. */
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
  let [least, most, seen] = [Infinity, -Infinity, 0];
  for (const window of windows) {
    const [plane] = await level.read(window, [band]);
    for (const value of plane) {
      if (Number.isNaN(value)) continue;
      if (value < least) least = value;
      if (value > most) most = value;
      if (seen++ % stride === 0) kept.push(value);
    }
  }
  const values = Float64Array.from(kept).sort();
  return {
    values: values.length > 1 ? values.with(0, least).with(-1, most) : Float64Array.from(seen > 0 ? [least, most] : []),
  };
}
