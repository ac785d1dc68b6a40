// Connects isolines to the border of the map, and finds the parts of open lines that enclose nothing.
import { isClosedRun } from "../../geometry/validity.ts";
import { cutAt, type Noded } from "../planar/noding.ts";
import { concatenate, hasLength, pointKey, type Run } from "../planar/runs.ts";
import type { RunLocation, SegmentIndex } from "../planar/segment-index.ts";

/** A joined line of one value. `level` is the index of the value among all values, from the lowest. */
export interface Isoline {
  readonly xy: Run;
  readonly level: number;
}

/** Snaps the ends that are within the tolerance to the border, and splits the border exactly there. */
export function snapToBorder(
  isolines: readonly Isoline[],
  border: SegmentIndex,
  tolerance: number,
): { isolines: Isoline[]; borderRuns: Run[] } {
  const snaps: RunLocation[] = [];
  function snap(x: number, y: number): number[] {
    const nearestPoint = border.nearest(x, y, tolerance);
    if (nearestPoint) snaps.push(nearestPoint);
    return nearestPoint ? [nearestPoint.x, nearestPoint.y] : [x, y];
  }
  const moved = isolines.map(({ xy, level }) => {
    if (isClosedRun(xy)) return { xy, level };
    const last = xy.length - 2;
    return { xy: concatenate([snap(xy[0], xy[1]), xy.subarray(2, last), snap(xy[last], xy[last + 1])]), level };
  });
  return { isolines: moved.filter(({ xy }) => hasLength(xy)), borderRuns: cutAt(border.runs, snaps).flat() };
}

/**
 * Returns the arcs from each loose end up to where its line first meets the border. These dangles enclose no area. The
 * runs that were noded must be the isolines, followed by the border.
 */
export function danglingArcs({ arcs, sources }: Noded, isolines: readonly Isoline[]): Set<number> {
  const startOf = (arc: number): string => pointKey(arcs.runs[arc], 0);
  const endOf = (arc: number): string => pointKey(arcs.runs[arc], arcs.runs[arc].length - 2);
  const onBorder = new Set(sources.flatMap((source, arc) => (source < isolines.length ? [] : startOf(arc))));
  const dangling = new Set<number>();
  for (const [arc, source] of sources.entries()) {
    if (source >= isolines.length || isClosedRun(isolines[source].xy)) continue;
    if (sources[arc - 1] !== source) {
      for (let next = arc; sources[next] === source && !onBorder.has(startOf(next)); next++) dangling.add(next);
    }
    if (sources[arc + 1] !== source) {
      for (let next = arc; sources[next] === source && !onBorder.has(endOf(next)); next--) dangling.add(next);
    }
  }
  return dangling;
}
