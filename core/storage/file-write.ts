// Atomic and conditional writes of files. The content goes to a temporary file, the draft, which is then renamed into
// place. A conditional write compares versions under a lock that works across processes and survives a killed writer.

import * as fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { errorCodeOf, isNotFound } from "./file-errors.ts";
import { fileVersionOf, setUniqueModifiedTime } from "./file-version.ts";
import { VersionConflict, type WriteOptions } from "./storage.ts";
import { encodeTrailer } from "./trailer.ts";

/** Drafts and locks have names that start with this, and are never listed. */
export const WORKING_PREFIX = ".tilepress~";

/** A lock is held for only three system calls, so an owner that holds it this long is assumed to have been killed. */
const STALE_LOCK_MS = 2000;
const ABANDONED_AFTER_MS = 24 * 3600 * 1000;
/** Smaller bodies skip `fsync`, because they are mostly tiles and state, which can be made again. */
const DURABLE_BYTES = 1 << 20;

/** Writes a draft beside `path` and renames it into place. Resolves to the new version. */
export async function writeAtomically(
  path: string,
  key: string,
  body: Uint8Array | AsyncIterable<Uint8Array>,
  options: WriteOptions,
): Promise<string> {
  const { replaces } = options;
  const draft = join(dirname(path), `${WORKING_PREFIX}${process.pid}-${Math.random().toString(36).slice(2)}`);
  // A conditional write's draft lies in a folder of its own, which becomes the lock.
  const file = replaces === undefined ? draft : join(draft, basename(draft));
  try {
    const version = await writeDraft(file, body, options);
    if (!(body instanceof Uint8Array)) removeAbandoned(dirname(path));
    if (replaces === undefined) fs.renameSync(file, path);
    else if (!(await replaceIf(replaces, draft, path))) throw new VersionConflict(key);
    return version;
  } catch (error) {
    if (fs.existsSync(draft)) fs.rmSync(draft, { recursive: true, force: true });
    throw error;
  }
}

async function writeDraft(
  file: string,
  body: Uint8Array | AsyncIterable<Uint8Array>,
  { metadata, signal }: WriteOptions,
): Promise<string> {
  const trailer = encodeTrailer(metadata);
  const descriptor = create(file);
  try {
    for await (const chunk of body instanceof Uint8Array ? [body] : body) {
      signal?.throwIfAborted();
      fs.writeFileSync(descriptor, chunk);
    }
    if (trailer.length > 0) fs.writeFileSync(descriptor, trailer);
    setUniqueModifiedTime(descriptor);
    if (!(body instanceof Uint8Array) || body.length >= DURABLE_BYTES) await promisify(fs.fsync)(descriptor);
    signal?.throwIfAborted();
    return fileVersionOf(fs.fstatSync(descriptor, { bigint: true }));
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Creates a file and its folders. It retries, because a concurrent deletion may prune the folder that it just made. */
function create(file: string): number {
  for (let attempt = 0; ; attempt++) {
    try {
      if (attempt > 0) fs.mkdirSync(dirname(file), { recursive: true });
      return fs.openSync(file, "wx");
    } catch (error) {
      if (errorCodeOf(error) !== "ENOENT" || attempt === 8) throw error;
    }
  }
}

/**
 * Moves the draft to `path` if the file there has the expected version, and returns whether it did. The lock is a
 * folder that holds its owner's draft, which works because a folder cannot be renamed onto a folder that is not empty.
 * Moving the draft out commits and unlocks in one step. Breaking a stale lock deletes the draft, so an owner that was
 * only slow can no longer commit. Unconditional writes ignore the lock.
 */
async function replaceIf(expected: string | null, draft: string, path: string): Promise<boolean> {
  const lock = join(dirname(path), `${WORKING_PREFIX}lock-${basename(path).slice(0, 64)}`);
  const file = join(lock, basename(draft));
  const firstSeen = new Map<string, number>();
  while (!acquire(draft, lock)) {
    breakIfStale(lock, firstSeen);
    await sleep(1 + Math.random() * 4);
  }
  try {
    const current = fs.statSync(path, { bigint: true, throwIfNoEntry: false });
    if ((current ? fileVersionOf(current) : null) !== expected) return false;
    if (current) fs.chmodSync(file, Number(current.mode));
    fs.renameSync(file, path);
    return true;
  } catch (error) {
    if (errorCodeOf(error) === "ENOENT") return false;
    throw error;
  } finally {
    fs.rmSync(file, { force: true });
    removeIfEmpty(lock);
  }
}

function acquire(draft: string, lock: string): boolean {
  try {
    fs.renameSync(draft, lock);
    return true;
  } catch (error) {
    const code = errorCodeOf(error);
    if (code === "ENOTEMPTY" || code === "EEXIST" || (code === "EPERM" && process.platform === "win32")) return false;
    throw error;
  }
}

function breakIfStale(lock: string, firstSeen: Map<string, number>): void {
  for (const owner of entriesOf(lock)) {
    const since = firstSeen.get(owner.name) ?? performance.now();
    firstSeen.set(owner.name, since);
    if (performance.now() - since > STALE_LOCK_MS) fs.rmSync(join(lock, owner.name), { force: true });
  }
  removeIfEmpty(lock);
}

/** Removes old drafts. A killed writer leaves its draft behind, and the draft of a streamed body may be large. */
function removeAbandoned(folder: string): void {
  for (const { name } of entriesOf(folder)) {
    if (!name.startsWith(WORKING_PREFIX)) continue;
    const path = join(folder, name);
    const modified = fs.lstatSync(path, { throwIfNoEntry: false })?.mtimeMs ?? Infinity;
    if (Date.now() - modified > ABANDONED_AFTER_MS) fs.rmSync(path, { recursive: true, force: true });
  }
}

export function entriesOf(folder: string): fs.Dirent[] {
  try {
    return fs.readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    if (isNotFound(error)) return [];
    throw error;
  }
}

export function removeIfEmpty(folder: string): boolean {
  try {
    fs.rmdirSync(folder);
    return true;
  } catch {
    return false;
  }
}
