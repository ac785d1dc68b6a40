import type { Labeller } from "../labels/labeller.ts";
import { labelReach, obstacleReach } from "../labels/reach.ts";
import type { Layer, Scene } from "../scene.ts";
import { createProjection } from "../transform/project.ts";
import type { View } from "../view.ts";
import { measureSymbolizerBuffer, type PaintBuffer } from "./measure.ts";
import { planLayer, type LayerPlan } from "./plan.ts";

/** Pixels sideways, and up or down. */
export interface BufferSize {
  readonly x: number;
  readonly y: number;
}

/** The soft edge of a shape, and the snapping of a mark to a pixel. */
const BLEED = 2;

const planned = new WeakMap<LayerPlan, PaintBuffer>();

export async function measurePaintBuffer(plan: LayerPlan): Promise<PaintBuffer> {
  const known = planned.get(plan);
  if (known) return known;
  const reaches = await Promise.all(
    plan.passes.flatMap(({ rules }) =>
      rules.flatMap((rule) => rule.symbolizers.map((step) => measureSymbolizerBuffer(plan, rule, step))),
    ),
  );
  const reach = {
    pixels: reaches.reduce((most, { pixels }) => Math.max(most, pixels), 0) + BLEED,
    overshoot: reaches.reduce((most, { overshoot }) => Math.max(most, overshoot), 0),
  };
  planned.set(plan, reach);
  return reach;
}

/** The margin within which a layer's features are offered to the labels, or stand in their way. */
export function labelBufferOf(
  plan: LayerPlan,
  paint: PaintBuffer,
  labellers: readonly Labeller[],
  seamless: boolean,
): BufferSize {
  const margins: BufferSize[] = plan.labellers.map((labeller) => labelReach(labeller, labellers, seamless));
  if (plan.symbolizers.some(({ isLabelObstacle }) => isLabelObstacle)) {
    const { x, y } = obstacleReach(labellers, seamless);
    margins.push({ x: x + paint.pixels, y: y + paint.pixels });
  }
  return { x: Math.max(0, ...margins.map(({ x }) => x)), y: Math.max(0, ...margins.map(({ y }) => y)) };
}

/**
 * The pixels around its envelope within which a feature of this layer can change a view of the scene, by its paint
 * or by the labels that it displaces. It may depend on the data: take the greater for the old and the new.
 */
export async function measureBuffer(scene: Scene, layer: Layer, view: View): Promise<BufferSize> {
  if (layer.kind !== "features") return { x: BLEED, y: BLEED };
  const plans = await Promise.all(
    scene.layers.map((each) => (each.kind === "features" ? planLayer(each, view) : undefined)),
  );
  const plan = await planLayer(layer, view);
  const paint = await measurePaintBuffer(plan);
  const labels = labelBufferOf(
    plan,
    paint,
    plans.flatMap((each) => each?.labellers ?? []),
    view.seamless,
  );
  const moved = paint.overshoot && paint.overshoot / (await createProjection(layer, view, [0, 0, 1, 1])).unitsPerPixel;
  return { x: Math.max(paint.pixels, labels.x) + moved, y: Math.max(paint.pixels, labels.y) + moved };
}
