// Writes an archive in version 3 of the PMTiles format, and stores equal tiles only once.
import { createHash } from "node:crypto";
import { gzipSync } from "node:zlib";
import type { Envelope } from "../../geometry/envelope.ts";
import { TemporaryFile } from "../../sources/temporary-file.ts";
import type { CachedTileAddress } from "../../state/keys.ts";
import { Directories, type DirectoryEntry } from "./directory.ts";

const HEADER_BYTES = 127;
const CHUNK_BYTES = 4 * 2 ** 20;
const [UNCOMPRESSED, GZIP] = [1, 2];
const TILE_TYPES = { png: 2, jpg: 3, webp: 4 } as const;
/** The tiles that repeat are plain and small, such as open sea. Only small tiles are checked for duplicates. */
const MAX_REPEATED_BYTES = 4096;
const MAX_REMEMBERED = 200_000;

export interface ArchiveDescription {
  readonly format: CachedTileAddress["format"];
  readonly minzoom: number;
  readonly maxzoom: number;
  readonly bounds: Readonly<Envelope>;
  readonly metadata: object;
}

/** Tiles wait in a temporary file, since the directories come before them in the archive. */
export class ArchiveWriter {
  tiles: number = 0;
  readonly #directories: Directories;
  readonly #data = new TemporaryFile();
  readonly #remembered = new Map<string, Pick<DirectoryEntry, "offset" | "length">>();
  #length = 0;
  #contents = 0;

  constructor(maxEntries: number) {
    this.#directories = new Directories(maxEntries);
  }

  /** Adds `runLength` equal tiles from `id` on. Ids must be added in ascending order. */
  add(id: number, runLength: number, bytes: Uint8Array): void {
    const hash = bytes.length <= MAX_REPEATED_BYTES ? createHash("sha256").update(bytes).digest("binary") : undefined;
    const stored = (hash !== undefined && this.#remembered.get(hash)) || this.#append(bytes);
    if (hash !== undefined && this.#remembered.size < MAX_REMEMBERED) this.#remembered.set(hash, stored);
    this.#directories.add({ id, runLength, ...stored });
    this.tiles += runLength;
  }

  async *bytes(description: ArchiveDescription): AsyncGenerator<Uint8Array> {
    const { root, leaves } = this.#directories.finish();
    const sections = [root, gzipSync(JSON.stringify(description.metadata)), leaves];
    yield this.#header([...sections.map(({ length }) => length), this.#length], description);
    yield* sections;
    for (let start = 0; start < this.#length; start += CHUNK_BYTES) {
      yield this.#data.read(new Uint8Array(Math.min(CHUNK_BYTES, this.#length - start)), start);
    }
  }

  close(): void {
    this.#data.close();
  }

  #append(bytes: Uint8Array): Pick<DirectoryEntry, "offset" | "length"> {
    const offset = this.#length;
    this.#data.write(bytes, offset);
    this.#length += bytes.length;
    this.#contents++;
    return { offset, length: bytes.length };
  }

  #header(lengths: readonly number[], { format, minzoom, maxzoom, bounds }: ArchiveDescription): Uint8Array {
    const header = Buffer.alloc(HEADER_BYTES);
    let at = header.write("PMTiles\x03", "latin1");
    const count = (value: number): unknown => (at = header.writeBigUInt64LE(BigInt(value), at));
    const byte = (value: number): unknown => (at = header.writeUInt8(value, at));
    const degrees = (value: number): unknown => (at = header.writeInt32LE(Math.round(value * 1e7), at));

    let offset = HEADER_BYTES;
    for (const length of lengths) {
      [offset, length].forEach(count);
      offset += length;
    }
    [this.tiles, this.#directories.entries, this.#contents].forEach(count);
    const isClustered = 1;
    [isClustered, GZIP, UNCOMPRESSED, TILE_TYPES[format], minzoom, maxzoom].forEach(byte);
    bounds.forEach(degrees);
    const [west, south, east, north] = bounds;
    const fillingZoom = Math.floor(Math.log2(360 / Math.max(east - west, north - south))) + 1;
    byte(Math.max(minzoom, Math.min(maxzoom, fillingZoom)));
    [(west + east) / 2, (south + north) / 2].forEach(degrees);
    return header;
  }
}
