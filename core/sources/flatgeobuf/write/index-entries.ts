// The envelope and byte length of every record, from which the index is built. They are stored in pages, so that
// growing copies nothing.
import { emptyEnvelope, type Envelope } from "../../../geometry/envelope.ts";

const PAGE_BITS = 12;
const PAGE_SIZE = 1 << PAGE_BITS;

export class IndexEntries {
  count: number = 0;
  readonly extent: Envelope = emptyEnvelope();
  readonly #boxes: Float64Array[] = [];
  readonly #lengths: Uint32Array[] = [];

  add(box: Readonly<Envelope>, length: number): void {
    const page = this.count >>> PAGE_BITS;
    const slot = this.count++ % PAGE_SIZE;
    if (slot === 0) {
      this.#boxes.push(new Float64Array(PAGE_SIZE * 4));
      this.#lengths.push(new Uint32Array(PAGE_SIZE));
    }
    for (let side = 0; side < 4; side++) this.#boxes[page][slot * 4 + side] = box[side];
    this.#lengths[page][slot] = length;
    const { extent } = this;
    if (box[0] < extent[0]) extent[0] = box[0];
    if (box[1] < extent[1]) extent[1] = box[1];
    if (box[2] > extent[2]) extent[2] = box[2];
    if (box[3] > extent[3]) extent[3] = box[3];
  }

  /** Returns the record numbers 0, 1, 2 and so on. */
  originalOrder(): Uint32Array {
    return new Uint32Array(this.count).map((_, record) => record);
  }

  /** Returns one number of a record's envelope: `side` is 0 to 3, for minX, minY, maxX and maxY. */
  side(record: number, side: number): number {
    return this.#boxes[record >>> PAGE_BITS][(record % PAGE_SIZE) * 4 + side];
  }

  length(record: number): number {
    return this.#lengths[record >>> PAGE_BITS][record % PAGE_SIZE];
  }
}
