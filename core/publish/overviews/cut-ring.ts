import { Path } from "../../geometry/path.ts";
import { envelopeOfRun, type Run } from "./run.ts";

const MAX_HALVINGS = 40;
/** A cut edge gets a vertex at each line of a lattice about this fine across the ring, so that it bends as its twin does. */
const LATTICE_LINES = 64;

const scratch = new Path();

/**
 * Cuts a ring into rings of about `most` real vertices at most, which together enclose what it did.
 * The cuts follow lines of the world, so they depend on nothing but the ring.
 */
export function cutRing(ring: Run, most: number): Run[] {
  if (ring.xy.length / 2 <= most) return [ring];
  const [west, south, east, north] = envelopeOfRun(ring);
  const spacing = powerOfTwoBelow(Math.max(east - west, north - south) / LATTICE_LINES);
  return halves(ring, most, MAX_HALVINGS).map((piece) => withLattice(piece, spacing));
}

function powerOfTwoBelow(length: number): number {
  return 2 ** Math.floor(Math.log2(length));
}

function halves(ring: Run, most: number, halvings: number): Run[] {
  const real = ring.cuts ? ring.cuts.length - ring.cuts.reduce((sum, cut) => sum + cut, 0) : ring.xy.length / 2;
  if (real <= most || halvings === 0) return [ring];
  const box = envelopeOfRun(ring);
  const axis = box[2] - box[0] >= box[3] - box[1] ? 0 : 1;
  const step = powerOfTwoBelow((box[axis + 2] - box[axis]) / 4);
  const line = Math.round((box[axis] + box[axis + 2]) / 2 / step) * step;
  if (!(line > box[axis] && line < box[axis + 2])) return [ring];
  return [true, false]
    .map((below) => sideOf(ring, axis, line, below))
    .flatMap((half) => (half.xy.length > 2 ? halves(half, most, halvings - 1) : []));
}

/** Sutherland and Hodgman's clip. A vertex on the line counts as above it, so each real edge goes to one side only. */
function sideOf({ xy, cuts }: Run, axis: number, line: number, below: boolean): Run {
  const path = scratch.clear();
  let wasInside = xy[axis] < line === below;
  if (wasInside) path.add(xy[0], xy[1]);
  for (let i = 1; i < xy.length / 2; i++) {
    const isInside = xy[i * 2 + axis] < line === below;
    const cut = cuts ? cuts[i] : 0;
    if (isInside !== wasInside) {
      const share = (line - xy[i * 2 - 2 + axis]) / (xy[i * 2 + axis] - xy[i * 2 - 2 + axis]);
      const across = xy[i * 2 - 1 - axis] + share * (xy[i * 2 + 1 - axis] - xy[i * 2 - 1 - axis]);
      extend(path, axis === 0 ? line : across, axis === 0 ? across : line, isInside ? 1 : cut);
    }
    if (isInside) extend(path, xy[i * 2], xy[i * 2 + 1], cut);
    wasInside = isInside;
  }
  if (!wasInside && path.length > 0) extend(path, path.xy[0], path.xy[1], 1);
  return { xy: path.xy.slice(0, path.length * 2), cuts: path.cuts.slice(0, path.length) };
}

/** Cut edges that follow one another along a line become one, or each halving would leave more of them. */
function extend(path: Path, x: number, y: number, cut: number): void {
  const { xy, length } = path;
  if (cut !== 0 && length >= 2 && path.cuts[length - 1] !== 0) {
    const upright = xy[length * 2 - 4] === x && xy[length * 2 - 2] === x;
    const level = xy[length * 2 - 3] === y && xy[length * 2 - 1] === y;
    if (upright || level) path.length--;
  }
  path.add(x, y, cut);
}

function withLattice(ring: Run, spacing: number): Run {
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
      for (let step = 1; start + step < end && step <= LATTICE_LINES * 2; step++) {
        const along = direction * (start + step) * spacing;
        path.add(axis === 0 ? along : xy[i * 2], axis === 0 ? xy[i * 2 + 1] : along, 1);
      }
    }
    path.add(xy[i * 2], xy[i * 2 + 1], cuts[i]);
  }
  return { xy: path.xy.slice(0, path.length * 2), cuts: path.cuts.slice(0, path.length) };
}
