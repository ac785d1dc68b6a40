// Cuts a large ring into smaller rings that together enclose the same area, by bisecting it again and again with
// horizontal and vertical lines. The new edges are flagged in `cuts`, so that they are filled but never stroked.
import { Path } from "../../geometry/path.ts";
import { envelopeOfRun, type RunWithCuts } from "./run.ts";

const MAX_HALVINGS = 40;
/**
 * A cut edge gets a vertex at each line of a grid with about this many cells across the ring. The two pieces that share
 * the edge then bend alike when they are reprojected.
 */
const DENSIFY_STEPS = 64;

const scratch = new Path();

/**
 * Each piece has at most about `maxVertices` of the ring's own vertices. The cuts lie on multiples of a power of two,
 * and depend only on the ring.
 */
export function cutRing(ring: RunWithCuts, maxVertices: number): RunWithCuts[] {
  if (ring.xy.length / 2 <= maxVertices) return [ring];
  const [west, south, east, north] = envelopeOfRun(ring);
  const spacing = powerOfTwoBelow(Math.max(east - west, north - south) / DENSIFY_STEPS);
  return bisect(ring, maxVertices, MAX_HALVINGS).map((piece) => densifyCutEdges(piece, spacing));
}

function powerOfTwoBelow(length: number): number {
  return 2 ** Math.floor(Math.log2(length));
}

function bisect(ring: RunWithCuts, maxVertices: number, halvings: number): RunWithCuts[] {
  const real = ring.cuts ? ring.cuts.length - ring.cuts.reduce((sum, cut) => sum + cut, 0) : ring.xy.length / 2;
  if (real <= maxVertices || halvings === 0) return [ring];
  const box = envelopeOfRun(ring);
  const axis = box[2] - box[0] >= box[3] - box[1] ? 0 : 1;
  const step = powerOfTwoBelow((box[axis + 2] - box[axis]) / 4);
  const line = Math.round((box[axis] + box[axis + 2]) / 2 / step) * step;
  if (!(line > box[axis] && line < box[axis + 2])) return [ring];
  return [true, false]
    .map((below) => clipToHalfPlane(ring, axis, line, below))
    .flatMap((half) => (half.xy.length > 2 ? bisect(half, maxVertices, halvings - 1) : []));
}

/**
 * Clips by the Sutherland-Hodgman algorithm. Unlike in core/geometry/clip.ts, a vertex on the line counts as above it,
 * so that each edge goes to only one of the two halves.
 */
function clipToHalfPlane({ xy, cuts }: RunWithCuts, axis: number, line: number, below: boolean): RunWithCuts {
  const path = scratch.clear();
  let wasInside = xy[axis] < line === below;
  if (wasInside) path.add(xy[0], xy[1]);
  for (let i = 1; i < xy.length / 2; i++) {
    const isInside = xy[i * 2 + axis] < line === below;
    const cut = cuts ? cuts[i] : 0;
    if (isInside !== wasInside) {
      const fraction = (line - xy[i * 2 - 2 + axis]) / (xy[i * 2 + axis] - xy[i * 2 - 2 + axis]);
      const across = xy[i * 2 - 1 - axis] + fraction * (xy[i * 2 + 1 - axis] - xy[i * 2 - 1 - axis]);
      extend(path, axis === 0 ? line : across, axis === 0 ? across : line, isInside ? 1 : cut);
    }
    if (isInside) extend(path, xy[i * 2], xy[i * 2 + 1], cut);
    wasInside = isInside;
  }
  if (!wasInside && path.length > 0) extend(path, path.xy[0], path.xy[1], 1);
  return { xy: path.xy.slice(0, path.length * 2), cuts: path.cuts.slice(0, path.length) };
}

/** Adds a vertex, and merges consecutive cut edges on one line. Otherwise each bisection would add more of them. */
function extend(path: Path, x: number, y: number, cut: number): void {
  const { xy, length } = path;
  if (cut !== 0 && length >= 2 && path.cuts[length - 1] !== 0) {
    const isVertical = xy[length * 2 - 4] === x && xy[length * 2 - 2] === x;
    const isHorizontal = xy[length * 2 - 3] === y && xy[length * 2 - 1] === y;
    if (isVertical || isHorizontal) path.length--;
  }
  path.add(x, y, cut);
}

function densifyCutEdges(ring: RunWithCuts, spacing: number): RunWithCuts {
  const { xy, cuts } = ring;
  if (!cuts) return ring;
  const path = scratch.clear();
  path.add(xy[0], xy[1]);
  for (let i = 1; i < cuts.length; i++) {
    const axis = xy[i * 2] === xy[i * 2 - 2] ? 1 : xy[i * 2 + 1] === xy[i * 2 - 1] ? 0 : -1;
    if (cuts[i] !== 0 && axis >= 0) {
      const direction = Math.sign(xy[i * 2 + axis] - xy[i * 2 - 2 + axis]);
      const end = (direction * xy[i * 2 + axis]) / spacing;
      const start = Math.floor((direction * xy[i * 2 - 2 + axis]) / spacing);
      for (let step = 1; start + step < end && step <= DENSIFY_STEPS * 2; step++) {
        const along = direction * (start + step) * spacing;
        path.add(axis === 0 ? along : xy[i * 2], axis === 0 ? xy[i * 2 + 1] : along, 1);
      }
    }
    path.add(xy[i * 2], xy[i * 2 + 1], cuts[i]);
  }
  return { xy: path.xy.slice(0, path.length * 2), cuts: path.cuts.slice(0, path.length) };
}
