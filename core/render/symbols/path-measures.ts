// Measurements on a `Path` in pixels, which centres, offsets and hit tests share.
import { Path } from "../../geometry/path.ts";

/** Returns twice a ring's area, which is positive if the ring runs clockwise on the screen. */
export function signedArea(path: Path, run: number): number {
  return ringMoments(path, run, path.xy[path.start(run) * 2], path.xy[path.start(run) * 2 + 1])[0];
}

/**
 * Returns twice a ring's signed area and six times its first moments (the shoelace formula). An origin near the ring
 * preserves precision.
 */
export function ringMoments(path: Path, run: number, originX: number, originY: number): [number, number, number] {
  const { xy } = path;
  let area = 0;
  let x = 0;
  let y = 0;
  for (let i = path.start(run) * 2 + 2; i < path.ends[run] * 2; i += 2) {
    const x0 = xy[i - 2] - originX;
    const y0 = xy[i - 1] - originY;
    const x1 = xy[i] - originX;
    const y1 = xy[i + 1] - originY;
    const cross = x0 * y1 - x1 * y0;
    area += cross;
    x += (x0 + x1) * cross;
    y += (y0 + y1) * cross;
  }
  return [area, x, y];
}

/** Returns the x of each crossing of the horizontal line at `y` with the rings `from` to `to - 1`, unsorted. */
export function crossingsOfRow(path: Path, from: number, to: number, y: number): number[] {
  const { xy } = path;
  const crossings: number[] = [];
  for (let run = from; run < to; run++) {
    const [start, end] = [path.start(run) * 2, path.ends[run] * 2];
    for (let i = start, before = end - 2; i < end; before = i, i += 2) {
      if (xy[before + 1] > y === xy[i + 1] > y) continue;
      crossings.push(xy[i] + ((y - xy[i + 1]) / (xy[before + 1] - xy[i + 1])) * (xy[before] - xy[i]));
    }
  }
  return crossings;
}

/** Returns the distance from (x, y) to one run of a path. Segments that were made by clipping are ignored. */
export function distanceToRun(path: Path, run: number, x: number, y: number): number {
  const { xy, cuts } = path;
  let minSquared = Infinity;
  for (let i = path.start(run) + 1; i < path.ends[run]; i++) {
    if (cuts[i] !== 0) continue;
    const dx = xy[i * 2] - xy[i * 2 - 2];
    const dy = xy[i * 2 + 1] - xy[i * 2 - 1];
    const toX = x - xy[i * 2 - 2];
    const toY = y - xy[i * 2 - 1];
    const fraction = Math.min(1, Math.max(0, (toX * dx + toY * dy) / (dx * dx + dy * dy) || 0));
    minSquared = Math.min(minSquared, (toX - dx * fraction) ** 2 + (toY - dy * fraction) ** 2);
  }
  return Math.sqrt(minSquared);
}
