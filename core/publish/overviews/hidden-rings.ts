import type { DetailLevel } from "./generalise.ts";
import { inPixels } from "./hidden-features.ts";
import { envelopeOfRun, type RunWithCuts } from "./run.ts";

/**
 * Leaves out those rings of one geometry that its other rings hide. A stroke covers a pixel by its distance to the
 * nearest line, so of the rings within a pixel only the one nearest to the centre shows.
 */
export function withoutHiddenRings(rings: readonly RunWithCuts[], detail: DetailLevel): RunWithCuts[] {
  const shown: RunWithCuts[] = [];
  /** How far each of those is from the centre of its pixel. */
  const distances: number[] = [];
  const slotOfPixel = new Map<number, number>();
  for (const ring of rings) {
    const box = inPixels(envelopeOfRun(ring), detail);
    const [x, y] = [(box[0] + box[2]) / 2, (box[1] + box[3]) / 2];
    const distance = Math.hypot(x - Math.floor(x) - 0.5, y - Math.floor(y) - 0.5);
    let slot = shown.length;
    if (box[2] - box[0] < 1 && box[3] - box[1] < 1 && !ring.cuts?.includes(1)) {
      // Two pixels share a number only if they are tens of millions apart.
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
