import { markDouglasPeucker } from "../../geometry/simplify.ts";
import { approximateCosine } from "../../render/transform/mercator.ts";
import { envelopeOfRun, selectVertices, type RunWithCuts } from "./run.ts";

/** How fine an overview is. Degrees north are kept finer towards the poles, as Mercator stretches them. */
export interface DetailLevel {
  /** In source units. */
  readonly pixel: number;
  readonly geographic: boolean;
  /** Whether specks that others hide may be left out. */
  readonly thinned: boolean;
}

/** How far a simplified line may lie from the real one, in pixels. */
const TOLERANCE = 0.25;
/**
 * A segment that crosses a world grid of this many pixels is kept as it is. Simplifying starts afresh from there, so
 * two neighbours keep the same vertices of the border that they share, wherever their rings begin.
 */
const RESTART_GRID_PIXELS = 32;
/** The tolerance of a small ring is at most this share of its size, so that it keeps its shape and area. */
const SMALL_RING_FRACTION = 1 / 10;
/** A ring of fewer pixels than this across needs only its place and its weight. */
const TINY_RING_PIXELS = 0.5;
const FEW_VERTICES = 6;

let kept = new Uint8Array(1024);

/** Simplifies a line or a ring. No ring is ever lost. */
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

/** Cut edges, and edges along the dateline, are anchors too: they must stay exactly what they are. */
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
