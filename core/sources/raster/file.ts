// Byte access to one version of a TIFF. Directories and tags are read through cached pages. Compressed blocks are read
// by exact, merged ranges and are not cached, since cache.ts keeps the decoded blocks.
import { InputError } from "../../base/errors.ts";
import type { Storage, StoredObject } from "../../storage/storage.ts";
import { Pages, type Block } from "../pages.ts";

export interface ByteRange {
  readonly start: number;
  readonly end: number;
}

/** The directories of a Cloud-Optimized GeoTIFF usually fit in the first page. */
const PAGE_BYTES = 32 * 1024;
/** Two blocks that lie at most this far apart are read in one request. */
const MAX_GAP_BYTES = 4096;
const MAX_REQUEST_BYTES = 4 * 1024 * 1024;
const PARALLEL_REQUESTS = 16;

export function damaged(cause: string): InputError {
  return new InputError(`the TIFF is damaged: ${cause}`);
}

export class TiffFile {
  readonly key: string;
  readonly version: string;
  readonly size: number;
  /** A cache key that is equal for the same version of the same file. */
  readonly id: string;
  readonly #pages: Pages;

  static async open(storage: Storage, key: string): Promise<TiffFile> {
    const head = await storage.read(key, { range: { start: 0, end: PAGE_BYTES } });
    if (!head) throw new InputError("the file was not found", { file: key, fault: "missing" });
    return new TiffFile(storage, key, head);
  }

  private constructor(storage: Storage, key: string, { version, size, bytes }: StoredObject) {
    this.key = key;
    this.version = version;
    this.size = size;
    this.id = JSON.stringify([storage.location, key, version]);
    this.#pages = new Pages({ storage, key, version, size }, 0, size, PAGE_BYTES);
    this.#pages.prime(bytes);
  }

  /** Reads a small part of the file, such as a directory or the values of a tag, through the page cache. */
  async readView(start: number, length: number): Promise<DataView> {
    this.checkRange({ start, end: start + length });
    if (length === 0) return new DataView(new ArrayBuffer(0));
    const first = Math.floor(start / PAGE_BYTES);
    const numbers = Array.from({ length: Math.ceil((start + length) / PAGE_BYTES) - first }, (_, at) => first + at);
    const loaded = await this.#pages.load(numbers);
    const pages = numbers.map((number) => (loaded.get(number) as Block).bytes);
    const bytes = pages.length === 1 ? pages[0] : Buffer.concat(pages);
    return new DataView(bytes.buffer, bytes.byteOffset + start - first * PAGE_BYTES, length);
  }

  /** Returns the bytes of each range. Neighbouring ranges are read in one request. */
  async readRanges(ranges: readonly ByteRange[]): Promise<Uint8Array[]> {
    const requests: { start: number; end: number; members: number[] }[] = [];
    for (const index of [...ranges.keys()].sort((a, b) => ranges[a].start - ranges[b].start)) {
      const { start, end } = ranges[index];
      const last = requests.at(-1);
      this.checkRange(ranges[index]);
      if (last && start - last.end <= MAX_GAP_BYTES && end - last.start <= MAX_REQUEST_BYTES) {
        last.end = Math.max(last.end, end);
        last.members.push(index);
      } else requests.push({ start, end, members: [index] });
    }
    const results: Uint8Array[] = [];
    const drain = async (): Promise<void> => {
      for (let request = requests.pop(); request; request = requests.pop()) {
        const { start, end, members } = request;
        const bytes = start === end ? new Uint8Array(0) : await this.#pages.read(start, end);
        for (const index of members) {
          results[index] = bytes.subarray(ranges[index].start - start, ranges[index].end - start);
        }
      }
    };
    await Promise.all(Array.from({ length: Math.min(PARALLEL_REQUESTS, requests.length) }, drain));
    return results;
  }

  checkRange({ start, end }: ByteRange): void {
    if (!(start >= 0 && start <= end && end <= this.size)) throw damaged("it ends too soon. Was it copied in full?");
  }
}
