// Simplifies one line or ring for an overview, by the Douglas-Peucker algorithm between fixed vertices. The fixed
// vertices lie where the line crosses a world grid, so neighbouring polygons simplify a shared border alike.
import { markDouglasPeucker } from "../../geometry/simplify.ts";
import { approximateCosine } from "../../render/transform/mercator.ts";
import { envelopeOfRun, selectVertices, type RunWithCuts } from "./run.ts";

/** How detailed an overview is. In degrees, latitudes get finer towards the poles, where Mercator stretches them. */
export interface DetailLevel {
  /** The size of a pixel, in the units of the source. 0 means full detail. */
  readonly pixel: number;
  readonly geographic: boolean;
  /** Whether shapes smaller than a pixel may be left out where other shapes hide them. */
  readonly thinned: boolean;
}

/** How far a simplified line may lie from the real one, in pixels. */
const TOLERANCE = 0.25;
/**
 * A segment that crosses a world grid of this many pixels is kept as it is, and simplifying restarts after it. So two
 * neighbours keep the same vertices of their shared border, wherever their rings begin.
 */
const RESTART_GRID_PIXELS = 32;
/** The tolerance of a small ring is at most this fraction of its size, so that it keeps its shape and area. */
const SMALL_RING_FRACTION = 1 / 10;
/** A ring that is less than this many pixels across is reduced to four vertices, since its shape cannot be seen. */
const TINY_RING_PIXELS = 0.5;
const FEW_VERTICES = 6;

let kept = new Uint8Array(1024);

/** Never drops a ring, however small it is. */
export function generalise(run: RunWithCuts, isRing: boolean, { pixel, geographic }: DetailLevel): RunWithCuts {
  const { xy, cuts } = run;
  const last = xy.length / 2 - 1;
  if (pixel === 0 || last < (isRing ? FEW_VERTICES : 2)) return run;
  if (kept.length <= last) kept = new Uint8Array(last * 2);
  kept.fill(0, 0, last);
  kept[0] = kept[last] = 1;

  const scaleYAt = (y: number): number => (geographic ? 1 / approximateCosine(y) : 1);
  let tolerance = TOLERANCE * pixel;
  if (isRing) {
    const [west, south, east, north] = envelopeOfRun(run);
    const size = Math.max(east - west, (north - south) * scaleYAt(south));
    if (size < TINY_RING_PIXELS * pixel && !cuts) {
      for (let corner = 1; corner < 4; corner++) kept[(last * corner) >> 2] = 1;
      return selectVertices(run, kept);
    }
    tolerance = Math.min(tolerance, size * SMALL_RING_FRACTION);
  }

  markFixedVertices(run, RESTART_GRID_PIXELS * pixel, geographic);
  for (let from = 0, to = 1; to <= last; to++) {
    if (kept[to] === 0) continue;
    const farthest = Math.max(Math.abs(xy[from * 2 + 1]), Math.abs(xy[to * 2 + 1]));
    if (to - from > 1) markDouglasPeucker(xy, from, to, tolerance, scaleYAt(farthest), kept);
    from = to;
  }
  return selectVertices(run, kept);
}

/**
 * Marks the vertices that must stay: the ends of segments that cross the grid or were cut, and vertices on the
 * dateline.
 */
function markFixedVertices({ xy, cuts }: RunWithCuts, spacing: number, geographic: boolean): void {
  let column = Math.floor(xy[0] / spacing);
  let row = Math.floor(xy[1] / spacing);
  for (let i = 1; i < xy.length / 2; i++) {
    const nextColumn = Math.floor(xy[i * 2] / spacing);
    const nextRow = Math.floor(xy[i * 2 + 1] / spacing);
    const isFixed = nextColumn !== column || nextRow !== row || (cuts !== undefined && cuts[i] !== 0);
    if (isFixed) kept[i - 1] = kept[i] = 1;
    if (geographic && Math.abs(xy[i * 2]) === 180) kept[i] = 1;
    column = nextColumn;
    row = nextRow;
  }
}
