import { inFile } from "../base/errors.ts";
import { lazy } from "../base/lazy.ts";
import { TimeSlice } from "../base/time-slice.ts";
import type { FeatureTypeStyle } from "../style/model.ts";
import { labellersOf, planScene, type LayerPlan } from "./compile/plan.ts";
import { paintBackground } from "./draw/background.ts";
import { Compositor } from "./draw/compositor.ts";
import { StreamDrawer, type Target } from "./draw/stream-drawer.ts";
import type { ImageFormat } from "./encode/formats.ts";
import { encodeImage } from "./encode/image.ts";
import { encodePngInPlace } from "./encode/png.ts";
import type { LabelCollector } from "./labels/collector.ts";
import type { Labeller } from "./labels/labeller.ts";
import { openFeatureStreams, prefetch, type FeatureStream } from "./query/feature-streams.ts";
import type { RasterLayer, Scene } from "./scene.ts";
import { PixelSurface } from "./surface/pixel-surface.ts";
import type { Bitmap, Surface } from "./surface/surface.ts";
import type { View } from "./view.ts";

export interface DrawOptions {
  readonly signal?: AbortSignal | undefined;
}

/** The clock is looked at before features that each covered the image would have painted this many. */
const PIXELS_BETWEEN_LOOKS = 2 ** 24;

const loadBoard = lazy(() => import("./labels/collector.ts"));
const loadCoverage = lazy(() => import("./draw/raster/draw.ts"));

/** What the layers of one image share. */
interface Job {
  readonly view: View;
  readonly surface: Surface;
  readonly board: LabelCollector | undefined;
  readonly timeSlice: TimeSlice;
}

/** A layer whose data has been sent for. */
interface Drawing {
  readonly firstStyle: FeatureTypeStyle | undefined;
  draw(compositor: Compositor, job: Job): Promise<void>;
}

export async function drawScene(
  scene: Scene,
  view: View,
  surface: Surface,
  { signal }: DrawOptions = {},
): Promise<void> {
  signal?.throwIfAborted();
  const plans = await planScene(scene, view);
  const labellers = labellersOf(plans);
  const drawings = await Promise.all(
    scene.layers.map((layer, index) =>
      layer.kind === "raster"
        ? rasterDrawing(layer, view, signal)
        : featureDrawing(plans[index] as LayerPlan, view, labellers, signal),
    ),
  );
  const board = labellers.length > 0 ? new (await loadBoard()).LabelCollector(view, labellers) : undefined;
  const job: Job = { view, surface, board, timeSlice: new TimeSlice(signal) };

  await paintBackground(scene, view, surface);
  const compositor = new Compositor(surface, job.timeSlice);
  for (const [index, layer] of scene.layers.entries()) {
    board?.nextLayer();
    try {
      await drawLayer(drawings[index], layer.opacity, compositor, job);
    } catch (error) {
      throw inFile(error, layer.style.file);
    }
  }
  await compositor.finish();
  await board?.draw(surface, job.timeSlice);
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

async function featureDrawing(
  plan: LayerPlan,
  view: View,
  labellers: readonly Labeller[],
  signal?: AbortSignal,
): Promise<Drawing> {
  const own = await openFeatureStreams(plan, view, labellers, signal);
  const streams = plan.layer.assets.storage.remote && !plan.layer.source.live ? own.map(prefetch) : own;
  return { firstStyle: plan.passes[0]?.style, draw: (compositor, job) => drawPasses(plan, streams, compositor, job) };
}

async function rasterDrawing(layer: RasterLayer, view: View, signal?: AbortSignal): Promise<Drawing> {
  const passes = await (await loadCoverage()).prepareRasterPasses(layer, view, signal);
  return {
    firstStyle: passes[0]?.style,
    async draw(compositor, { surface }) {
      for (const [index, { style, paint }] of passes.entries()) {
        const offscreen = style.composite || style.compositeBase ? surface.createOffscreen() : undefined;
        await paint(offscreen ?? (await compositor.top()));
        if (offscreen)
          await compositor.addOffscreen(index === 0 && layer.opacity < 1 ? withoutMode(style) : style, offscreen);
      }
    },
  };
}

async function drawLayer(drawing: Drawing, opacity: number, compositor: Compositor, job: Job): Promise<void> {
  if (opacity >= 1) return drawing.draw(compositor, job);
  const offscreen = job.surface.createOffscreen();
  const own = new Compositor(offscreen, job.timeSlice);
  await drawing.draw(own, job);
  await own.finish();
  // The layer as a whole meets the map as its first pass would have.
  const { composite, compositeBase } = drawing.firstStyle ?? {};
  await compositor.addOffscreen(
    { compositeBase, composite: { mode: composite?.mode ?? "source-over", opacity } },
    offscreen,
  );
}

/** One scan serves all passes: the first paints on the map, and each of the others on a sheet of its own. */
async function drawPasses(
  plan: LayerPlan,
  streams: readonly FeatureStream[],
  compositor: Compositor,
  job: Job,
): Promise<void> {
  const { passes } = plan;
  const isDirect =
    passes.length > 0 && !passes[0].order && !passes[0].style.composite && !passes[0].style.compositeBase;
  const top = isDirect ? await compositor.top() : undefined;
  const targets = passes.map(({ order }, index): Target =>
    order ? [] : index === 0 && top ? top : job.surface.createOffscreen(),
  );
  const prepares = plan.symbolizers.some(({ renderer, labeller }) => (renderer ?? labeller)?.prepare);
  const longestStride = Math.ceil(PIXELS_BETWEEN_LOOKS / (job.view.width * job.view.height + 2 ** 16));
  // A style can make any feature slow to draw, so the stride grows only while they prove quick.
  let stride = 1;

  for (const stream of streams) {
    const drawer = new StreamDrawer(plan, stream, job.view, job.surface, targets, job.board);
    for await (const features of stream.batches) {
      if (prepares) await drawer.prepare(features);
      for (let from = 0; from < features.length;) {
        const to = Math.min(features.length, from + stride);
        drawer.draw(features, from, to);
        from = to;
        const isDue = job.timeSlice.isOver();
        stride = isDue ? 1 : Math.min(stride * 2, longestStride);
        if (isDue) await job.timeSlice.pause();
      }
    }
  }

  for (const [index, pass] of passes.entries()) {
    const target = targets[index];
    const style = index === 0 && plan.layer.opacity < 1 ? withoutMode(pass.style) : pass.style;
    if (!Array.isArray(target)) {
      if (index > 0 || !isDirect) await compositor.addOffscreen(style, target);
    } else if (pass.order) {
      await compositor.addSorted(style, pass.order, target);
    }
  }
}

function withoutMode(style: FeatureTypeStyle): FeatureTypeStyle {
  return { ...style, composite: style.composite && { ...style.composite, mode: "source-over" } };
}
