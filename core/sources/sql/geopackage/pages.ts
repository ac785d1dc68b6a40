// The bytes that SQLite sees as its database file: a copy-on-write layer over one version of a GeoPackage.
import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { join } from "node:path";
import { fileVersionOf } from "../../../storage/file-version.ts";
import { VersionConflict, type ObjectEntry, type Storage } from "../../../storage/storage.ts";
import { readChunks, storedFile } from "../../files/input.ts";
import { TemporaryFile } from "../../temporary-file.ts";

/** One version of a file, with the synchronous random access that SQLite needs. */
export interface OriginalFile {
  readonly size: number;
  /** The range must lie within `size`. */
  read(bytes: Uint8Array, position: number): void;
  /** Throws `VersionConflict` if another program has modified the file in place. */
  verify(): void;
  close(): void;
}

const BLOCK = 4096;
const CHUNK = 1 << 20;

/** A local file is read in place. Any other file is downloaded to a temporary file. */
export async function openOriginal(storage: Storage, entry: ObjectEntry, signal?: AbortSignal): Promise<OriginalFile> {
  const inPlace = storage.remote ? undefined : openInPlace(join(storage.location, entry.key), entry);
  if (inPlace) return inPlace;
  const file = new TemporaryFile();
  try {
    let size = 0;
    for await (const chunk of readChunks(storedFile(storage, entry, signal))) {
      file.write(chunk, size);
      size += chunk.length;
    }
    return { size, read: (bytes, position) => file.read(bytes, position), verify() {}, close: () => file.close() };
  } catch (error) {
    file.close();
    throw error;
  }
}

/** The version includes the inode, so an equal version proves that this is the file which the storage found. */
function openInPlace(path: string, { key, version, size }: ObjectEntry): OriginalFile | undefined {
  let descriptor: number;
  try {
    descriptor = openSync(path, "r");
  } catch {
    return undefined;
  }
  const isSame = (): boolean => fileVersionOf(fstatSync(descriptor, { bigint: true })) === version;
  if (!isSame()) return void closeSync(descriptor);
  return {
    size,
    read: (bytes, position) => readSync(descriptor, bytes, 0, bytes.length, position),
    verify() {
      if (!isSame()) throw new VersionConflict(key);
    },
    close: () => closeSync(descriptor),
  };
}

/** A file as one connection sees it. Writes go to a temporary file, and never to the original. */
export class Pages {
  size: number;
  readonly #original: OriginalFile | undefined;
  readonly #written = new Set<number>();
  #changes: TemporaryFile | undefined;

  constructor(original?: OriginalFile) {
    this.#original = original;
    this.size = original?.size ?? 0;
  }

  /** Fills the part of `bytes` beyond the end of the file with zeros. */
  read(bytes: Uint8Array, position: number): void {
    if (!this.#changes) return this.#readOriginal(bytes, position);
    for (let done = 0; done < bytes.length;) {
      const at = position + done;
      const piece = bytes.subarray(done, done + BLOCK - (at % BLOCK));
      if (this.#written.has(Math.floor(at / BLOCK))) this.#changes.read(piece, at);
      else this.#readOriginal(piece, at);
      done += piece.length;
    }
  }

  write(bytes: Uint8Array, position: number): void {
    const changes = (this.#changes ??= new TemporaryFile());
    const end = position + bytes.length;
    for (let block = Math.floor(position / BLOCK); block * BLOCK < end; block++) {
      const isCovered = block * BLOCK >= position && (block + 1) * BLOCK <= end;
      if (!isCovered && !this.#written.has(block)) {
        const before = new Uint8Array(BLOCK);
        this.#readOriginal(before, block * BLOCK);
        changes.write(before, block * BLOCK);
      }
      this.#written.add(block);
    }
    changes.write(bytes, position);
    this.size = Math.max(this.size, end);
  }

  get isChanged(): boolean {
    return this.#changes !== undefined;
  }

  async *content(): AsyncGenerator<Uint8Array> {
    for (let position = 0; position < this.size; position += CHUNK) {
      const chunk = new Uint8Array(Math.min(CHUNK, this.size - position));
      this.read(chunk, position);
      yield chunk;
    }
  }

  close(): void {
    this.#changes?.close();
    this.#changes = undefined;
  }

  #readOriginal(bytes: Uint8Array, position: number): void {
    const length = Math.max(0, Math.min(bytes.length, (this.#original?.size ?? 0) - position));
    if (length > 0) this.#original?.read(bytes.subarray(0, length), position);
    bytes.fill(0, length);
    // Bytes 18 and 19 of the header may ask for a write-ahead log, which needs shared memory. 1 selects the rollback
    // journal.
    if (position === 0 && length >= 20) bytes.fill(1, 18, 20);
  }
}
