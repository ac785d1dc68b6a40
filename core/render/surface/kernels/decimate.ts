// Decimates lines and rings and transforms them to a path in pixels, in one pass. Decimation drops each vertex that is
// within a tolerance of the last vertex kept. A run is passed as `xy`, the address of its coordinates, and `cuts`, the
// address of one `CUT` flag byte for each vertex, or 0 if the run has no cut segments.

import { CUT, flagsOf, greater, LAST_OF_RUN, VERTEX_BYTES, xOf, yOf } from "./path";
import { approximateCosine, geographic, mercator, missesWindow, pixelX, pixelY, scaleX, toX, toY } from "./transform";

/** The tolerance, in pixels. It must equal the tolerance of the general path, in core/render/transform. */
const DECIMATION: f64 = 0.8;
/** A run with at most this many vertices is kept whole, so that a small building keeps its corners. */
const FEW_VERTICES: i32 = 6;
/** A ring decimated to `FEW_VERTICES` or fewer is redone with a tolerance this much finer, to preserve its area. */
const FINER: f64 = 4;
/** A segment that is straight in degrees curves in Mercator. It is bisected until it is this close, in pixels. */
const MAX_DEVIATION: f64 = 0.2;
const MAX_HALVINGS: i32 = 20;
/** Real files hold values such as 179.99999999999994 and 180.00000000000006 for 180. */
const DATELINE_TOLERANCE: f64 = 1e-6;

/**
 * The bits of `pathFlags`: a segment spans over 180° of longitude; a path in degrees has a cut segment; the path ran
 * out of capacity.
 */
const MAY_CROSS_DATELINE: i32 = 1;
const HAS_CUT_EDGE: i32 = 2;
const OVERFLOWED: i32 = 4;

let start: usize = 0;
let end: usize = 0;
let limit: usize = 0;
let runStart: usize = 0;
let statusFlags: i32 = 0;

/** Begins an output path at `address`, with space for `capacity` vertices. */
export function beginPath(address: usize, capacity: i32): void {
  start = end = runStart = address;
  limit = address + capacity * VERTEX_BYTES;
  statusFlags = 0;
}

export function pathVertices(): i32 {
  return i32((end - start) / VERTEX_BYTES);
}

export function pathFlags(): i32 {
  return statusFlags;
}

/** Adds a whole line or ring. */
export function decimateRun(xy: usize, cuts: usize, vertices: i32, isRing: bool): void {
  if (vertices < 2) return;
  runStart = end;
  const last = vertices - 1;
  decimate(xy, cuts, last, vertices <= FEW_VERTICES ? 0 : DECIMATION, isRing, true);
  if (isRing && vertices > FEW_VERTICES && hasAtMost(FEW_VERTICES)) redoSmallRing(xy, cuts, last);
  if (end === runStart) return;
  if (isRing && (xOf(runStart) !== xOf(end - VERTEX_BYTES) || yOf(runStart) !== yOf(end - VERTEX_BYTES))) {
    put(xOf(runStart), yOf(runStart), 0);
  }
  store<i32>(end - VERTEX_BYTES, flagsOf(end - VERTEX_BYTES) | LAST_OF_RUN, 16);
}

/** Adds one section of a long line or ring. The section's first vertex is added only if it `begins` the run. */
export function decimateSection(xy: usize, cuts: usize, vertices: i32, isRing: bool, begins: bool): void {
  decimate(xy, cuts, vertices - 1, DECIMATION, isRing, begins);
}

function hasAtMost(vertices: usize): bool {
  return end - runStart <= vertices * VERTEX_BYTES;
}

function put(x: f64, y: f64, flags: i32): void {
  if (end === limit) {
    statusFlags |= OVERFLOWED;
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

function isFiniteVertex(vertex: usize): bool {
  return isFinite(xOf(vertex) + yOf(vertex));
}

function cutAt(cuts: usize, vertex: i32): i32 {
  return cuts === 0 ? 0 : load<u8>(cuts + vertex) & CUT;
}

function redoSmallRing(xy: usize, cuts: usize, last: i32): void {
  end = runStart;
  decimate(xy, cuts, last, DECIMATION / FINER, true, true);
  if (!hasAtMost(3)) return;
  // The ring is smaller than a pixel. Four evenly spaced vertices approximate its position and its area.
  end = runStart;
  for (let corner = 0; corner < 4; corner++) {
    const vertex = (last * corner) >> 2;
    const at = xy + vertex * 16;
    if (isFiniteVertex(at)) add(xOf(at), yOf(at), cutAt(cuts, vertex));
  }
}

/** Adds each vertex that is at least `pixels` from the last one kept, and always the final vertex. */
function decimate(xy: usize, cuts: usize, last: i32, pixels: f64, isRing: bool, begins: bool): void {
  let first = 0;
  while (first < last && !isFiniteVertex(xy + first * 16)) first++;
  if (!isFiniteVertex(xy + first * 16)) return;
  let keptX = xOf(xy + first * 16);
  let keptY = yOf(xy + first * 16);
  if (begins) add(keptX, keptY, 0);
  const nearX = pixels * pixelX;
  const nearOnEquator = pixels * pixelY;
  let nearY = mercator ? nearOnEquator * approximateCosine(keptY) : nearOnEquator;
  // A segment that spans fewer degrees of latitude than this cannot curve visibly, even at the edge of the world.
  const straight = mercator ? sqrt(pixelY * MAX_DEVIATION) * 1.5 : Infinity;

  for (let vertex = first + 1; vertex <= last; vertex++) {
    const x = xOf(xy + vertex * 16);
    const y = yOf(xy + vertex * 16);
    const run = abs(x - keptX);
    const rise = abs(y - keptY);
    if (run < nearX && rise < nearY && vertex < last && (cuts === 0 || load<u16>(cuts + vertex) === 0)) continue;
    if (!(run + rise < Infinity)) continue;
    let cut = cutAt(cuts, vertex);
    if (geographic) {
      if (run > 180) statusFlags |= MAY_CROSS_DATELINE;
      // A ring's edge along the dateline only splits the shape between two copies of the world, so it is not stroked.
      if (run < DATELINE_TOLERANCE && isRing && abs(abs(x) - 180) < DATELINE_TOLERANCE) cut = CUT;
      if (cut !== 0) statusFlags |= HAS_CUT_EDGE;
    }
    if (rise > straight && run > 0) densify(keptX, keptY, x, y, cut, MAX_HALVINGS);
    add(x, y, cut);
    keptX = x;
    keptY = y;
    if (mercator) nearY = nearOnEquator * approximateCosine(y);
  }
}

/** Adds vertices between the two ends of a segment that curves on the map. */
function densify(x0: f64, y0: f64, x1: f64, y1: f64, cut: i32, halvings: i32): void {
  if (halvings === 0 || missesWindow(x0, y0, x1, y1)) return;
  const top = toY(y0);
  const drop = toY(y1) - top;
  // A segment across the equator is S-shaped, with its midpoint on the chord, so three points are tested.
  let sag: f64 = 0;
  for (let fraction = 0.25; fraction < 1; fraction += 0.25) {
    sag = greater(sag, abs(toY(y0 + (y1 - y0) * fraction) - top - drop * fraction));
  }
  const across = abs(x1 - x0) * scaleX;
  if (!(sag * across > MAX_DEVIATION * sqrt(across * across + drop * drop))) return;
  const x = (x0 + x1) / 2;
  const y = (y0 + y1) / 2;
  densify(x0, y0, x, y, cut, halvings - 1);
  add(x, y, cut);
  densify(x, y, x1, y1, cut, halvings - 1);
}
