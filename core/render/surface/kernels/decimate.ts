// Decimates lines and rings, then projects them into a path, in one pass. A run is given as the address of its doubles,
// and the address of a byte for each vertex that tells a cut, or 0.

import { CUT, flagsOf, greater, LAST_OF_RUN, VERTEX_BYTES, xOf, yOf } from "./path";
import { approximateCosine, geographic, mercator, missesWindow, pixelX, pixelY, scaleX, toX, toY } from "./plane";

/** As in ../projection.ts. */
const DECIMATION: f64 = 0.8;
/** A ring with no more vertices than this is kept whole: thinned, a small building would lose its corners. */
const FEW_VERTICES: i32 = 6;
/** A ring that decimation leaves no more than that is tried again, this much finer, so that it keeps its area. */
const FINER: f64 = 4;
/** A segment that is straight in degrees bends in Mercator. It is halved until it is this near, in pixels. */
const BEND: f64 = 0.2;
const MAX_HALVINGS: i32 = 20;
/** Files have 179.99999999999994 and 180.00000000000006 for 180. */
const ROUNDING: f64 = 1e-6;

/** The bits of `pathFlags`: a step of over half the world was met, a cut in degrees was, or the path had no more room. */
const LEAPT: i32 = 1;
const WAS_CUT: i32 = 2;
const OVERFLOWED: i32 = 4;

let start: usize = 0;
let end: usize = 0;
let limit: usize = 0;
let runStart: usize = 0;
let notes: i32 = 0;

/** Begins a path at `address`, with room for so many vertices. */
export function beginPath(address: usize, room: i32): void {
  start = end = runStart = address;
  limit = address + room * VERTEX_BYTES;
  notes = 0;
}

export function pathVertices(): i32 {
  return i32((end - start) / VERTEX_BYTES);
}

export function pathFlags(): i32 {
  return notes;
}

/** Adds a whole line or ring. */
export function decimateRun(xy: usize, cuts: usize, vertices: i32, isRing: bool): void {
  if (vertices < 2) return;
  runStart = end;
  const last = vertices - 1;
  decimate(xy, cuts, last, vertices <= FEW_VERTICES ? 0 : DECIMATION, isRing, true);
  if (isRing && vertices > FEW_VERTICES && hasAtMost(FEW_VERTICES)) smallRing(xy, cuts, last);
  if (end === runStart) return;
  if (isRing && (xOf(runStart) !== xOf(end - VERTEX_BYTES) || yOf(runStart) !== yOf(end - VERTEX_BYTES))) {
    put(xOf(runStart), yOf(runStart), 0);
  }
  store<i32>(end - VERTEX_BYTES, flagsOf(end - VERTEX_BYTES) | LAST_OF_RUN, 16);
}

/** Adds a part of a long line or ring. Its first vertex is added only if it `begins` the run. */
export function decimateSection(xy: usize, cuts: usize, vertices: i32, isRing: bool, begins: bool): void {
  decimate(xy, cuts, vertices - 1, DECIMATION, isRing, begins);
}

function hasAtMost(vertices: usize): bool {
  return end - runStart <= vertices * VERTEX_BYTES;
}

function put(x: f64, y: f64, flags: i32): void {
  if (end === limit) {
    notes |= OVERFLOWED;
    return;
  }
  store<f64>(end, x);
  store<f64>(end, y, 8);
  store<i32>(end, flags, 16);
  end += VERTEX_BYTES;
}

function add(x: f64, y: f64, flags: i32): void {
  put(toX(x), toY(y), flags);
}

function isSound(vertex: usize): bool {
  return isFinite(xOf(vertex) + yOf(vertex));
}

function cutAt(cuts: usize, vertex: i32): i32 {
  return cuts === 0 ? 0 : load<u8>(cuts + vertex) & CUT;
}

function smallRing(xy: usize, cuts: usize, last: i32): void {
  end = runStart;
  decimate(xy, cuts, last, DECIMATION / FINER, true, true);
  if (!hasAtMost(3)) return;
  // A speck: four of its vertices give it about its place and its weight.
  end = runStart;
  for (let corner = 0; corner < 4; corner++) {
    const vertex = (last * corner) >> 2;
    const at = xy + vertex * 16;
    if (isSound(at)) add(xOf(at), yOf(at), cutAt(cuts, vertex));
  }
}

/** Adds the vertices that are `pixels` from the one before, and the last. */
function decimate(xy: usize, cuts: usize, last: i32, pixels: f64, isRing: bool, begins: bool): void {
  let first = 0;
  while (first < last && !isSound(xy + first * 16)) first++;
  if (!isSound(xy + first * 16)) return;
  let keptX = xOf(xy + first * 16);
  let keptY = yOf(xy + first * 16);
  if (begins) add(keptX, keptY, 0);
  const nearX = pixels * pixelX;
  const nearOnEquator = pixels * pixelY;
  let nearY = mercator ? nearOnEquator * approximateCosine(keptY) : nearOnEquator;
  // The rise in degrees below which no segment can bend visibly, even at the edge of the world.
  const straight = mercator ? sqrt(pixelY * BEND) * 1.5 : Infinity;

  for (let vertex = first + 1; vertex <= last; vertex++) {
    const x = xOf(xy + vertex * 16);
    const y = yOf(xy + vertex * 16);
    const run = abs(x - keptX);
    const rise = abs(y - keptY);
    if (run < nearX && rise < nearY && vertex < last && (cuts === 0 || load<u16>(cuts + vertex) === 0)) continue;
    if (!(run + rise < Infinity)) continue;
    let cut = cutAt(cuts, vertex);
    if (geographic) {
      if (run > 180) notes |= LEAPT;
      // Where the world repeats, the dateline is no edge of anything that was only split along it.
      if (run < ROUNDING && isRing && abs(abs(x) - 180) < ROUNDING) cut = CUT;
      if (cut !== 0) notes |= WAS_CUT;
    }
    if (rise > straight && run > 0) bend(keptX, keptY, x, y, cut, MAX_HALVINGS);
    add(x, y, cut);
    keptX = x;
    keptY = y;
    if (mercator) nearY = nearOnEquator * approximateCosine(y);
  }
}

/** Adds the vertices between two, where the line between them is not straight on the map. */
function bend(x0: f64, y0: f64, x1: f64, y1: f64, cut: i32, halvings: i32): void {
  if (halvings === 0 || missesWindow(x0, y0, x1, y1)) return;
  const top = toY(y0);
  const drop = toY(y1) - top;
  // Across the equator the bend is an S, whose middle is on the chord.
  let sag: f64 = 0;
  for (let share = 0.25; share < 1; share += 0.25) {
    sag = greater(sag, abs(toY(y0 + (y1 - y0) * share) - top - drop * share));
  }
  const across = abs(x1 - x0) * scaleX;
  if (!(sag * across > BEND * sqrt(across * across + drop * drop))) return;
  const x = (x0 + x1) / 2;
  const y = (y0 + y1) / 2;
  bend(x0, y0, x, y, cut, halvings - 1);
  add(x, y, cut);
  bend(x, y, x1, y1, cut, halvings - 1);
}
