// A hash and a box for each feature of a source, in file order. This is all that a publish keeps of a source in order
// to compare the next version with it: 28 bytes a feature.
import { emptyEnvelope, isEmptyEnvelope, type Envelope } from "../../geometry/envelope.ts";
import type { FeatureSource } from "../../sources/source.ts";
import { Hasher } from "./hasher.ts";
import type { StyledAttributes } from "./styled-attributes.ts";

/** Raise this when the layout or the hash function changes. Hashes of different formats are never compared. */
export const FEATURE_HASH_FORMAT: number = 2;

/** The 32-bit words of a feature: two for the hash of all that is drawn, four for its box, one for its other values. */
const STRIDE = 7;
const STRIDE_BYTES = STRIDE * 4;
/** The feature count in a file's header may be wrong, so at most this many are allocated in advance. */
const MAX_RESERVED = 8_000_000;
/** The rounding error of a 32-bit float, relative to its size. */
const ROUNDING = 2 ** -23;

export class FeatureHashes {
  readonly bytes: Uint8Array;
  readonly count: number;
  readonly #words: Int32Array;
  readonly #floats: Float32Array;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
    this.count = Math.floor(bytes.length / STRIDE_BYTES);
    this.#words = new Int32Array(bytes.buffer, bytes.byteOffset, this.count * STRIDE);
    this.#floats = new Float32Array(bytes.buffer, bytes.byteOffset, this.count * STRIDE);
  }

  /** Returns 32 bits of a feature's hash, for use in a hash table. */
  bucket(feature: number): number {
    return this.#words[feature * STRIDE];
  }

  equals(feature: number, others: FeatureHashes, other: number): boolean {
    return (
      this.#words[feature * STRIDE] === others.#words[other * STRIDE] &&
      this.#words[feature * STRIDE + 1] === others.#words[other * STRIDE + 1]
    );
  }

  /** Whether two features that look the same are also equal in the columns that no style reads. */
  equalsUnstyled(feature: number, others: FeatureHashes, other: number): boolean {
    return this.#words[feature * STRIDE + 6] === others.#words[other * STRIDE + 6];
  }

  box(feature: number, out: Envelope): Envelope {
    for (let side = 0; side < 4; side++) out[side] = this.#floats[feature * STRIDE + 2 + side];
    return out;
  }

  set(feature: number, hash: Hasher, unstyled: Hasher, box: Readonly<Envelope>): void {
    this.#words[feature * STRIDE] = hash.low;
    this.#words[feature * STRIDE + 1] = hash.high;
    this.#words[feature * STRIDE + 6] = unstyled.low;
    const stored = isEmptyEnvelope(box) ? emptyEnvelope() : widenForFloat32(box);
    for (let side = 0; side < 4; side++) this.#floats[feature * STRIDE + 2 + side] = stored[side];
  }
}

/** Returns a box that still contains this one after it is rounded to 32-bit floats. */
export function widenForFloat32(box: Readonly<Envelope>): Envelope {
  return [
    box[0] - Math.abs(box[0]) * ROUNDING,
    box[1] - Math.abs(box[1]) * ROUNDING,
    box[2] + Math.abs(box[2]) * ROUNDING,
    box[3] + Math.abs(box[3]) * ROUNDING,
  ];
}

/** Decodes every feature, so a source that is damaged anywhere fails here. */
export async function hashFeatures(
  source: FeatureSource,
  { columns, withIds }: StyledAttributes,
  signal?: AbortSignal,
): Promise<FeatureHashes> {
  const others = source.schema.columns.flatMap((_, index) => (columns.includes(index) ? [] : [index]));
  const [hash, unstyled] = [new Hasher(), new Hasher()];
  const box = emptyEnvelope();
  let hashes = allocate(Math.min(source.schema.count ?? 0, MAX_RESERVED));
  let count = 0;
  for await (const batch of source.scan({ signal })) {
    if (count + batch.length > hashes.count) hashes = allocate(Math.ceil((count + batch.length) * 1.5), hashes);
    for (const feature of batch) {
      hash.reset();
      hash.add(feature.geometry());
      for (const column of columns) hash.add(feature.value(column));
      if (withIds) hash.add(feature.id());
      unstyled.reset();
      for (const column of others) unstyled.add(feature.value(column));
      hashes.set(count++, hash, unstyled, feature.envelope(box));
    }
  }
  return new FeatureHashes(hashes.bytes.subarray(0, count * STRIDE_BYTES));
}

function allocate(count: number, old?: FeatureHashes): FeatureHashes {
  const bytes = new Uint8Array(count * STRIDE_BYTES);
  if (old) bytes.set(old.bytes);
  return new FeatureHashes(bytes);
}
