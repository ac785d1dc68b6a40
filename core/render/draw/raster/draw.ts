// Draws a raster layer by inverse mapping. For each RasterSymbolizer it chooses an overview (choose-level.ts), locates
// each pixel of the image in that overview (sample-points.ts), reads and interpolates the cells there (sampler.ts), and
// turns the values into colours (renderer.ts).

import { setImmediate } from "node:timers/promises";
import { blocksInWindow } from "../../../sources/raster/raster.ts";
import type { FeatureTypeStyle } from "../../../style/model.ts";
import type { RasterLayer } from "../../scene.ts";
import type { Bitmap, Surface } from "../../surface/surface.ts";
import type { View } from "../../view.ts";
import { cellsPerPixel, chooseLevel } from "./choose-level.ts";
import { planRaster } from "./plan.ts";
import type { RasterRenderer } from "./renderer.ts";
import { locatePixels } from "./sample-points.ts";
import { Sampler } from "./sampler.ts";

/** One FeatureTypeStyle of a raster, ready to be painted. */
export interface PreparedRasterPass {
  readonly style: FeatureTypeStyle;
  paint(surface: Surface): Promise<void>;
}

/** A large image is sampled in squares with this many pixels a side, which bounds the memory used. */
const PATCH = 512;

/** For a small image on remote storage, this starts reading at once, so that the requests of all layers overlap. */
export async function prepareRasterPasses(
  layer: RasterLayer,
  view: View,
  signal: AbortSignal | undefined,
): Promise<PreparedRasterPass[]> {
  const passes = await planRaster(layer, view.scaleDenominator);
  const prefetches = layer.assets.storage.remote && view.width * view.height <= PATCH * PATCH;
  return passes.map(({ style, renderers }) => {
    const prefetched = prefetches
      ? renderers.map((renderer) => renderBitmap(renderer, layer, view, signal))
      : undefined;
    prefetched?.forEach((drawing) => drawing.catch(() => undefined));
    async function paint(surface: Surface): Promise<void> {
      const scale = surface.drawScaled ? await downscaleFactor(layer, view) : 1;
      for (const [index, renderer] of renderers.entries()) {
        const bitmap = await (scale === 1 && prefetched
          ? prefetched[index]
          : renderBitmap(renderer, layer, downscaled(view, scale), signal));
        if (!bitmap) continue;
        surface.mode = renderer.composite?.mode ?? "source-over";
        if (surface.drawScaled) surface.drawScaled(bitmap, scale);
        else surface.blit(bitmap, 0, 0);
        surface.mode = "source-over";
      }
    }
    return { style, paint };
  });
}

/**
 * Returns the factor by which to reduce a raster's bitmap in a PDF or an SVG. Those are drawn at a high resolution, but
 * pixels that are smaller than both a cell and a style's pixel only add to the file's size.
 */
async function downscaleFactor(layer: RasterLayer, view: View): Promise<number> {
  return Math.max(1, Math.floor(Math.min(view.ratio + 1e-6, 1 / (await cellsPerPixel(layer, view)))));
}

function downscaled(view: View, scale: number): View {
  const [width, height] = [Math.ceil(view.width / scale), Math.ceil(view.height / scale)];
  const [resolutionX, resolutionY] = [view.resolutionX * scale, view.resolutionY * scale];
  return { ...view, width, height, resolutionX, resolutionY, worldX: view.worldX / scale, worldY: view.worldY / scale };
}

/** Returns undefined if the view does not overlap the raster. */
async function renderBitmap(
  renderer: RasterRenderer,
  layer: RasterLayer,
  view: View,
  signal: AbortSignal | undefined,
): Promise<Bitmap | undefined> {
  const { width, height } = view;
  const level = await chooseLevel(layer, view, renderer.reduction);
  const sampler = new Sampler(layer, level, renderer, width * height, signal);
  const patches = blocksInWindow(
    { width, height, blockWidth: PATCH, blockHeight: PATCH },
    { left: 0, top: 0, width, height },
  );
  let image: Int32Array | undefined;
  for (const patch of patches) {
    if (patch !== patches[0]) await setImmediate();
    signal?.throwIfAborted();
    const sampled = await sampler.sample(locatePixels(layer, level, view, patch, renderer.interpolation !== "nearest"));
    if (!sampled) continue;
    const pixels = renderer.paint(sampled);
    image ??= new Int32Array(width * height);
    for (let row = 0; row < patch.height; row++) {
      image.set(pixels.subarray(row * patch.width, (row + 1) * patch.width), (patch.top + row) * width + patch.left);
    }
  }
  return image && { width, height, data: new Uint8Array(image.buffer) };
}
