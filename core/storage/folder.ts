// `Storage` on a local folder. It behaves as S3 does, with versions, metadata and listings in key order, and never
// follows a symbolic link out of the folder.

import * as fs from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import { InputError } from "../base/errors.ts";
import { errorCodeOf, explained, isNotFound } from "./file-errors.ts";
import { fileVersionOf } from "./file-version.ts";
import { watchFiles } from "./file-watcher.ts";
import { entriesOf, removeIfEmpty, WORKING_PREFIX, writeAtomically } from "./file-write.ts";
import { checkKey, checkPrefix } from "./keys.ts";
import {
  VersionConflict,
  type FileWatcher,
  type ListOptions,
  type ObjectEntry,
  type ObjectInfo,
  type ReadOptions,
  type Storage,
  type StoredObject,
  type WriteOptions,
} from "./storage.ts";
import { readTrailer } from "./trailer.ts";

const REMEMBERED_FILES = 4096;
const READ_ATTEMPTS = 5;
const MAX_BYTES_PER_CALL = 1 << 30;
/** Opening a named pipe would otherwise wait for ever. */
const READ_FLAGS = fs.constants.O_RDONLY | fs.constants.O_NONBLOCK;
const BIGINT_STATS = { bigint: true, throwIfNoEntry: false } as const;

/**
 * File system calls are synchronous, because a read from the page cache is faster than a trip to Node's thread pool.
 */
export class FolderStorage implements Storage {
  readonly location: string;
  readonly remote: boolean = false;
  /**
   * Files that were found to lie inside the root, with their trailers read. An entry holds until its version changes.
   */
  readonly #known = new Map<string, ObjectInfo>();
  #openFile: { readonly descriptor: number; readonly file: ObjectInfo } | undefined = undefined;

  constructor(root: string) {
    this.location = resolve(root);
  }

  async stat(key: string): Promise<ObjectInfo | undefined> {
    return this.#stat(key);
  }

  async read(key: string, { range, version, signal }: ReadOptions = {}): Promise<StoredObject | undefined> {
    signal?.throwIfAborted();
    const open = this.#openFile;
    if (open && open.file.key === key && open.file.version === version) {
      const stored = readIfUnchanged(open.descriptor, open.file, range);
      if (stored) return stored;
    }
    const stored = this.#open(key, (descriptor) => {
      for (let attempt = 0; attempt < READ_ATTEMPTS; attempt++) {
        const file = this.#describe(key, descriptor);
        if (file === undefined || (version !== undefined && file.version !== version)) return undefined;
        const read = readIfUnchanged(descriptor, file, range);
        if (read && version !== undefined) this.#keepOpen(descriptor, file);
        if (read) return read;
      }
      throw new VersionConflict(key);
    });
    if (stored === undefined && version !== undefined) throw new VersionConflict(key);
    return stored;
  }

  async write(key: string, body: Uint8Array | AsyncIterable<Uint8Array>, options: WriteOptions = {}): Promise<string> {
    try {
      return await writeAtomically(this.#confine(this.#pathOf(key), key), key, body, options);
    } catch (error) {
      throw explained(error, key);
    }
  }

  async *list(prefix: string, options: ListOptions = {}): AsyncIterable<ObjectEntry> {
    const folder = checkPrefix(prefix).slice(0, prefix.lastIndexOf("/") + 1);
    this.#confine(join(this.location, folder), folder);
    yield* this.#walk(folder, prefix.slice(folder.length), options);
  }

  async delete(keys: readonly string[]): Promise<void> {
    const folders = new Set<string>();
    for (const key of keys) {
      const path = this.#pathOf(key);
      if (!folders.has(dirname(path))) this.#confine(dirname(path), key);
      folders.add(dirname(path));
      this.#known.delete(key);
      try {
        fs.unlinkSync(path);
      } catch (error) {
        if (!isNotFound(error) && errorCodeOf(error) !== "EISDIR") throw explained(error, key);
      }
    }
    for (let folder of folders) {
      while (folder !== this.location && removeIfEmpty(folder)) folder = dirname(folder);
    }
  }

  watch(keys: readonly string[], folders: readonly string[]): FileWatcher | undefined {
    return watchFiles(
      keys.map((key) => this.#pathOf(key)),
      folders.map((folder) => join(this.location, checkPrefix(folder))),
    );
  }

  /** Lists files in key order, as S3 does. Links to folders are not followed, because they may form a loop. */
  *#walk(folder: string, start: string, { shallow = false, after = "" }: ListOptions): Iterable<ObjectEntry> {
    const names = entriesOf(join(this.location, folder))
      .map((entry) => (entry.isDirectory() ? `${entry.name}/` : entry.name))
      .filter((name) => name.startsWith(start) && !name.startsWith(WORKING_PREFIX));
    for (const name of names.toSorted()) {
      const key = folder + name;
      if (!name.endsWith("/")) {
        if (key > after) yield* this.#listed(key);
      } else if (!shallow && (key > after || after.startsWith(key))) {
        yield* this.#walk(key, "", { after });
      }
    }
  }

  /** Returns no entry for a file that cannot be read, so that the listing can go on. */
  #listed(key: string): ObjectEntry[] {
    try {
      const file = this.#stat(key);
      return file ? [{ key, version: file.version, size: file.size, modified: file.modified }] : [];
    } catch (error) {
      if (error instanceof InputError) return [];
      throw error;
    }
  }

  #stat(key: string): ObjectInfo | undefined {
    try {
      const stats = fs.statSync(this.#pathOf(key), BIGINT_STATS);
      if (stats === undefined) return undefined;
      const known = this.#known.get(key);
      if (known?.version === fileVersionOf(stats)) return known;
      return stats.isFile() ? this.#open(key, (descriptor) => this.#describe(key, descriptor)) : undefined;
    } catch (error) {
      if (isNotFound(error)) return undefined;
      throw explained(error, key);
    }
  }

  #open<T>(key: string, use: (descriptor: number) => T): T | undefined {
    let descriptor: number | undefined;
    try {
      descriptor = fs.openSync(this.#pathOf(key), READ_FLAGS);
      return use(descriptor);
    } catch (error) {
      if (isNotFound(error)) return undefined;
      throw explained(error, key);
    } finally {
      if (descriptor !== undefined && descriptor !== this.#openFile?.descriptor) fs.closeSync(descriptor);
    }
  }

  /** Keeps a file open until the next microtask, because a scan asks for all its byte ranges at once. */
  #keepOpen(descriptor: number, file: ObjectInfo): void {
    if (this.#openFile) return;
    this.#openFile = { descriptor, file };
    void Promise.resolve().then(() => {
      this.#openFile = undefined;
      fs.closeSync(descriptor);
    });
  }

  #describe(key: string, descriptor: number): ObjectInfo | undefined {
    const stats = fs.fstatSync(descriptor, BIGINT_STATS);
    const version = fileVersionOf(stats);
    const known = this.#known.get(key);
    if (known?.version === version) return known;
    if (!stats.isFile()) return undefined;
    this.#confine(this.#pathOf(key), key);
    const file = { key, version, modified: Number(stats.mtimeMs), ...readTrailer(descriptor, Number(stats.size)) };
    if (this.#known.size >= REMEMBERED_FILES) this.#known.clear();
    this.#known.set(key, file);
    return file;
  }

  #pathOf(key: string): string {
    return this.location + sep + checkKey(key);
  }

  /** Returns the path with its symbolic links resolved. Throws if they lead out of the root. */
  #confine(path: string, key: string): string {
    const real = realPath(path);
    if (real === path || (real + sep).startsWith(join(realPath(this.location), sep))) return real;
    throw new InputError("is reached by a symbolic link that leaves the workspace", { file: key });
  }
}

/** Resolves the symbolic links in the part of the path that exists. */
function realPath(path: string): string {
  try {
    if (fs.existsSync(path)) return fs.realpathSync.native(path);
  } catch (error) {
    if (!isNotFound(error)) throw error;
  }
  return dirname(path) === path ? path : join(realPath(dirname(path)), basename(path));
}

/** Returns undefined if the file changed during the read, which happens because editors and `cp` write in place. */
function readIfUnchanged(descriptor: number, file: ObjectInfo, range: ReadOptions["range"]): StoredObject | undefined {
  const bytes = readRange(descriptor, range?.start ?? 0, Math.min(range?.end ?? Infinity, file.size));
  return bytes && fileVersionOf(fs.fstatSync(descriptor, BIGINT_STATS)) === file.version
    ? { ...file, bytes }
    : undefined;
}

/** Returns undefined if the file ends before `end`. */
function readRange(descriptor: number, start: number, end: number): Uint8Array | undefined {
  const bytes = new Uint8Array(Buffer.allocUnsafeSlow(Math.max(0, end - start)).buffer);
  for (let filled = 0; filled < bytes.length;) {
    const count = fs.readSync(
      descriptor,
      bytes,
      filled,
      Math.min(bytes.length - filled, MAX_BYTES_PER_CALL),
      start + filled,
    );
    if (count === 0) return undefined;
    filled += count;
  }
  return bytes;
}
