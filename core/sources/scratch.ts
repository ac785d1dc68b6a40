// A temporary `Storage` for one object, such as a converted or unzipped file. It is in memory if small, else on disk.
import { randomUUID } from "node:crypto";
import { VersionConflict, type ObjectInfo, type Storage } from "../storage/storage.ts";
import { TemporaryFile } from "./temporary-file.ts";

export const SCRATCH_KEY: string = "features";

/** Content up to this size stays in memory. */
const MEMORY_BYTES = 16 << 20;

interface Content {
  readonly size: number;
  read(start: number, end: number): Uint8Array;
}

const unreachableFiles = new FinalizationRegistry<TemporaryFile>((file) => file.close());

/** Every key names the same object. The object is freed when the storage is garbage collected. */
export function scratchStorage(): Storage {
  let content: Content | undefined;
  let writes = 0;
  const describe = (key: string): ObjectInfo | undefined =>
    content && { key, version: String(writes), size: content.size, modified: 0, metadata: {} };
  return {
    location: `scratch:${randomUUID()}`,
    remote: false,
    stat: async (key) => describe(key),
    async read(key, { range, version } = {}) {
      const entry = describe(key);
      if (version !== undefined && version !== entry?.version) throw new VersionConflict(key);
      if (!entry || !content) return undefined;
      const end = Math.min(range?.end ?? Infinity, entry.size);
      return { ...entry, bytes: content.read(Math.min(range?.start ?? 0, end), end) };
    },
    async write(key, body, { replaces } = {}) {
      const written = await storeChunks(body instanceof Uint8Array ? [body] : body);
      if (replaces !== undefined && replaces !== (describe(key)?.version ?? null)) throw new VersionConflict(key);
      content = written;
      return String(++writes);
    },
    async *list() {
      if (content) yield describe(SCRATCH_KEY) as ObjectInfo;
    },
    async delete() {
      content = undefined;
    },
  };
}

async function storeChunks(chunks: Iterable<Uint8Array> | AsyncIterable<Uint8Array>): Promise<Content> {
  const held: Uint8Array[] = [];
  let file: TemporaryFile | undefined;
  let size = 0;
  try {
    for await (const chunk of chunks) {
      if (!file && size + chunk.length > MEMORY_BYTES) {
        file = new TemporaryFile();
        file.write(Buffer.concat(held.splice(0)), 0);
      }
      if (file) file.write(chunk, size);
      else held.push(new Uint8Array(chunk));
      size += chunk.length;
    }
  } catch (error) {
    file?.close();
    throw error;
  }
  return file ? onDisk(file, size) : inMemory(Buffer.concat(held));
}

function inMemory(bytes: Uint8Array): Content {
  return { size: bytes.length, read: (start, end) => new Uint8Array(bytes.subarray(start, end)) };
}

function onDisk(file: TemporaryFile, size: number): Content {
  const content: Content = { size, read: (start, end) => file.read(new Uint8Array(end - start), start) };
  unreachableFiles.register(content, file);
  return content;
}
