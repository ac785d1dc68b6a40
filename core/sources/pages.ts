// Reads a file in fixed-size pages, which are cached within the shared memory budget. FlatGeobuf's index and records
// and TIFF's directories are read this way. Missing pages that lie close together are fetched in one request.
import { LoadingCache } from "../base/loading-cache.ts";
import type { Geometry } from "../geometry/geometry.ts";
import { VersionConflict, type Storage } from "../storage/storage.ts";

/** Bytes of a file, with the views that decoding needs. The bytes must start at a multiple of 8 in their buffer. */
export class Block {
  readonly bytes: Buffer;
  /** Copied from `bytes`, whose own getters are slow. */
  readonly buffer: ArrayBufferLike;
  readonly byteOffset: number;
  readonly view: DataView;
  readonly doubles: Float64Array;
  /**
   * If the block holds a single large FlatGeobuf feature, its decoded geometry. Keeping the same object lets caches
   * that are keyed by the geometry find it again.
   */
  geometry: Geometry | null | undefined = undefined;

  constructor({ buffer, byteOffset, byteLength }: Uint8Array) {
    this.bytes = Buffer.from(buffer, byteOffset, byteLength);
    this.buffer = buffer;
    this.byteOffset = byteOffset;
    this.view = new DataView(buffer, byteOffset, byteLength);
    this.doubles = new Float64Array(buffer, byteOffset, Math.floor(byteLength / 8));
  }
}

/** One version of one object. */
export interface PinnedFile {
  readonly storage: Storage;
  readonly key: string;
  readonly version: string;
  readonly size: number;
}

/** An S3 request takes as long as transferring about a megabyte, so a small gap is cheaper to read than to skip. */
const REMOTE_GAP_BYTES = 64 * 1024;
const REMOTE_REQUEST_BYTES = 2 * 2 ** 20;

/** Pages get half the budget at most, so that one scan of a large file cannot evict every font and graphic. */
const cache = new LoadingCache<Block>((block) => block.bytes.length, 0.5);
let sections = 0;

/** A section of a file, read in pages of one size and cached. */
export class Pages {
  readonly pageBytes: number;
  readonly length: number;
  private readonly file: PinnedFile;
  private readonly start: number;
  private readonly prefix: string = `${sections++}:`;

  constructor(file: PinnedFile, start: number, end: number, pageBytes: number) {
    this.file = file;
    this.start = start;
    this.length = end - start;
    this.pageBytes = pageBytes;
  }

  /** Caches the pages that lie wholly within `head`, which holds the first bytes of the file. */
  prime(head: Uint8Array): void {
    for (let page = 0; page * this.pageBytes < this.length; page++) {
      const end = this.start + Math.min(this.length, (page + 1) * this.pageBytes);
      if (end > head.length) return;
      const bytes = new Uint8Array(head.subarray(this.start + page * this.pageBytes, end));
      cache.set(this.prefix + page, new Block(bytes));
    }
  }

  has(page: number): boolean {
    return cache.has(this.prefix + page);
  }

  /** Returns the pages with these numbers, which must ascend. Missing pages are read in merged, parallel requests. */
  async load(numbers: readonly number[]): Promise<Map<number, Block>> {
    const blocks = new Map<number, Block>();
    const missing: number[] = [];
    for (const page of numbers) {
      const block = cache.get(this.prefix + page);
      if (block) blocks.set(page, block);
      else missing.push(page);
    }
    if (missing.length === 0) return blocks;

    const unrequested = missing.filter((page) => !cache.pending(this.prefix + page));
    for (const [first, last] of this.merge(unrequested)) this.request(first, last);
    const arrived = await Promise.all(missing.map((page) => cache.pending(this.prefix + page) as Promise<Block>));
    missing.forEach((page, index) => blocks.set(page, arrived[index]));
    return blocks;
  }

  /** Returns a range that is larger than a page as one cached block. */
  async loadWhole(start: number, end: number): Promise<Block> {
    const key = `${this.prefix}@${start}`;
    return cache.get(key) ?? cache.pending(key) ?? track(key, this.readInParts(start, end));
  }

  /** Reads a range of the section without using the cache. */
  async read(start: number, end: number): Promise<Uint8Array> {
    const { storage, key, version } = this.file;
    const range = { start: this.start + start, end: this.start + Math.min(end, this.length) };
    const stored = await storage.read(key, { range, version });
    if (stored?.bytes.length !== range.end - range.start) throw new VersionConflict(key);
    return stored.bytes;
  }

  private async readInParts(start: number, end: number): Promise<Uint8Array> {
    if (!this.file.storage.remote || end - start <= REMOTE_REQUEST_BYTES) return this.read(start, end);
    const whole = new Uint8Array(end - start);
    const step = Math.max(REMOTE_REQUEST_BYTES, Math.ceil(whole.length / 16));
    const offsets = Array.from({ length: Math.ceil(whole.length / step) }, (_, part) => part * step);
    await Promise.all(
      offsets.map(async (at) => whole.set(await this.read(start + at, Math.min(end, start + at + step)), at)),
    );
    return whole;
  }

  /** Groups pages into requests. A local file is read page by page, which avoids copying pages out of a larger read. */
  private merge(pages: readonly number[]): [first: number, last: number][] {
    const requests: [number, number][] = [];
    for (const page of pages) {
      const previous = requests.at(-1);
      const near = previous && (page - previous[1] - 1) * this.pageBytes <= REMOTE_GAP_BYTES;
      if (near && this.file.storage.remote && (page - previous[0]) * this.pageBytes < REMOTE_REQUEST_BYTES)
        previous[1] = page;
      else requests.push([page, page]);
    }
    return requests;
  }

  private request(first: number, last: number): void {
    const { pageBytes } = this;
    const reading = this.read(first * pageBytes, (last + 1) * pageBytes);
    for (let page = first; page <= last; page++) {
      const from = (page - first) * pageBytes;
      // Each page gets its own buffer, because evicting a view of a shared buffer would free no memory.
      const cut = (bytes: Uint8Array): Uint8Array => new Uint8Array(bytes.subarray(from, from + pageBytes));
      if (!cache.pending(this.prefix + page))
        void track(this.prefix + page, first === last ? reading : reading.then(cut));
    }
  }
}

function track(key: string, reading: Promise<Uint8Array>): Promise<Block> {
  const block = reading.then((bytes) => new Block(bytes));
  return cache.track(key, block);
}
