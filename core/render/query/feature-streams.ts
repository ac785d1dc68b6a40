import { growEnvelope, unionOfEnvelopes, type Envelope } from "../../geometry/envelope.ts";
import type { Feature, FeatureSource } from "../../sources/source.ts";
import { labelBufferOf, measurePaintBuffer } from "../compile/buffer.ts";
import type { LayerPlan } from "../compile/plan.ts";
import type { QueryHints } from "../compile/query-hints.ts";
import type { Labeller } from "../labels/labeller.ts";
import { createProjection } from "../transform/project.ts";
import type { Projection } from "../transform/projection.ts";
import type { View } from "../view.ts";
import { chooseOverview } from "./choose-overview.ts";
import { possibleEnvelope } from "./possible-envelope.ts";

/** One scan of a layer, and what its features are for. */
export interface FeatureStream {
  readonly projection: Projection;
  /** The pixels in which features are painted, and those in which they matter to labels. Absent: they are not. */
  readonly paintWindow: Envelope | undefined;
  readonly labelWindow: Envelope | undefined;
  /** How far a Geometry expression can move beyond a feature's envelope, in source units. */
  readonly overshoot: number;
  readonly batches: AsyncIterable<readonly Feature[]>;
}

/**
 * A layer is read once, however many passes it has. Only where an overview holds just the features that are labelled
 * are those read apart, since labels need a far larger window than paint.
 */
export async function openFeatureStreams(
  plan: LayerPlan,
  view: View,
  labellers: readonly Labeller[],
  signal?: AbortSignal,
): Promise<FeatureStream[]> {
  const { layer, paintHints, labelHints, allHints } = plan;
  if (!allHints) return [];
  const reach = await measurePaintBuffer(plan);
  const { overshoot } = reach;
  const margin = labelBufferOf(plan, reach, labellers, view.seamless);
  const image: Envelope = [0, 0, view.width, view.height];
  const obstructs = labellers.length > 0 && plan.symbolizers.some((step) => step.isLabelObstacle);
  const paintWindow = paintHints && growEnvelope(image, reach.pixels);
  const labelWindow =
    labelHints || obstructs
      ? growEnvelope(view.seamless ? image : (view.frame ?? image), margin.x, margin.y)
      : undefined;

  async function read(
    source: FeatureSource,
    hints: QueryHints,
    paint?: Envelope,
    label?: Envelope,
  ): Promise<FeatureStream> {
    const window = paint && label ? unionOfEnvelopes(paint, label) : ((paint ?? label) as Envelope);
    const data = source === layer.source ? possibleEnvelope(layer) : source.schema.envelope;
    const envelope = data && growEnvelope(data, overshoot);
    const projection = await createProjection({ crs: layer.crs, envelope }, view, window);
    const { wrapWidth, unitsPerPixel } = projection;
    const boxes = projection.boxes.map((box) => growEnvelope(box, overshoot));
    const tolerance = hints.exact ? undefined : unitsPerPixel;
    const scan = {
      boxes,
      wrapWidth,
      filter: hints.filter,
      columns: hints.columns,
      env: layer.env,
      tolerance,
      placesOnly: !hints.exact && hints.columns.length === 0,
      signal,
    };
    const batches = boxes.length === 0 ? nothing() : (layer.field?.scan(view, window, signal) ?? source.scan(scan));
    return { projection, paintWindow: paint, labelWindow: label, overshoot, batches };
  }

  if (layer.overviews && paintHints && labelHints && !obstructs) {
    const [forPaint, forLabels] = await Promise.all(
      [paintHints, labelHints].map((hints) => chooseOverview(layer, hints, view)),
    );
    if (forPaint !== forLabels) {
      return Promise.all([
        read(forPaint, paintHints, paintWindow),
        read(forLabels, labelHints, undefined, labelWindow),
      ]);
    }
  }
  return [await read(await chooseOverview(layer, allHints, view), allHints, paintWindow, labelWindow)];
}

async function* nothing(): AsyncGenerator<readonly Feature[]> {}

/** Sends for the first batch now, so that the round trips of several layers overlap. */
export function prefetch(reading: FeatureStream): FeatureStream {
  const iterator = reading.batches[Symbol.asyncIterator]();
  const first = iterator.next();
  first.catch(() => undefined);
  async function* batches(): AsyncGenerator<readonly Feature[]> {
    try {
      for (let next = await first; !next.done; next = await iterator.next()) yield next.value;
    } finally {
      await iterator.return?.();
    }
  }
  return { ...reading, batches: batches() };
}
