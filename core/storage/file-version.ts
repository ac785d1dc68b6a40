import { type BigIntStats, futimesSync } from "node:fs";

/** The change time is left out, because making a hard link alters it. */
export function fileVersionOf(stats: BigIntStats): string {
  return `${stats.ino}-${stats.size}-${stats.mtimeNs}`;
}

let lastStamp = 0;

/**
 * Gives a new file a time of its own, in microseconds. The kernel's ticks last milliseconds and inodes are reused
 * at once, so quick rewrites of one length would otherwise repeat a version.
 */
export function stamp(descriptor: number): void {
  lastStamp = Math.max(lastStamp + 2, Date.now() * 1000 + Math.random() * 500);
  futimesSync(descriptor, lastStamp / 1e6, lastStamp / 1e6);
}
