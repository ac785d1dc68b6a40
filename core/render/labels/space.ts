import { growEnvelope, type Envelope } from "../../geometry/envelope.ts";
import type { View } from "../view.ts";
import { obstacleBuffer } from "./buffer.ts";
import type { Labeller } from "./labeller.ts";

/**
 * The pixels in which labels are placed. For a tile they are the world's, and for a strip of an image the image's,
 * so that neighbours do the very same sums and come to the same decisions.
 */
export interface LabelSpace {
  readonly view: View;
  /** Where the view's corner is. */
  readonly x: number;
  readonly y: number;
  /** The tile, or the whole of an image that stands alone. */
  readonly frame: Envelope;
  /** Where labels can matter. */
  readonly window: Envelope;
}

/** Coordinates are rounded to this many steps a pixel, which takes off the error that differs from tile to tile. */
const STEPS = 256;

export function labelSpaceOf(view: View, labellers: readonly Labeller[]): LabelSpace {
  const [left, top, right, bottom] = (!view.seamless && view.frame) || [0, 0, view.width, view.height];
  const [x, y] = view.seamless ? [view.worldX, view.worldY] : [-left, -top];
  const frame: Envelope = [left + x, top + y, right + x, bottom + y];
  const buffer = obstacleBuffer(labellers, view.seamless);
  return { view, x, y, frame, window: growEnvelope(frame, buffer.x, buffer.y) };
}

/** A view's coordinate as the stage's. */
export function toLabelSpace(coordinate: number, origin: number): number {
  return Math.round((coordinate + origin) * STEPS) / STEPS;
}
