// A feature outside a view can still show in it, by a wide stroke, a large symbol or a label. A layer's buffer is the
// distance around the view that must be read to find all such features.
import { inFile } from "../../base/errors.ts";
import { labellerBuffer, obstacleBuffer } from "../labels/buffer.ts";
import type { Labeller } from "../labels/labeller.ts";
import type { Layer, Scene } from "../scene.ts";
import { createProjection } from "../transform/create-projection.ts";
import type { BufferSize, View } from "../view.ts";
import { CacheSection } from "./layer-cache.ts";
import { measureSymbolizerBuffer, type PaintBuffer } from "./measure.ts";
import { labellersOf, planLayer, planScene, type LayerPlan } from "./plan.ts";

/** Pixels for the antialiased edge of a shape, and for snapping a mark to a pixel. */
const EDGE_PIXELS = 2;

const PAINT_BUFFERS = new CacheSection<PaintBuffer>(128);

/** Returns the largest buffer of the plan's symbolizers. The first call may scan the source: see measure.ts. */
export function measurePaintBuffer({ layer, scale, passes, key }: LayerPlan): Promise<PaintBuffer> {
  async function measure(): Promise<PaintBuffer> {
    const measuring = passes
      .flatMap(({ rules }) => rules)
      .flatMap(({ rule, symbolizers }) => symbolizers.map((each) => measureSymbolizerBuffer(layer, scale, rule, each)));
    const buffers = await Promise.all(measuring).catch((error) => Promise.reject(inFile(error, layer.style.file)));
    return {
      pixels: buffers.reduce((most, { pixels }) => Math.max(most, pixels), 0) + EDGE_PIXELS,
      sourceUnits: buffers.reduce((most, { sourceUnits }) => Math.max(most, sourceUnits), 0),
    };
  }
  return layer.requestFilter ? measure() : layer.cache.get(PAINT_BUFFERS, key, measure);
}

/** Returns the buffer within which a layer's labels and label obstacles can change a view. */
export function labelBufferOf(
  plan: LayerPlan,
  paint: PaintBuffer,
  labellers: readonly Labeller[],
  seamless: boolean,
): BufferSize {
  const buffers: BufferSize[] = plan.labellers.map((labeller) => labellerBuffer(labeller, labellers, seamless));
  if (plan.symbolizers.some(({ isLabelObstacle }) => isLabelObstacle)) {
    const { x, y } = obstacleBuffer(labellers, seamless);
    buffers.push({ x: x + paint.pixels, y: y + paint.pixels });
  }
  return { x: Math.max(0, ...buffers.map(({ x }) => x)), y: Math.max(0, ...buffers.map(({ y }) => y)) };
}

/**
 * Returns the pixels around a feature's envelope within which it can change a view of the scene, by its paint or by
 * the labels that it displaces. This may depend on the data, so after an edit take the greater of the old and the new.
 */
export async function measureBuffer(scene: Scene, layer: Layer, view: View): Promise<BufferSize> {
  if (layer.kind !== "features") return { x: EDGE_PIXELS, y: EDGE_PIXELS };
  const labellers = labellersOf(await planScene(scene, view));
  const plan = await planLayer(layer, view);
  const paint = await measurePaintBuffer(plan);
  const labels = labelBufferOf(plan, paint, labellers, view.seamless);
  const moved =
    paint.sourceUnits && paint.sourceUnits / (await createProjection(layer, view, [0, 0, 1, 1])).unitsPerPixel;
  return { x: Math.max(paint.pixels, labels.x) + moved, y: Math.max(paint.pixels, labels.y) + moved };
}
