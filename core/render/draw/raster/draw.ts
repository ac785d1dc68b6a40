import { setImmediate } from "node:timers/promises";
import { blocksUnder } from "../../../sources/raster/raster.ts";
import type { FeatureTypeStyle } from "../../../style/model.ts";
import type { RasterLayer } from "../../scene.ts";
import type { Bitmap, Surface } from "../../surface/surface.ts";
import type { View } from "../../view.ts";
import { cellsPerPixel, chooseLevel } from "./choose-level.ts";
import { placesOf } from "./places.ts";
import { planCoverage } from "./plan.ts";
import { Sampler } from "./sampler.ts";
import type { Tint } from "./tint.ts";

/** One FeatureTypeStyle of a raster, ready to be painted. */
export interface CoverageSheet {
  readonly style: FeatureTypeStyle;
  paint(surface: Surface): Promise<void>;
}

/** A large image is sampled in squares of this side, which bounds the memory that it takes. */
const PATCH = 512;

/** A tile's cells are sent for at once, so that the round trips of its layers overlap. */
export async function sheetsOf(
  layer: RasterLayer,
  view: View,
  signal: AbortSignal | undefined,
): Promise<CoverageSheet[]> {
  const passes = await planCoverage(layer, view.scaleDenominator);
  const isEarly = layer.assets.storage.remote && view.width * view.height <= PATCH * PATCH;
  return passes.map(({ style, tints }) => {
    const early = isEarly ? tints.map((tint) => drawTint(tint, layer, view, signal)) : undefined;
    early?.forEach((drawing) => drawing.catch(() => undefined));
    async function paint(surface: Surface): Promise<void> {
      const scale = surface.cover ? await coarseness(layer, view) : 1;
      for (const [index, tint] of tints.entries()) {
        const bitmap = await (scale === 1 && early
          ? early[index]
          : drawTint(tint, layer, coarser(view, scale), signal));
        if (!bitmap) continue;
        surface.mode = tint.composite?.mode ?? "source-over";
        if (surface.cover) surface.cover(bitmap, scale);
        else surface.blit(bitmap, 0, 0);
        surface.mode = "source-over";
      }
    }
    return { style, paint };
  });
}

/** A PDF or SVG is drawn on fine pixels, which add only bulk once they are smaller than both a cell and a style's pixel. */
async function coarseness(layer: RasterLayer, view: View): Promise<number> {
  return Math.max(1, Math.floor(Math.min(view.ratio + 1e-6, 1 / (await cellsPerPixel(layer, view)))));
}

function coarser(view: View, scale: number): View {
  const [width, height] = [Math.ceil(view.width / scale), Math.ceil(view.height / scale)];
  const [resolutionX, resolutionY] = [view.resolutionX * scale, view.resolutionY * scale];
  return { ...view, width, height, resolutionX, resolutionY, worldX: view.worldX / scale, worldY: view.worldY / scale };
}

/** Nothing where the view misses the raster. */
async function drawTint(
  tint: Tint,
  layer: RasterLayer,
  view: View,
  signal: AbortSignal | undefined,
): Promise<Bitmap | undefined> {
  const { width, height } = view;
  const level = await chooseLevel(layer, view, tint.reduction);
  const sampler = new Sampler(layer, level, tint, width * height, signal);
  const patches = blocksUnder(
    { width, height, blockWidth: PATCH, blockHeight: PATCH },
    { left: 0, top: 0, width, height },
  );
  let image: Int32Array | undefined;
  for (const patch of patches) {
    if (patch !== patches[0]) await setImmediate();
    signal?.throwIfAborted();
    const sampled = await sampler.sample(placesOf(layer, level, view, patch, tint.interpolation !== "nearest"));
    if (!sampled) continue;
    const pixels = tint.paint(sampled);
    image ??= new Int32Array(width * height);
    for (let row = 0; row < patch.height; row++) {
      image.set(pixels.subarray(row * patch.width, (row + 1) * patch.width), (patch.top + row) * width + patch.left);
    }
  }
  return image && { width, height, data: new Uint8Array(image.buffer) };
}
