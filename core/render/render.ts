// Renders a scene. The folders beside this file are the steps, in the order in which `drawScene` takes them: compile,
// query, transform, draw, labels, encode. The steps draw with what is in symbols/, text/ and surface/.
import { inFile } from "../base/errors.ts";
import { lazy } from "../base/lazy.ts";
import { TimeSlice } from "../base/time-slice.ts";
import { labellersOf, planScene, type LayerPlan } from "./compile/plan.ts";
import { paintBackground } from "./draw/background.ts";
import { Compositor } from "./draw/compositor.ts";
import { drawLayer, openFeatureLayer, openRasterLayer } from "./draw/layer.ts";
import type { ImageFormat } from "./encode/formats.ts";
import { encodeImage } from "./encode/image.ts";
import { encodePngInPlace } from "./encode/png.ts";
import type { Scene } from "./scene.ts";
import { PixelSurface } from "./surface/pixel-surface.ts";
import type { Bitmap, Surface } from "./surface/surface.ts";
import type { View } from "./view.ts";

export interface DrawOptions {
  readonly signal?: AbortSignal | undefined;
}

const loadLabels = lazy(() => import("./labels/collector.ts"));

export async function drawScene(
  scene: Scene,
  view: View,
  surface: Surface,
  { signal }: DrawOptions = {},
): Promise<void> {
  signal?.throwIfAborted();
  const plans = await planScene(scene, view);
  const labellers = labellersOf(plans);

  // All layers start reading before the first is drawn, so that their round trips overlap.
  const openLayers = await Promise.all(
    scene.layers.map((layer, index) =>
      layer.kind === "raster"
        ? openRasterLayer(layer, view, signal)
        : openFeatureLayer(plans[index] as LayerPlan, view, labellers, signal),
    ),
  );
  const labels = labellers.length > 0 ? new (await loadLabels()).LabelCollector(view, labellers) : undefined;
  const timeSlice = new TimeSlice(signal);

  await paintBackground(scene, view, surface);
  const compositor = new Compositor(surface, timeSlice);
  for (const [index, layer] of scene.layers.entries()) {
    labels?.nextLayer();
    try {
      await drawLayer(openLayers[index], layer.opacity, compositor, { view, surface, labels, timeSlice });
    } catch (error) {
      throw inFile(error, layer.style.file);
    }
  }
  await compositor.finish();

  // Labels go on top, once every layer has requested its own.
  await labels?.draw(surface, timeSlice);
}

export async function drawBitmap(scene: Scene, view: View, options?: DrawOptions): Promise<Bitmap> {
  const surface = new PixelSurface(view);
  await drawScene(scene, view, surface, options);
  const bitmap = surface.bitmap();
  surface.release();
  return bitmap;
}

export async function drawImage(
  scene: Scene,
  view: View,
  format: ImageFormat,
  options?: DrawOptions & { readonly dpi?: number | undefined },
): Promise<Uint8Array> {
  const surface = new PixelSurface(view);
  await drawScene(scene, view, surface, options);
  const image =
    format === "png"
      ? encodePngInPlace(surface.wasm, surface.address(), options?.dpi)
      : encodeImage(surface.bitmap(), format);
  surface.release();
  return image;
}
