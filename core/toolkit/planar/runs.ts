// Operations on a run: the coordinates of one line or ring, as the planar algorithms hold them.
import { linesOf } from "../../geometry/build.ts";
import { lengthOf } from "../../geometry/measures.ts";
import type { Segment } from "../../geometry/relate/segments.ts";

/** x, y, x, y, … with no vertex equal to the vertex before it. */
export type Run = Float64Array;

/** Returns the segment that starts at `run[at]`. */
export function segmentOf(run: Run, at: number): Segment {
  return { x0: run[at], y0: run[at + 1], x1: run[at + 2], y1: run[at + 3], dimension: 1 };
}

export function runLength(run: Run): number {
  return lengthOf({ type: "LineString", xy: run });
}

export function reverseRun(run: Run): Run {
  const turned = new Float64Array(run.length);
  for (let i = 0, from = run.length - 2; from >= 0; i += 2, from -= 2) {
    turned[i] = run[from];
    turned[i + 1] = run[from + 1];
  }
  return turned;
}

/** Copies coordinates end to end into a new run, without consecutive duplicates. */
export function concatenate(chunks: readonly ArrayLike<number>[]): Run {
  const { xy } = linesOf(chunks);
  let length = Math.min(2, xy.length);
  for (let i = 2; i < xy.length; i += 2) {
    if (xy[i] === xy[length - 2] && xy[i + 1] === xy[length - 1]) continue;
    xy[length++] = xy[i];
    xy[length++] = xy[i + 1];
  }
  return xy.subarray(0, length);
}

export function hasLength(run: Run): boolean {
  return run.length >= 4;
}

/** Returns a key for a Map, which is equal for equal points. */
export function pointKey(run: Run, at: number): string {
  return `${run[at]} ${run[at + 1]}`;
}
