import { markSignificant } from "../../geometry/simplify.ts";
import { squeezeAt } from "../../render/transform/mercator.ts";
import { envelopeOfRun, selectVertices, type Run } from "./run.ts";

/** How fine an overview is. Degrees north are kept finer towards the poles, as Mercator stretches them. */
export interface Grain {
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
const ANCHOR_GRID = 32;
/** The tolerance of a small ring is at most this share of its size, so that it keeps its shape and area. */
const SMALL_RING_SHARE = 1 / 10;
/** A ring of fewer pixels than this across needs only its place and its weight. */
const SPECK = 0.5;
const FEW_VERTICES = 6;

let kept = new Uint8Array(1024);

/** Simplifies a line or a ring. No ring is ever lost. */
export function generalise(run: Run, isRing: boolean, { pixel, geographic }: Grain): Run {
  const { xy, cuts } = run;
  const last = xy.length / 2 - 1;
  if (pixel === 0 || last < (isRing ? FEW_VERTICES : 2)) return run;
  if (kept.length <= last) kept = new Uint8Array(last * 2);
  kept.fill(0, 0, last);
  kept[0] = kept[last] = 1;

  const stretchAt = (y: number): number => (geographic ? 1 / squeezeAt(y) : 1);
  let tolerance = TOLERANCE * pixel;
  if (isRing) {
    const [west, south, east, north] = envelopeOfRun(run);
    const size = Math.max(east - west, (north - south) * stretchAt(south));
    if (size < SPECK * pixel && !cuts) {
      for (let corner = 1; corner < 4; corner++) kept[(last * corner) >> 2] = 1;
      return selectVertices(run, kept);
    }
    tolerance = Math.min(tolerance, size * SMALL_RING_SHARE);
  }

  markAnchors(run, ANCHOR_GRID * pixel, geographic);
  for (let from = 0, to = 1; to <= last; to++) {
    if (kept[to] === 0) continue;
    const farthest = Math.max(Math.abs(xy[from * 2 + 1]), Math.abs(xy[to * 2 + 1]));
    if (to - from > 1) markSignificant(xy, from, to, tolerance, stretchAt(farthest), kept);
    from = to;
  }
  return selectVertices(run, kept);
}

/** Cut edges, and edges along the dateline, are anchors too: they must stay exactly what they are. */
function markAnchors({ xy, cuts }: Run, spacing: number, geographic: boolean): void {
  let column = Math.floor(xy[0] / spacing);
  let row = Math.floor(xy[1] / spacing);
  for (let i = 1; i < xy.length / 2; i++) {
    const nextColumn = Math.floor(xy[i * 2] / spacing);
    const nextRow = Math.floor(xy[i * 2 + 1] / spacing);
    const isAnchored = nextColumn !== column || nextRow !== row || (cuts !== undefined && cuts[i] !== 0);
    if (isAnchored) kept[i - 1] = kept[i] = 1;
    if (geographic && Math.abs(xy[i * 2]) === 180) kept[i] = 1;
    column = nextColumn;
    row = nextRow;
  }
}
