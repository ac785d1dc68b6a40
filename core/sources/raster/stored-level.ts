// A raster level that is stored in the file. Reading it copies blocks into planes, and turns nodata, masked and
// transparent cells into NaN.
import { visitBlocks, type BlockBand } from "./blocks.ts";
import type { ImageDecoder } from "./codecs.ts";
import type { ImageLayout } from "./layout.ts";
import { emptyPlanes, overlapOfWindows, type Level, type RasterSource, type Window } from "./raster.ts";

/** What a file's sample values mean. It is the same for all levels. */
export interface BandMetadata extends Pick<RasterSource, "bands" | "nodata" | "colourBands" | "alpha"> {
  /** Whether the colours have been multiplied by alpha. */
  readonly isPremultiplied: boolean;
}

/** Many files use the largest 32-bit float for nodata, but round it in the nodata tag or omit the tag. */
const HUGE = 3.4e38;

/** `full` is the full-resolution image. `mask` is the image that says which cells of `layout` have data. */
export function storedLevel(
  layout: ImageLayout,
  full: ImageLayout,
  mask: ImageLayout | undefined,
  metadata: BandMetadata,
  imageDecoder: ImageDecoder,
): Level {
  const { width, height, blockWidth, blockHeight, directory } = layout;
  const { alpha, colourBands } = metadata;
  const nodata =
    layout.format === "float" && layout.bits < 64 ? Math.fround(metadata.nodata ?? NaN) : (metadata.nodata ?? NaN);
  // With nodata 0, pure red must not vanish: a colour is nodata only if all three of its bands are.
  const jointNodataBands = metadata.nodata !== undefined && layout.bits <= 8 ? (colourBands ?? []) : [];

  async function read(window: Window, bands: readonly number[], signal?: AbortSignal): Promise<Float64Array[]> {
    const needed = [...new Set([...bands, ...jointNodataBands, ...(alpha ? [alpha.band] : [])])];
    const planes = emptyPlanes(needed.length, window);
    const [valid] = mask ? emptyPlanes(1, window) : [];
    const planeOf = (band: number): Float64Array => planes[needed.indexOf(band)];
    const unwritten = metadata.nodata ?? 0;
    await Promise.all([
      visitBlocks(layout, window, needed, { imageDecoder, signal }, (block, stored) =>
        stored.forEach((band, index) => copyBand(band, block, planes[index], window, unwritten)),
      ),
      mask &&
        visitBlocks(mask, window, [0], { imageDecoder, signal }, (block, [band]) =>
          copyBand(band, block, valid, window, 0),
        ),
    ]);

    const opacity = alpha && planeOf(alpha.band);
    if (jointNodataBands.length > 0) blankColour(jointNodataBands.map(planeOf), nodata);
    for (const band of new Set(bands)) {
      const plane = planeOf(band);
      const isAlpha = band === alpha?.band;
      if (!isAlpha) rescale(plane, jointNodataBands.includes(band) ? NaN : nodata, metadata.bands[band]);
      if (valid) blankWhereZero(plane, valid);
      if (opacity && !isAlpha) blankWhereZero(plane, opacity);
      if (opacity && !isAlpha && metadata.isPremultiplied) {
        for (let cell = 0; cell < plane.length; cell++) plane[cell] *= alpha.opaque / opacity[cell];
      }
    }
    return bands.map(planeOf);
  }

  const [scaleX, scaleY] = [full.width / width, full.height / height];
  return {
    id: `${directory.file.id} ${directory.start}`,
    width,
    height,
    scaleX,
    scaleY,
    blockWidth,
    blockHeight,
    cost: 1,
    read,
  };
}

function copyBand(band: BlockBand, block: Window, plane: Float64Array, window: Window, unwritten: number): void {
  const { samples, first, step, rowStep } = band;
  const { left, top, width, height } = overlapOfWindows(block, window);
  for (let row = top; row < top + height; row++) {
    const start = (row - window.top) * window.width + left - window.left;
    let from = first + (row - block.top) * rowStep + (left - block.left) * step;
    if (samples.length === 0) plane.fill(unwritten, start, start + width);
    else for (let to = start; to < start + width; to++, from += step) plane[to] = samples[from];
  }
}

function rescale(plane: Float64Array, nodata: number, { scale, offset }: BandMetadata["bands"][number]): void {
  for (let cell = 0; cell < plane.length; cell++) {
    const value = plane[cell];
    plane[cell] = value === nodata || Math.abs(value) >= HUGE ? NaN : value * scale + offset;
  }
}

function blankColour([red, green, blue]: readonly Float64Array[], nodata: number): void {
  for (let cell = 0; cell < red.length; cell++) {
    if (red[cell] === nodata && green[cell] === nodata && blue[cell] === nodata)
      red[cell] = green[cell] = blue[cell] = NaN;
  }
}

function blankWhereZero(plane: Float64Array, valid: Float64Array): void {
  for (let cell = 0; cell < plane.length; cell++) if (!(valid[cell] > 0)) plane[cell] = NaN;
}
