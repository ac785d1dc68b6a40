import { statSync, type Stats } from "node:fs";
import { join } from "node:path";
import { entriesOf } from "./file-write.ts";
import type { FileWatcher } from "./storage.ts";

/** Some file systems tell the time to two seconds, and a second change within those would not show in it. */
const SETTLED_MS = 2500;
const MAX_FOLDERS = 64;
const QUIETLY = { throwIfNoEntry: false } as const;

/** Watches files, and which names there are in and below `folders`. Nothing while any of them is too fresh to tell. */
export function watchFiles(files: readonly string[], folders: readonly string[]): FileWatcher | undefined {
  const tree = [...folders];
  try {
    for (const folder of tree) {
      const within = entriesOf(folder).filter((entry) => entry.isDirectory());
      if (tree.push(...within.map(({ name }) => join(folder, name))) > MAX_FOLDERS) return undefined;
    }
    const paths = [...files, ...tree];
    const before = paths.map((path) => statSync(path, QUIETLY));
    if (before.some((stats) => stats && Date.now() - stats.ctimeMs < SETTLED_MS)) return undefined;
    return () => paths.every((path, index) => isStill(path, before[index]));
  } catch {
    // Whatever is wrong is met by those who read.
    return undefined;
  }
}

function isStill(path: string, before: Stats | undefined): boolean {
  try {
    const now = statSync(path, QUIETLY);
    return now?.ino === before?.ino && now?.ctimeMs === before?.ctimeMs && now?.mtimeMs === before?.mtimeMs;
  } catch {
    return false;
  }
}
