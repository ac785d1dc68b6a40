// Thins the rings of one geometry that are smaller than a pixel, such as the islets of a coast.
import type { DetailLevel } from "./generalise.ts";
import { inPixels } from "./hidden-features.ts";
import { envelopeOfRun, type RunWithCuts } from "./run.ts";

/**
 * Keeps, of the tiny rings in each pixel, only the ring nearest to the pixel's centre. A stroke covers a pixel by its
 * distance to the nearest line, so the other rings would not show.
 */
export function withoutHiddenRings(rings: readonly RunWithCuts[], detail: DetailLevel): RunWithCuts[] {
  const shown: RunWithCuts[] = [];
  /** The distance of each ring in `shown` from the centre of its pixel. */
  const distances: number[] = [];
  const slotOfPixel = new Map<number, number>();
  for (const ring of rings) {
    const box = inPixels(envelopeOfRun(ring), detail);
    const [x, y] = [(box[0] + box[2]) / 2, (box[1] + box[3]) / 2];
    const distance = Math.hypot(x - Math.floor(x) - 0.5, y - Math.floor(y) - 0.5);
    let slot = shown.length;
    if (box[2] - box[0] < 1 && box[3] - box[1] < 1 && !ring.cuts?.includes(1)) {
      // Two pixels get the same key only if they are tens of millions of pixels apart.
      const pixel = (Math.floor(x) % 2 ** 26) * 2 ** 26 + Math.floor(y);
      slot = slotOfPixel.get(pixel) ?? slot;
      slotOfPixel.set(pixel, slot);
    }
    if (slot < shown.length && distances[slot] <= distance) continue;
    shown[slot] = ring;
    distances[slot] = distance;
  }
  return shown;
}
