import * as fs from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import { InputError } from "../base/errors.ts";
import { codeOf, explained, isNotFound } from "./file-errors.ts";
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
const EXACT = { bigint: true, throwIfNoEntry: false } as const;

/** Calls are synchronous: from the page cache they take less time than the hop to a worker thread would. */
export class FolderStorage implements Storage {
  readonly location: string;
  readonly remote: boolean = false;
  /** While a file keeps its version it is the one that was found to lie inside the root, with the same trailer. */
  readonly #known = new Map<string, ObjectInfo>();
  #held: { readonly descriptor: number; readonly file: ObjectInfo } | undefined = undefined;

  constructor(root: string) {
    this.location = resolve(root);
  }

  async stat(key: string): Promise<ObjectInfo | undefined> {
    return this.#stat(key);
  }

  async read(key: string, { range, version, signal }: ReadOptions = {}): Promise<StoredObject | undefined> {
    signal?.throwIfAborted();
    const held = this.#held;
    if (held && held.file.key === key && held.file.version === version) {
      const stored = readIfUnchanged(held.descriptor, held.file, range);
      if (stored) return stored;
    }
    const stored = this.#open(key, (descriptor) => {
      for (let attempt = 0; attempt < READ_ATTEMPTS; attempt++) {
        const file = this.#describe(key, descriptor);
        if (file === undefined || (version !== undefined && file.version !== version)) return undefined;
        const read = readIfUnchanged(descriptor, file, range);
        if (read && version !== undefined) this.#hold(descriptor, file);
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
        if (!isNotFound(error) && codeOf(error) !== "EISDIR") throw explained(error, key);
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

  /** In the order of keys, as S3 lists. Links to folders are not followed, as they may form a loop. */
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

  /** One file that cannot be read does not hide the others. */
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
      const stats = fs.statSync(this.#pathOf(key), EXACT);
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
      if (descriptor !== undefined && descriptor !== this.#held?.descriptor) fs.closeSync(descriptor);
    }
  }

  /** The pages that a scan needs are asked for in one go, so their file stays open until the next microtask. */
  #hold(descriptor: number, file: ObjectInfo): void {
    if (this.#held) return;
    this.#held = { descriptor, file };
    void Promise.resolve().then(() => {
      this.#held = undefined;
      fs.closeSync(descriptor);
    });
  }

  #describe(key: string, descriptor: number): ObjectInfo | undefined {
    const stats = fs.fstatSync(descriptor, EXACT);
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

  /** The path with its symbolic links resolved. Throws if they lead out of the root. */
  #confine(path: string, key: string): string {
    const real = realPath(path);
    if (real === path || (real + sep).startsWith(join(realPath(this.location), sep))) return real;
    throw new InputError("is reached by a symbolic link that leaves the workspace", { file: key });
  }
}

/** Resolves as much of a path as exists. */
function realPath(path: string): string {
  try {
    if (fs.existsSync(path)) return fs.realpathSync.native(path);
  } catch (error) {
    if (!isNotFound(error)) throw error;
  }
  return dirname(path) === path ? path : join(realPath(dirname(path)), basename(path));
}

/** Editors and `cp` rewrite a file in place, even while it is being read. */
function readIfUnchanged(descriptor: number, file: ObjectInfo, range: ReadOptions["range"]): StoredObject | undefined {
  const bytes = readRange(descriptor, range?.start ?? 0, Math.min(range?.end ?? Infinity, file.size));
  return bytes && fileVersionOf(fs.fstatSync(descriptor, EXACT)) === file.version ? { ...file, bytes } : undefined;
}

/** `undefined` if the file ends early. */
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
