import { type BigIntStats, futimesSync } from "node:fs";

/** Returns a file's equivalent of an ETag. The change time (ctime) is left out, because a new hard link alters it. */
export function fileVersionOf(stats: BigIntStats): string {
  return `${stats.ino}-${stats.size}-${stats.mtimeNs}`;
}

let lastTime = 0;

/**
 * Sets a new file's modification time to a unique number of microseconds. The kernel's clock ticks in milliseconds and
 * inodes are reused at once, so quick rewrites of the same length would otherwise repeat a version.
 */
export function setUniqueModifiedTime(descriptor: number): void {
  lastTime = Math.max(lastTime + 2, Date.now() * 1000 + Math.random() * 500);
  futimesSync(descriptor, lastTime / 1e6, lastTime / 1e6);
}
