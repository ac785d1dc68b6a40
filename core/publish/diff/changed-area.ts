// Tests whether a view touches any of one layer's changed boxes, using an R-tree. It projects the view into the
// source's CRS just as the renderer does, so it wraps around the dateline in the same way.
import Flatbush from "flatbush";
import { growEnvelope, unionOfEnvelopes, type Envelope } from "../../geometry/envelope.ts";
import type { LayerBase } from "../../render/scene.ts";
import { createProjection } from "../../render/transform/create-projection.ts";
import type { View } from "../../render/view.ts";
import type { LayerBuffer } from "../../state/buffer-table.ts";
import { BOX_STRIDE } from "./changed-boxes.ts";

/**
 * Buffers are measured on the source at a pixel ratio of 1. Text rounds differently at other ratios, and an overview
 * moves vertices slightly, so each buffer is enlarged a little.
 */
const TOLERANCE_PIXELS = 2;
const TOLERANCE_FACTOR = 1.02;
/** How much larger a pixel may be, in source units, in one part of a tile than on average. */
const DISTORTION = 4;

export class ChangedArea {
  readonly #numbers: Float32Array;
  readonly #index: Flatbush;
  readonly #layer: Pick<LayerBase, "crs" | "envelope">;
  readonly #widest: number = 0;

  /** `bytes` come from a `ChangedBoxes` that is not empty. */
  constructor(bytes: Uint8Array, layer: LayerBase) {
    const count = Math.floor(bytes.length / Float32Array.BYTES_PER_ELEMENT / BOX_STRIDE);
    const numbers = new Float32Array(bytes.buffer, bytes.byteOffset, count * BOX_STRIDE);
    const index = new Flatbush(count, 16, Float32Array);
    for (let at = 0; at < numbers.length; at += BOX_STRIDE) {
      index.add(numbers[at], numbers[at + 1], numbers[at + 2], numbers[at + 3]);
      this.#widest = Math.max(this.#widest, numbers[at + 2] - numbers[at]);
    }
    index.finish();
    const changed: Envelope = [index.minX, index.minY, index.maxX, index.maxY];
    this.#numbers = numbers;
    this.#index = index;
    this.#layer = { crs: layer.crs, envelope: unionOfEnvelopes(changed, layer.envelope ?? changed) };
  }

  /**
   * Set `isCoarse` for a view of many tiles. The answer may then be a false positive, but false holds for every tile.
   */
  async touches(view: View, [x, y, paint]: NonNullable<LayerBuffer>, isCoarse: boolean): Promise<boolean> {
    const withTolerance = (pixels: number): number => pixels * TOLERANCE_FACTOR + TOLERANCE_PIXELS;
    const window = growEnvelope([0, 0, view.width, view.height], withTolerance(x), withTolerance(y));
    const { boxes, wrapWidth = Infinity, unitsPerPixel } = await createProjection(this.#layer, view, window);
    const numbers = this.#numbers;
    return boxes.some((box) => {
      const pixel = Math.max(unitsPerPixel, Number.isFinite(box[0]) ? (box[2] - box[0]) / (window[2] - window[0]) : 0);
      const widestGap = isCoarse ? Infinity : 2 * withTolerance(paint) * pixel * DISTORTION;
      const shows = (at: number): boolean => numbers[at + 4] <= widestGap;
      const wraps = (at: number): boolean => numbers[at + 2] - numbers[at] > wrapWidth && shows(at);
      if (this.#hasBoxIn(box, shows)) return true;
      return this.#widest > wrapWidth && this.#hasBoxIn([-Infinity, box[1], Infinity, box[3]], wraps);
    });
  }

  #hasBoxIn(box: Readonly<Envelope>, counts: (at: number) => boolean): boolean {
    let found = false;
    this.#index.search(box[0], box[1], box[2], box[3], (item) => {
      found ||= counts(item * BOX_STRIDE);
      return false;
    });
    return found;
  }
}
