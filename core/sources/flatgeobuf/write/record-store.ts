// Holds a file's encoded records until its index, which comes before them, has been written. Records beyond a memory
// limit spill to disk. To reorder spilled records, it uses an external distribution sort: the records are distributed
// into buckets that fit in memory, and each bucket is then put in order.
import { TemporaryFile } from "../../temporary-file.ts";
import type { IndexEntries } from "./index-entries.ts";

const CHUNK_BYTES = 1 << 20;
const BUCKET_BUFFER_BYTES = 1 << 17;

/** A consecutive part of the output that fits in memory. */
interface Bucket {
  /** The bucket's record numbers, in output order. */
  readonly records: Uint32Array;
  readonly start: number;
  readonly size: number;
}

export class RecordStore {
  readonly #limit: number;
  readonly #files: TemporaryFile[] = [];
  #buffer: Uint8Array = new Uint8Array(1 << 14);
  #used: number = 0;
  /** The size of each write to disk. No record straddles two. */
  readonly #spills: number[] = [];
  #spilled: number = 0;

  constructor(limit: number) {
    this.#limit = limit;
  }

  /** Adds a record, padded to a multiple of 8 bytes, and returns the padded length. */
  add(record: Uint8Array): number {
    const length = record.length + (-record.length & 7);
    if (this.#used > 0 && this.#used + length > this.#limit) this.#spill();
    if (this.#used + length > this.#buffer.length) {
      const larger = new Uint8Array(Math.max(this.#used + length, Math.min(this.#buffer.length * 4, this.#limit)));
      larger.set(this.#buffer.subarray(0, this.#used));
      this.#buffer = larger;
    }
    this.#buffer.set(record, this.#used);
    if (length > record.length) {
      this.#buffer.fill(0, this.#used + record.length, this.#used + length);
      new DataView(this.#buffer.buffer).setUint32(this.#used, length - 4, true);
    }
    this.#used += length;
    return length;
  }

  /** Yields the records in the order in which they were added. */
  *inOrder(): Generator<Uint8Array> {
    for (let start = 0; start < this.#spilled; start += CHUNK_BYTES) {
      yield this.#files[0].read(new Uint8Array(Math.min(CHUNK_BYTES, this.#spilled - start)), start);
    }
    if (this.#used > 0) yield this.#buffer.subarray(0, this.#used);
  }

  /** Yields the records in `order`. The buckets keep every read and write of the disk large. */
  *reordered(entries: IndexEntries, order: Uint32Array): Generator<Uint8Array> {
    if (this.#spilled === 0) return yield* permute(this.#buffer, entries, order);
    this.#spill();
    const buckets = bucketsOf(entries, order, this.#limit);
    const bucketFile = this.#distribute(entries, buckets);
    for (const { records, start, size } of buckets) {
      yield* permute(bucketFile.read(this.#buffer.subarray(0, size), start), entries, records);
    }
  }

  close(): void {
    for (const file of this.#files.splice(0)) file.close();
  }

  #spill(): void {
    this.#files[0] ??= new TemporaryFile();
    this.#files[0].write(this.#buffer.subarray(0, this.#used), this.#spilled);
    this.#spills.push(this.#used);
    this.#spilled += this.#used;
    this.#used = 0;
  }

  #distribute(entries: IndexEntries, buckets: readonly Bucket[]): TemporaryFile {
    const bucketFile = new TemporaryFile();
    this.#files.push(bucketFile);
    const bucketOf = new Uint32Array(entries.count);
    buckets.forEach(({ records }, bucket) => records.forEach((record) => (bucketOf[record] = bucket)));
    const writers = buckets.map(({ start, size }) => bufferedWriter(bucketFile, start, size));
    let record = 0;
    let position = 0;
    for (const size of this.#spills) {
      const bytes = this.#files[0].read(this.#buffer.subarray(0, size), position);
      for (let at = 0; at < size; at += entries.length(record++)) {
        writers[bucketOf[record]](bytes.subarray(at, at + entries.length(record)));
      }
      position += size;
    }
    if (buckets.some(({ size }) => size > this.#buffer.length)) this.#buffer = new Uint8Array(this.#limit);
    return bucketFile;
  }
}

function bucketsOf(entries: IndexEntries, order: Uint32Array, limit: number): Bucket[] {
  const buckets: Bucket[] = [];
  for (let place = 0, start = 0; place < order.length;) {
    const first = place;
    let size = entries.length(order[place++]);
    while (place < order.length && size + entries.length(order[place]) <= limit) size += entries.length(order[place++]);
    buckets.push({ records: order.subarray(first, place), start, size });
    start += size;
  }
  return buckets;
}

/** Returns a function that appends to the `size` bytes of the file from `start`. The write that fills them flushes. */
function bufferedWriter(file: TemporaryFile, start: number, size: number): (bytes: Uint8Array) => void {
  const buffer = new Uint8Array(Math.min(size, BUCKET_BUFFER_BYTES));
  let position = start;
  let used = 0;
  return (bytes) => {
    if (used + bytes.length <= buffer.length && position + used + bytes.length < start + size) {
      buffer.set(bytes, used);
      used += bytes.length;
      return;
    }
    file.write(buffer.subarray(0, used), position);
    file.write(bytes, position + used);
    position += used + bytes.length;
    used = 0;
  };
}

/** Yields `records` in the order listed. `bytes` holds exactly these records, in ascending order of number. */
function* permute(bytes: Uint8Array, entries: IndexEntries, records: Uint32Array): Generator<Uint8Array> {
  const ascending = records.toSorted();
  const starts = new Uint32Array(ascending.length + 1);
  ascending.forEach((record, rank) => (starts[rank + 1] = starts[rank] + entries.length(record)));
  let left = starts[ascending.length];
  let chunk = new Uint8Array(0);
  let used = 0;
  for (const record of records) {
    const rank = rankOf(ascending, record);
    const length = starts[rank + 1] - starts[rank];
    if (used + length > chunk.length) {
      if (used > 0) yield chunk.subarray(0, used);
      chunk = new Uint8Array(Math.max(length, Math.min(CHUNK_BYTES, left)));
      used = 0;
    }
    chunk.set(bytes.subarray(starts[rank], starts[rank + 1]), used);
    used += length;
    left -= length;
  }
  if (used > 0) yield chunk.subarray(0, used);
}

function rankOf(ascending: Uint32Array, record: number): number {
  if (ascending[record] === record) return record;
  let low = 0;
  let high = ascending.length - 1;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (ascending[middle] < record) low = middle + 1;
    else high = middle;
  }
  return low;
}
