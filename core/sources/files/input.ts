// What the readers of GeoJSON, CSV and Shapefile share: the file that they read, the result that they return, and
// limits.
import { pipeline, Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { InputError, type Warning } from "../../base/errors.ts";
import { VersionConflict, type ObjectEntry, type Storage } from "../../storage/storage.ts";
import type { Row } from "../row.ts";
import type { Schema } from "../source.ts";

/** One version of a file, in a storage or unpacked from a zip file. */
export interface InputFile {
  readonly name: string;
  readonly size: number;
  /** The best size for one read. */
  readonly chunkBytes: number;
  /** Returns fewer bytes than were asked for only at the end of the file. */
  read(start: number, end: number): Promise<Uint8Array>;
}

/** What the reader of a format returns. Each call of `rows` reads the file again. */
export interface Dataset {
  readonly schema: Schema;
  readonly warnings: readonly Warning[];
  rows(): AsyncIterable<readonly Row[]>;
}

/** The limit on one feature, as text or as a binary record. */
export const MAX_FEATURE_BYTES: number = 256 << 20;
/** The limit on the unpacked size of a zip or gzip file. */
const MAX_UNPACKED_BYTES = 64 * 2 ** 30;

/** Chunks are sliced this small so that their features are freed while they are still cheap to garbage collect. */
const SLICE_BYTES = 64 << 10;

export function storedFile(storage: Storage, { key, version, size }: ObjectEntry, signal?: AbortSignal): InputFile {
  return {
    name: key,
    size,
    chunkBytes: storage.remote ? 8 << 20 : 1 << 20,
    async read(start, end) {
      if (start >= Math.min(end, size)) return new Uint8Array(0);
      const stored = await storage.read(key, { range: { start, end: Math.min(end, size) }, version, signal });
      if (!stored) throw new VersionConflict(key);
      return stored.bytes;
    },
  };
}

export async function* readChunks(
  file: InputFile,
  from: number = 0,
  to: number = file.size,
): AsyncGenerator<Uint8Array> {
  for (let start = from; start < to; start += file.chunkBytes) {
    const bytes = await file.read(start, Math.min(to, start + file.chunkBytes));
    for (let at = 0; at < bytes.length; at += SLICE_BYTES) yield bytes.subarray(at, at + SLICE_BYTES);
  }
}

/** Streams the content of a file, and unpacks it if it is gzipped. */
export async function* readContent(file: InputFile): AsyncGenerator<Uint8Array> {
  const [first, second] = await file.read(0, 2);
  if (first !== 0x1f || second !== 0x8b) return yield* readChunks(file);
  const unpacked = pipeline(Readable.from(readChunks(file)), createGunzip({ chunkSize: SLICE_BYTES }), () => undefined);
  let size = 0;
  try {
    for await (const chunk of unpacked as AsyncIterable<Buffer>) {
      checkUnpackedSize((size += chunk.length));
      yield chunk;
    }
  } catch (cause) {
    if (!String((cause as NodeJS.ErrnoException).code).startsWith("Z_")) throw cause;
    throw new InputError("is a damaged or truncated gzip file", { file: file.name, cause });
  }
}

export function checkUnpackedSize(size: number): void {
  if (size > MAX_UNPACKED_BYTES) {
    throw new InputError(`unpacks to more than ${MAX_UNPACKED_BYTES / 2 ** 30} GB`, { fault: "limit" });
  }
}

export function tooLarge(line?: number): InputError {
  return new InputError(`a feature is larger than ${MAX_FEATURE_BYTES >> 20} MB`, { line, fault: "limit" });
}

/** Adds a line number to an `InputError`. Any other error is returned unchanged. */
export function withLineNumber(error: unknown, line: number): unknown {
  return error instanceof InputError ? new InputError(error.reason, { line, fault: error.fault }) : error;
}
