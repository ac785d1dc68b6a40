// Draws one layer: takes its features or its raster through its passes, and hands those to the compositor.
import { lazy } from "../../base/lazy.ts";
import type { TimeSlice } from "../../base/time-slice.ts";
import type { FeatureTypeStyle } from "../../style/model.ts";
import type { LayerPlan } from "../compile/plan.ts";
import type { LabelCollector } from "../labels/collector.ts";
import type { Labeller } from "../labels/labeller.ts";
import { openFeatureStreams, prefetch, type FeatureStream } from "../query/feature-streams.ts";
import type { RasterLayer } from "../scene.ts";
import type { Surface } from "../surface/surface.ts";
import type { View } from "../view.ts";
import { Compositor } from "./compositor.ts";
import { StreamDrawer, type PassTarget } from "./stream-drawer.ts";

/** What the layers of one image share. */
interface RenderContext {
  readonly view: View;
  readonly surface: Surface;
  readonly labels: LabelCollector | undefined;
  readonly timeSlice: TimeSlice;
}

/** A layer whose data has been requested, and that is ready to be drawn. */
interface OpenLayer {
  readonly firstStyle: FeatureTypeStyle | undefined;
  draw(compositor: Compositor, context: RenderContext): Promise<void>;
}

/** The clock is read at least this often, in pixels painted, even if every feature covers the whole image. */
const PIXELS_BETWEEN_CLOCK_READS = 2 ** 24;

const loadRaster = lazy(() => import("./raster/draw.ts"));

export async function openFeatureLayer(
  plan: LayerPlan,
  view: View,
  labellers: readonly Labeller[],
  signal?: AbortSignal,
): Promise<OpenLayer> {
  const opened = await openFeatureStreams(plan, view, labellers, signal);
  const streams = plan.layer.assets.storage.remote && !plan.layer.source.live ? opened.map(prefetch) : opened;
  return {
    firstStyle: plan.passes[0]?.style,
    draw: (compositor, context) => drawPasses(plan, streams, compositor, context),
  };
}

export async function openRasterLayer(layer: RasterLayer, view: View, signal?: AbortSignal): Promise<OpenLayer> {
  const passes = await (await loadRaster()).prepareRasterPasses(layer, view, signal);
  return {
    firstStyle: passes[0]?.style,
    async draw(compositor, { surface }) {
      for (const [index, { style, paint }] of passes.entries()) {
        const offscreen = style.composite || style.compositeBase ? surface.createOffscreen() : undefined;
        await paint(offscreen ?? (await compositor.top()));
        if (offscreen)
          await compositor.addOffscreen(index === 0 && layer.opacity < 1 ? withoutBlendMode(style) : style, offscreen);
      }
    },
  };
}

export async function drawLayer(
  layer: OpenLayer,
  opacity: number,
  compositor: Compositor,
  context: RenderContext,
): Promise<void> {
  if (opacity >= 1) return layer.draw(compositor, context);
  const offscreen = context.surface.createOffscreen();
  const own = new Compositor(offscreen, context.timeSlice);
  await layer.draw(own, context);
  await own.finish();
  // A translucent layer is blended as a whole, in the mode of its first pass.
  const { composite, compositeBase } = layer.firstStyle ?? {};
  await compositor.addOffscreen(
    { compositeBase, composite: { mode: composite?.mode ?? "source-over", opacity } },
    offscreen,
  );
}

/** One scan serves all passes. The first paints on the map, and each of the others on an offscreen surface. */
async function drawPasses(
  plan: LayerPlan,
  streams: readonly FeatureStream[],
  compositor: Compositor,
  context: RenderContext,
): Promise<void> {
  const { passes } = plan;
  const isDirect =
    passes.length > 0 && !passes[0].order && !passes[0].style.composite && !passes[0].style.compositeBase;
  const top = isDirect ? await compositor.top() : undefined;
  const targets = passes.map(({ order }, index): PassTarget =>
    order ? [] : index === 0 && top ? top : context.surface.createOffscreen(),
  );
  const loadsByAttribute = plan.symbolizers.some(({ renderer, labeller }) => (renderer ?? labeller)?.prepare);
  const longestStride = Math.ceil(PIXELS_BETWEEN_CLOCK_READS / (context.view.width * context.view.height + 2 ** 16));
  // Features are drawn `stride` at a time between looks at the clock. The stride grows only while they prove quick.
  let stride = 1;

  for (const stream of streams) {
    const drawer = new StreamDrawer(plan, stream, context.view, context.surface, targets, context.labels);
    for await (const features of stream.batches) {
      if (loadsByAttribute) await drawer.prepare(features);
      for (let from = 0; from < features.length;) {
        const to = Math.min(features.length, from + stride);
        drawer.draw(features, from, to);
        from = to;
        const isOver = context.timeSlice.isOver();
        stride = isOver ? 1 : Math.min(stride * 2, longestStride);
        if (isOver) await context.timeSlice.pause();
      }
    }
  }

  for (const [index, pass] of passes.entries()) {
    const target = targets[index];
    const style = index === 0 && plan.layer.opacity < 1 ? withoutBlendMode(pass.style) : pass.style;
    if (!Array.isArray(target)) {
      if (index > 0 || !isDirect) await compositor.addOffscreen(style, target);
    } else if (pass.order) {
      await compositor.addSorted(style, pass.order, target);
    }
  }
}

function withoutBlendMode(style: FeatureTypeStyle): FeatureTypeStyle {
  return { ...style, composite: style.composite && { ...style.composite, mode: "source-over" } };
}
