import { type BigIntStats, futimesSync } from "node:fs";

/** Returns a file's equivalent of an ETag. The change time (ctime) is left out, because a new hard link alters it. */
export function fileVersionOf(stats: BigIntStats): string {
  return `${stats.ino}-${stats.size}-${stats.mtimeNs}`;
}

let lastStamp = 0;

/**
 * Sets a new file's modification time to a unique number of microseconds. The kernel's clock ticks in milliseconds and
 * inodes are reused at once, so quick rewrites of the same length would otherwise repeat a version.
 */
export function stamp(descriptor: number): void {
  lastStamp = Math.max(lastStamp + 2, Date.now() * 1000 + Math.random() * 500);
  futimesSync(descriptor, lastStamp / 1e6, lastStamp / 1e6);
}
