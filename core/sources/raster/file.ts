import { LRUCache } from "lru-cache";
import { InputError } from "../../base/errors.ts";
import { VersionConflict, type Storage } from "../../storage/storage.ts";

export interface ByteRange {
  readonly start: number;
  readonly end: number;
}

/** The directories of a Cloud-Optimized GeoTIFF usually fit in the first. */
const PAGE = 32 * 1024;
const KEPT_PAGES = 64;
/** Bytes between two blocks that are read rather than asked around. */
const GAP = 4096;
const LONGEST_REQUEST = 4 * 1024 * 1024;
const REQUESTS_AT_ONCE = 16;

export function damaged(cause: string): InputError {
  return new InputError(`the TIFF is damaged: ${cause}`);
}

/** One version of a file, read in ranges. */
export class TiffFile {
  readonly key: string;
  readonly version: string;
  readonly size: number;
  /** Equal for the same version of the same file. */
  readonly id: string;
  readonly #storage: Storage;
  readonly #pages: LRUCache<number, Promise<Uint8Array>> = new LRUCache({ max: KEPT_PAGES });

  static async open(storage: Storage, key: string): Promise<TiffFile> {
    const first = await storage.read(key, { range: { start: 0, end: PAGE } });
    if (!first) throw new InputError("the file was not found", { file: key, fault: "missing" });
    const file = new TiffFile(storage, key, first.version, first.size);
    file.#pages.set(0, Promise.resolve(first.bytes));
    return file;
  }

  private constructor(storage: Storage, key: string, version: string, size: number) {
    this.#storage = storage;
    this.key = key;
    this.version = version;
    this.size = size;
    this.id = JSON.stringify([storage.location, key, version]);
  }

  /** For the small parts that describe the image, which are kept. */
  async view(start: number, length: number): Promise<DataView> {
    this.check({ start, end: start + length });
    const first = Math.floor(start / PAGE);
    const count = Math.max(1, Math.ceil((start + length) / PAGE) - first);
    const pages = await Promise.all(Array.from({ length: count }, (_, index) => this.#page(first + index)));
    const bytes = count === 1 ? pages[0] : Buffer.concat(pages);
    return new DataView(bytes.buffer, bytes.byteOffset + start - first * PAGE, length);
  }

  /** The bytes of each span, with neighbours fetched in one request. */
  async spans(wanted: readonly ByteRange[]): Promise<Uint8Array[]> {
    const runs: { start: number; end: number; members: number[] }[] = [];
    for (const index of [...wanted.keys()].sort((a, b) => wanted[a].start - wanted[b].start)) {
      const { start, end } = wanted[index];
      const run = runs.at(-1);
      this.check(wanted[index]);
      if (run && start - run.end <= GAP && end - run.start <= LONGEST_REQUEST) {
        run.end = Math.max(run.end, end);
        run.members.push(index);
      } else runs.push({ start, end, members: [index] });
    }
    const found: Uint8Array[] = [];
    const drain = async (): Promise<void> => {
      for (let run = runs.pop(); run; run = runs.pop()) {
        const bytes = await this.#read(run);
        for (const index of run.members) {
          found[index] = bytes.subarray(wanted[index].start - run.start, wanted[index].end - run.start);
        }
      }
    };
    await Promise.all(Array.from({ length: Math.min(REQUESTS_AT_ONCE, runs.length) }, drain));
    return found;
  }

  check({ start, end }: ByteRange): void {
    if (!(start >= 0 && start <= end && end <= this.size)) throw damaged("it ends too soon. Was it copied in full?");
  }

  #page(number: number): Promise<Uint8Array> {
    const known = this.#pages.get(number);
    if (known) return known;
    const reading = this.#read({ start: number * PAGE, end: Math.min(this.size, (number + 1) * PAGE) });
    this.#pages.set(number, reading);
    reading.catch(() => this.#pages.delete(number));
    return reading;
  }

  async #read({ start, end }: ByteRange): Promise<Uint8Array> {
    if (start === end) return new Uint8Array(0);
    const stored = await this.#storage.read(this.key, { range: { start, end }, version: this.version });
    if (!stored) throw new VersionConflict(this.key);
    return stored.bytes;
  }
}
