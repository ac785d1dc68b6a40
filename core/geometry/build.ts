// Constructors of geometries from coordinates.
import type { Envelope } from "./envelope.ts";
import type { Lines, Points, Polygon } from "./geometry.ts";

export function pointAt(x: number, y: number): Points {
  return { type: "Point", xy: Float64Array.of(x, y) };
}

export function rectangleOf([minX, minY, maxX, maxY]: Readonly<Envelope>): Polygon {
  return { type: "Polygon", xy: Float64Array.of(minX, minY, maxX, minY, maxX, maxY, minX, maxY, minX, minY) };
}

/** Copies lines or rings into one coordinate array, and records where each ends if there are several. */
export function joinRuns(runs: readonly ArrayLike<number>[]): { xy: Float64Array; ends?: Uint32Array } {
  const xy = new Float64Array(runs.reduce((sum, run) => sum + run.length, 0));
  const ends = new Uint32Array(runs.length);
  let at = 0;
  for (const [index, run] of runs.entries()) {
    xy.set(run, at);
    at += run.length;
    ends[index] = at / 2;
  }
  return runs.length > 1 ? { xy, ends } : { xy };
}

export function linesOf(runs: readonly ArrayLike<number>[]): Lines {
  return { type: runs.length > 1 ? "MultiLineString" : "LineString", ...joinRuns(runs) };
}

export function polygonOf(rings: readonly ArrayLike<number>[]): Polygon {
  return { type: "Polygon", ...joinRuns(rings) };
}
