// A cheap check that files are unchanged. It remembers each path's inode and times, and compares them on every call. It
// uses no `fs.watch`, so a change shows at the very next call.

import { statSync, type Stats } from "node:fs";
import { join } from "node:path";
import { entriesOf } from "./file-write.ts";
import type { FileWatcher } from "./storage.ts";

/** Some file systems keep times to two seconds, so a second change to a file that is younger could go unnoticed. */
const MIN_AGE_MS = 2500;
const MAX_FOLDERS = 64;
const NO_THROW = { throwIfNoEntry: false } as const;

/**
 * Watches `files` for changes, and `folders` and their subfolders for added or removed names. Returns undefined if any
 * of them changed too recently or cannot be read, or if there are too many folders.
 */
export function watchFiles(files: readonly string[], folders: readonly string[]): FileWatcher | undefined {
  const tree = [...folders];
  try {
    for (const folder of tree) {
      const subfolders = entriesOf(folder).filter((entry) => entry.isDirectory());
      if (tree.push(...subfolders.map(({ name }) => join(folder, name))) > MAX_FOLDERS) return undefined;
    }
    const paths = [...files, ...tree];
    const before = paths.map((path) => statSync(path, NO_THROW));
    if (before.some((stats) => stats && Date.now() - stats.ctimeMs < MIN_AGE_MS)) return undefined;
    return () => paths.every((path, index) => isUnchanged(path, before[index]));
  } catch {
    // Without a watcher the caller examines the files itself, and meets the error there.
    return undefined;
  }
}

function isUnchanged(path: string, before: Stats | undefined): boolean {
  try {
    const now = statSync(path, NO_THROW);
    return now?.ino === before?.ino && now?.ctimeMs === before?.ctimeMs && now?.mtimeMs === before?.mtimeMs;
  } catch {
    return false;
  }
}
