// Label space is the pixel coordinate system in which labels are placed. Tiles use world pixels, and the strips of a
// large image use the whole image's pixels, so that neighbouring views do identical arithmetic and place the same
// labels.
import { growEnvelope, type Envelope } from "../../geometry/envelope.ts";
import type { View } from "../view.ts";
import { obstacleBuffer } from "./buffer.ts";
import type { Labeller } from "./labeller.ts";

export interface LabelSpace {
  readonly view: View;
  /** The position of the view's top left corner in label space. */
  readonly x: number;
  readonly y: number;
  /** The box of the tile, or of the whole image if the view is not a tile. */
  readonly frame: Envelope;
  /** The frame with its buffer: the area in which labels and obstacles can affect the view. */
  readonly window: Envelope;
}

/** Coordinates are rounded to this many steps per pixel, which removes rounding errors that differ between tiles. */
const STEPS = 256;

export function labelSpaceOf(view: View, labellers: readonly Labeller[]): LabelSpace {
  const [left, top, right, bottom] = (!view.seamless && view.frame) || [0, 0, view.width, view.height];
  const [x, y] = view.seamless ? [view.worldX, view.worldY] : [-left, -top];
  const frame: Envelope = [left + x, top + y, right + x, bottom + y];
  const buffer = obstacleBuffer(labellers, view.seamless);
  return { view, x, y, frame, window: growEnvelope(frame, buffer.x, buffer.y) };
}

/** Converts a view's x or y to label space. `origin` is `LabelSpace.x` or `LabelSpace.y`. */
export function toLabelSpace(coordinate: number, origin: number): number {
  return Math.round((coordinate + origin) * STEPS) / STEPS;
}
