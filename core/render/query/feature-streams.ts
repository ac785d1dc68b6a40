// The second step of a render: opens the streams of features that a layer's plan needs for a view.
import { growEnvelope, unionOfEnvelopes, type Envelope } from "../../geometry/envelope.ts";
import type { Feature, FeatureSource } from "../../sources/source.ts";
import { labelBufferOf, measurePaintBuffer } from "../compile/buffer.ts";
import type { LayerPlan } from "../compile/plan.ts";
import type { QueryHints } from "../compile/query-hints.ts";
import type { Labeller } from "../labels/labeller.ts";
import type { Projection } from "../transform/projection.ts";
import type { View } from "../view.ts";
import { buildQuery } from "./build-query.ts";
import { chooseOverview } from "./choose-overview.ts";

/** One scan of a layer, and what its features are for. */
export interface FeatureStream {
  readonly projection: Projection;
  /** The pixels within which features are painted. Undefined if this stream is only for labels. */
  readonly paintWindow: Envelope | undefined;
  /** The pixels within which features affect labels. Undefined if this stream is only for paint. */
  readonly labelWindow: Envelope | undefined;
  /** How far a `Geometry` expression can move outside a feature's envelope, in source units. */
  readonly geometryBuffer: number;
  readonly batches: AsyncIterable<readonly Feature[]>;
}

/**
 * A layer has one stream, however many passes it has. It has a second only if an overview holds just the features
 * that are labelled, since labels need a far larger window than paint. `labellers` are those of the whole scene.
 */
export async function openFeatureStreams(
  plan: LayerPlan,
  view: View,
  labellers: readonly Labeller[],
  signal?: AbortSignal,
): Promise<FeatureStream[]> {
  const { layer, paintHints, labelHints, allHints } = plan;
  if (!allHints) return [];
  const paintBuffer = await measurePaintBuffer(plan);
  const labelBuffer = labelBufferOf(plan, paintBuffer, labellers, view.seamless);
  const geometryBuffer = paintBuffer.sourceUnits;
  const image: Envelope = [0, 0, view.width, view.height];
  const hasObstacles = labellers.length > 0 && plan.symbolizers.some(({ isLabelObstacle }) => isLabelObstacle);
  const paintWindow = paintHints && growEnvelope(image, paintBuffer.pixels);
  const labelled = view.seamless ? image : (view.frame ?? image);
  const labelWindow = labelHints || hasObstacles ? growEnvelope(labelled, labelBuffer.x, labelBuffer.y) : undefined;

  async function open(
    source: FeatureSource,
    hints: QueryHints,
    paint?: Envelope,
    label?: Envelope,
  ): Promise<FeatureStream> {
    const window = paint && label ? unionOfEnvelopes(paint, label) : ((paint ?? label) as Envelope);
    const { projection, run } = await buildQuery(layer, view, { source, window, geometryBuffer, hints, signal });
    return { projection, paintWindow: paint, labelWindow: label, geometryBuffer, batches: run() };
  }

  if (layer.overviews && paintHints && labelHints && !hasObstacles) {
    const [forPaint, forLabels] = await Promise.all(
      [paintHints, labelHints].map((hints) => chooseOverview(layer, hints, view)),
    );
    if (forPaint !== forLabels) {
      return Promise.all([
        open(forPaint, paintHints, paintWindow),
        open(forLabels, labelHints, undefined, labelWindow),
      ]);
    }
  }
  return [await open(await chooseOverview(layer, allHints, view), allHints, paintWindow, labelWindow)];
}

/** Requests the first batch now, so that the round trips of several layers overlap. */
export function prefetch(stream: FeatureStream): FeatureStream {
  const iterator = stream.batches[Symbol.asyncIterator]();
  const first = iterator.next();
  first.catch(() => undefined);
  async function* batches(): AsyncGenerator<readonly Feature[]> {
    try {
      for (let next = await first; !next.done; next = await iterator.next()) yield next.value;
    } finally {
      await iterator.return?.();
    }
  }
  return { ...stream, batches: batches() };
}
