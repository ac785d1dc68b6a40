// Computes offset curves for `PerpendicularOffset`, in pixels. Each segment is moved along its normal. Outer corners
// are joined by an arc, and inner corners at the intersection of the two segments. Where a bend is too tight for that,
// the curve doubles back, and offset-loops.ts removes the loop.
import { Path } from "../../../geometry/path.ts";
import { crossingsOfRow, distanceToRun, signedArea } from "../path-measures.ts";
import { removeLoops } from "./offset-loops.ts";

/** How far a chord may deviate from the arc around a corner, in pixels. */
const ARC_ERROR = 0.1;
const MIN_ARC_STEP = Math.PI / 64;
/** Detail smaller than this fraction of the offset is dropped first, because it would only make loops. */
const DECIMATION_RATIO = 0.2;
/** A run with no more vertices than this is not decimated. */
const FEW_VERTICES = 8;
/** How many vertices of a shrunken ring are tested, to tell whether the ring has collapsed. */
const COLLAPSE_SAMPLES = 16;

const decimated = new Path();
/** The offset curve before its loops are removed. */
const raw = new Path();
/** The indexes of the vertices at which `raw` doubles back, on the inside of a tight bend. */
const reversals: number[] = [];

/** Fills `out` with the path's lines, moved `distance` pixels to their left. */
export function offsetLines(path: Path, distance: number, out: Path): Path {
  out.clear();
  for (let run = 0; run < path.runs; run++) {
    offsetRun(path, run, distance, out);
    out.endRun(path.holes[run] === 1);
  }
  return out;
}

/** Fills `out` with the polygons grown by `distance` pixels, whichever way their rings run. */
export function offsetRings(path: Path, distance: number, out: Path): Path {
  out.clear();
  let hasShell = false;
  for (let run = 0; run < path.runs; run++) {
    const isHole = path.holes[run] === 1;
    if (isHole && !hasShell) continue;
    const growth = isHole ? -distance : distance;
    offsetRun(path, run, signedArea(path, run) < 0 ? -growth : growth, out);
    if (growth < 0 && hasCollapsed(out, path, run, -growth)) out.dropRun();
    if (!isHole) hasShell = out.length > out.start(out.runs);
    out.endRun(isHole);
  }
  return out;
}

export function shiftPath(path: Path, dx: number, dy: number, out: Path): Path {
  out.clear();
  for (let run = 0, i = 0; run < path.runs; run++) {
    for (; i < path.ends[run]; i++) out.add(path.xy[i * 2] + dx, path.xy[i * 2 + 1] + dy, path.cuts[i]);
    out.endRun(path.holes[run] === 1);
  }
  return out;
}

/** Whether the ring being added to `out` has collapsed: no sample of it is about `distance` inside the original. */
function hasCollapsed(out: Path, path: Path, run: number, distance: number): boolean {
  const first = out.start(out.runs);
  for (let i = first, step = Math.ceil((out.length - first) / COLLAPSE_SAMPLES); i < out.length; i += step) {
    const [x, y] = [out.xy[i * 2], out.xy[i * 2 + 1]];
    if (distanceToRun(path, run, x, y) < distance * (1 - DECIMATION_RATIO)) continue;
    if (crossingsOfRow(path, run, run + 1, y).filter((crossing) => crossing > x).length % 2 === 1) return false;
  }
  return true;
}

function offsetRun(path: Path, run: number, distance: number, out: Path): void {
  decimate(path, run, Math.abs(distance) * DECIMATION_RATIO);
  const { xy, cuts, length } = decimated;
  if (length < 2) return;
  const segments = length - 1;
  const isRing = segments > 1 && xy[0] === xy[segments * 2] && xy[1] === xy[segments * 2 + 1];
  // A ring starts in the middle of its longest side, where a loop is unlikely to span the start.
  const first = isRing ? longestSegment() : 0;
  const startFraction = isRing ? 0.5 : 0;
  const [dx, dy] = [xy[first * 2 + 2] - xy[first * 2], xy[first * 2 + 3] - xy[first * 2 + 1]];
  const scale = distance / Math.hypot(dx, dy);
  raw.clear();
  reversals.length = 0;
  raw.add(xy[first * 2] + dx * startFraction + dy * scale, xy[first * 2 + 1] + dy * startFraction - dx * scale);
  for (let turn = 0; turn < (isRing ? segments : segments - 1); turn++) {
    addCorner((first + turn) % segments, (first + turn + 1) % segments, distance);
  }
  if (isRing) {
    raw.add(raw.xy[0], raw.xy[1], cuts[first + 1]);
  } else {
    const end = segments * 2;
    const [runX, runY] = [xy[end] - xy[end - 2], xy[end + 1] - xy[end - 1]];
    const last = distance / Math.hypot(runX, runY);
    raw.add(xy[end] + runY * last, xy[end + 1] - runX * last, cuts[segments]);
  }
  removeLoops(raw, reversals, Math.abs(distance), out);
}

function decimate(path: Path, run: number, tolerance: number): void {
  const { xy, cuts } = path;
  const [first, last] = [path.start(run), path.ends[run] - 1];
  const minDistance = last - first < FEW_VERTICES ? 0 : tolerance;
  decimated.clear().add(xy[first * 2], xy[first * 2 + 1]);
  for (let i = first + 1, kept = first; i <= last; i++) {
    const distanceFromKept = Math.abs(xy[i * 2] - xy[kept * 2]) + Math.abs(xy[i * 2 + 1] - xy[kept * 2 + 1]);
    if (distanceFromKept === 0 || (distanceFromKept < minDistance && i < last && cuts[i] === cuts[i + 1])) continue;
    decimated.add(xy[i * 2], xy[i * 2 + 1], cuts[i]);
    kept = i;
  }
}

function longestSegment(): number {
  const { xy, length } = decimated;
  let best = 0;
  for (let i = 0, longest = 0; i < length - 1; i++) {
    const span = Math.hypot(xy[i * 2 + 2] - xy[i * 2], xy[i * 2 + 3] - xy[i * 2 + 1]);
    // Rounding differs from tile to tile. The tolerance keeps it from deciding between sides of equal length.
    if (span <= longest + 1e-4) continue;
    best = i;
    longest = span;
  }
  return best;
}

/** Adds the join between the offsets of two consecutive segments to `raw`. */
function addCorner(from: number, to: number, distance: number): void {
  const { xy, cuts } = decimated;
  const x = xy[to * 2];
  const y = xy[to * 2 + 1];
  const before = Math.sqrt((x - xy[from * 2]) ** 2 + (y - xy[from * 2 + 1]) ** 2);
  const after = Math.sqrt((xy[to * 2 + 2] - x) ** 2 + (xy[to * 2 + 3] - y) ** 2);
  // These are the unit normals to the left of each segment.
  const ax = (y - xy[from * 2 + 1]) / before;
  const ay = (xy[from * 2] - x) / before;
  const bx = (xy[to * 2 + 3] - y) / after;
  const by = (x - xy[to * 2 + 2]) / after;
  const cos = ax * bx + ay * by;
  const sin = ax * by - ay * bx;
  const radius = Math.abs(distance);
  const isOuter = sin * distance > 0 || cos < -1 + 1e-9;
  const overlap = (radius * Math.abs(sin)) / (1 + cos);
  const cut = cuts[from + 1];

  if (isOuter ? radius * (Math.sqrt(2 / (1 + cos)) - 1) < ARC_ERROR : overlap * 2 < Math.min(before, after)) {
    raw.add(x + ((ax + bx) * distance) / (1 + cos), y + ((ay + by) * distance) / (1 + cos), cut);
    return;
  }
  raw.add(x + ax * distance, y + ay * distance, cut);
  const joint = cut | cuts[to + 1];
  if (isOuter) addArc(x, y, ax * distance, ay * distance, Math.atan2(Math.abs(sin), cos) * Math.sign(distance), joint);
  else reversals.push(raw.length);
  raw.add(x + bx * distance, y + by * distance, joint);
}

/** Adds the vertices between the ends of an arc about (x, y) that starts at the offset (dx, dy). */
function addArc(x: number, y: number, dx: number, dy: number, angle: number, cut: number): void {
  const step = 2 * Math.acos(Math.max(0, 1 - ARC_ERROR / Math.hypot(dx, dy)));
  const steps = Math.ceil(Math.abs(angle) / Math.max(MIN_ARC_STEP, step));
  for (let i = 1; i < steps; i++) {
    const cos = Math.cos((angle * i) / steps);
    const sin = Math.sin((angle * i) / steps);
    raw.add(x + dx * cos - dy * sin, y + dx * sin + dy * cos, cut);
  }
}
