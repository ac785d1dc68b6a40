// Tests whether a block of tiles has any feature near it, so that seeding can skip empty space, and reads a block's
// features ahead of drawing it.
import { growEnvelope } from "../../geometry/envelope.ts";
import type { LoadedMap } from "../../map/load.ts";
import { measurePaintBuffer } from "../../render/compile/buffer.ts";
import { labellersOf, planLayer, planScene, type LayerPlan } from "../../render/compile/plan.ts";
import { buildQuery } from "../../render/query/build-query.ts";
import { chooseOverview } from "../../render/query/choose-overview.ts";
import { openFeatureStreams } from "../../render/query/feature-streams.ts";
import type { LayerBase } from "../../render/scene.ts";
import { createProjection } from "../../render/transform/create-projection.ts";
import type { BufferSize, View } from "../../render/view.ts";
import { blockView, type Block } from "../blocks.ts";

/** More features than this would push one another out of the cache. */
const MAX_READ_AHEAD = 200_000;

/** Whether any feature is near enough to be drawn in a block. In empty space, only indexes are read. */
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
  const { x, y } = await measureDrawnBuffer(plan);
  const { sourceUnits: geometryBuffer } = await measurePaintBuffer(plan);
  const window = growEnvelope([0, 0, view.width, view.height], x, y);
  const source = await chooseOverview(layer, allHints, view);
  const hints = { columns: [], exact: true };
  const { scan, run } = await buildQuery(layer, view, { source, window, geometryBuffer, hints, signal });
  if (scan.boxes?.length === 0) return false;
  if (layer.field) return true;
  if (source.hasFeatures) return source.hasFeatures(scan);
  for await (const batch of run()) if (batch.length > 0) return true;
  return false;
}

async function meetsEnvelope(layer: LayerBase, view: View): Promise<boolean> {
  if (view.scaleDenominator < layer.minScale || view.scaleDenominator >= layer.maxScale) return false;
  return (await createProjection(layer, view, [0, 0, view.width, view.height])).boxes.length > 0;
}

/** Returns how far from its envelope a feature's paint and label can be drawn. Beyond that it only displaces labels. */
async function measureDrawnBuffer(plan: LayerPlan): Promise<BufferSize> {
  const { pixels } = await measurePaintBuffer(plan);
  const buffers = plan.labellers.map(({ limits }) => limits.buffer);
  return { x: Math.max(pixels, ...buffers.map(({ x }) => x)), y: Math.max(pixels, ...buffers.map(({ y }) => y)) };
}

/** Reads all that a block's tiles will need in a few merged requests, which leaves it in the page cache. */
export async function readAhead(map: LoadedMap, block: Block, signal?: AbortSignal): Promise<void> {
  const view = blockView(map, block);
  const plans = await planScene(map, view);
  const labellers = labellersOf(plans);
  const files = plans.filter((plan) => plan !== undefined).filter(({ layer }) => !layer.source.live);
  const streams = await Promise.all(files.map((plan) => openFeatureStreams(plan, view, labellers, signal)));
  await Promise.all(
    streams.flat().map(async ({ batches }) => {
      let features = 0;
      for await (const batch of batches) if ((features += batch.length) > MAX_READ_AHEAD) break;
    }),
  );
}
