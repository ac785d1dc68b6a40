import type { Grain } from "./generalise.ts";
import { envelopeOfRun, type Run } from "./run.ts";
import { inPixels } from "./thin.ts";

/**
 * Leaves out those rings of one geometry that its other rings hide. A stroke covers a pixel by its distance to the
 * nearest line, so of the rings within a pixel only the one nearest to the centre shows.
 */
export function withoutHiddenSpecks(rings: readonly Run[], grain: Grain): Run[] {
  const shown: Run[] = [];
  /** How far each of those is from the centre of its pixel. */
  const distances: number[] = [];
  const placeOfPixel = new Map<number, number>();
  for (const ring of rings) {
    const box = inPixels(envelopeOfRun(ring), grain);
    const [x, y] = [(box[0] + box[2]) / 2, (box[1] + box[3]) / 2];
    const distance = Math.hypot(x - Math.floor(x) - 0.5, y - Math.floor(y) - 0.5);
    let place = shown.length;
    if (box[2] - box[0] < 1 && box[3] - box[1] < 1 && !ring.cuts?.includes(1)) {
      // Two pixels share a number only if they are tens of millions apart.
      const pixel = (Math.floor(x) % 2 ** 26) * 2 ** 26 + Math.floor(y);
      place = placeOfPixel.get(pixel) ?? place;
      placeOfPixel.set(pixel, place);
    }
    if (place < shown.length && distances[place] <= distance) continue;
    shown[place] = ring;
    distances[place] = distance;
  }
  return shown;
}
