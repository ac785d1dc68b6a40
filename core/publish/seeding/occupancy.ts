import { growEnvelope } from "../../geometry/envelope.ts";
import type { LoadedMap } from "../../map/load.ts";
import { measurePaintBuffer, type BufferSize } from "../../render/compile/buffer.ts";
import { planLayer, type LayerPlan } from "../../render/compile/plan.ts";
import { chooseOverview } from "../../render/query/choose-overview.ts";
import { openFeatureStreams } from "../../render/query/feature-streams.ts";
import type { LayerBase } from "../../render/scene.ts";
import { createProjection } from "../../render/transform/project.ts";
import type { View } from "../../render/view.ts";
import { blockView, type Block } from "../blocks.ts";

/** More features than this would push one another out of the cache. */
const MAX_READ_AHEAD = 200_000;

/** Whether any feature lies near enough to leave a mark on a block. In empty space, only indexes are read. */
export async function isOccupied(map: LoadedMap, block: Block, signal?: AbortSignal): Promise<boolean> {
  const view = blockView(map, block);
  for (const layer of map.layers) {
    const found =
      layer.kind === "features" ? hasFeature(await planLayer(layer, view), view, signal) : meetsEnvelope(layer, view);
    if (await found) return true;
  }
  return false;
}

async function hasFeature(plan: LayerPlan, view: View, signal?: AbortSignal): Promise<boolean> {
  const { layer, allHints } = plan;
  if (!allHints) return false;
  const { x, y } = await inkReach(plan);
  const { overshoot } = await measurePaintBuffer(plan);
  const envelope = layer.envelope && growEnvelope(layer.envelope, overshoot);
  const window = growEnvelope([0, 0, view.width, view.height], x, y);
  const { boxes, wrapWidth } = await createProjection({ crs: layer.crs, envelope }, view, window);
  if (boxes.length === 0 || layer.field) return boxes.length > 0;
  const source = await chooseOverview(layer, allHints, view);
  const scan = { boxes: boxes.map((box) => growEnvelope(box, overshoot)), wrapWidth, columns: [], signal };
  if (source.meets) return source.meets(scan);
  for await (const batch of source.scan(scan)) if (batch.length > 0) return true;
  return false;
}

async function meetsEnvelope(layer: LayerBase, view: View): Promise<boolean> {
  if (view.scaleDenominator < layer.minScale || view.scaleDenominator >= layer.maxScale) return false;
  return (await createProjection(layer, view, [0, 0, view.width, view.height])).boxes.length > 0;
}

/** How far from its envelope a feature's paint and its own label can lie. Farther off it can only displace labels. */
async function inkReach(plan: LayerPlan): Promise<BufferSize> {
  const { pixels } = await measurePaintBuffer(plan);
  const extents = plan.labellers.map(({ extent }) => extent.lead);
  return { x: Math.max(pixels, ...extents.map(({ x }) => x)), y: Math.max(pixels, ...extents.map(({ y }) => y)) };
}

/** Reads all that a block's tiles will need in a few merged requests. They then find it in the cache of pages. */
export async function readAhead(map: LoadedMap, block: Block, signal?: AbortSignal): Promise<void> {
  const view = blockView(map, block);
  const plans = await Promise.all(
    map.layers.flatMap((layer) => (layer.kind === "features" ? [planLayer(layer, view)] : [])),
  );
  const labellers = plans.flatMap((plan) => plan.labellers);
  const files = plans.filter(({ layer }) => !layer.source.live);
  const readings = await Promise.all(files.map((plan) => openFeatureStreams(plan, view, labellers, signal)));
  await Promise.all(
    readings.flat().map(async ({ batches }) => {
      let features = 0;
      for await (const batch of batches) if ((features += batch.length) > MAX_READ_AHEAD) break;
    }),
  );
}
