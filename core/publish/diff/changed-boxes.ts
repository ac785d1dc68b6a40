// Collects the boxes in which a layer changed, in the form in which they are stored. Each box also has a gap, which is
// 0 unless its feature only changed places in the drawing order: see reordering.ts.
import { isEmptyEnvelope, type Envelope } from "../../geometry/envelope.ts";

/** Each box is stored as five 32-bit floats: its four sides, and then its gap. */
export const BOX_STRIDE: number = 5;

/** Beyond this many boxes, consecutive features share one, which bounds what a sweep has to load. */
const MAX_BOXES = 250_000;

export class ChangedBoxes {
  readonly #numbers: Float32Array;
  readonly #featuresPerBox: number;
  #features = 0;

  constructor(expected: number) {
    this.#featuresPerBox = Math.max(1, Math.ceil(expected / MAX_BOXES));
    this.#numbers = new Float32Array(Math.ceil(expected / this.#featuresPerBox) * BOX_STRIDE);
  }

  add(box: Readonly<Envelope>, gap: number = 0): void {
    if (isEmptyEnvelope(box)) return;
    const numbers = this.#numbers;
    const at = Math.floor(this.#features / this.#featuresPerBox) * BOX_STRIDE;
    if (this.#features++ % this.#featuresPerBox === 0) {
      numbers.set(box, at);
      numbers[at + 4] = gap;
      return;
    }
    numbers[at] = Math.min(numbers[at], box[0]);
    numbers[at + 1] = Math.min(numbers[at + 1], box[1]);
    numbers[at + 2] = Math.max(numbers[at + 2], box[2]);
    numbers[at + 3] = Math.max(numbers[at + 3], box[3]);
    numbers[at + 4] = 0;
  }

  get bytes(): Uint8Array {
    const boxes = Math.ceil(this.#features / this.#featuresPerBox);
    return new Uint8Array(this.#numbers.buffer, 0, boxes * BOX_STRIDE * Float32Array.BYTES_PER_ELEMENT);
  }
}
