// Finds the envelope of a transformed box by sampling it.
import { emptyEnvelope, type Envelope } from "../geometry/envelope.ts";

/** Each halving of the step quarters the distance by which a smooth edge can bulge beyond the best sample. */
const HALVINGS = 8;

/**
 * Returns the envelope of a box under a continuous transform. It samples a grid of `steps` by `steps` cells, and then
 * refines the extreme sample on each side by hill climbing. If `steps` is 0, only the corners are sampled.
 */
export function sampleEnvelope(
  box: Readonly<Envelope>,
  steps: number,
  transform: (x: number, y: number, out: Float64Array) => boolean,
): Envelope {
  const image = emptyEnvelope();
  /** For each side of the result, where its extreme sample lies, as fractions of the box's width and height. */
  const foundAt = new Float64Array(8);
  const point = new Float64Array(2);

  function visit(across: number, up: number): void {
    if (across < 0 || across > 1 || up < 0 || up > 1) return;
    if (!transform(box[0] * (1 - across) + box[2] * across, box[1] * (1 - up) + box[3] * up, point)) return;
    for (let side = 0; side < 4; side++) {
      const value = point[side & 1];
      if (side < 2 ? value >= image[side] : value <= image[side]) continue;
      image[side] = value;
      foundAt[side * 2] = across;
      foundAt[side * 2 + 1] = up;
    }
  }

  const count = Math.max(1, steps);
  for (let row = 0; row <= count; row++) {
    for (let column = 0; column <= count; column++) visit(column / count, row / count);
  }
  for (let halving = 1; steps > 0 && halving <= HALVINGS; halving++) {
    const step = 1 / steps / 2 ** halving;
    for (let side = 0; side < 8; side += 2) {
      const [across, up] = [foundAt[side], foundAt[side + 1]];
      visit(across - step, up);
      visit(across + step, up);
      visit(across, up - step);
      visit(across, up + step);
    }
  }
  return image;
}
