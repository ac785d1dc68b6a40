// The layout of a path in memory, and fast scalar arithmetic. A vertex is x and y as doubles, then 32 bits of flags. A
// run is one line or ring of a path.

export const VERTEX_BYTES: usize = 24;
/** The segment that leads to this vertex is not stroked. */
export const CUT: i32 = 1;
export const LAST_OF_RUN: i32 = 2;

export function xOf(vertex: usize): f64 {
  return load<f64>(vertex);
}

export function yOf(vertex: usize): f64 {
  return load<f64>(vertex, 8);
}

export function flagsOf(vertex: usize): i32 {
  return load<i32>(vertex, 16);
}

export function lastOfRun(first: usize): usize {
  let last = first;
  while ((flagsOf(last) & LAST_OF_RUN) === 0) last += VERTEX_BYTES;
  return last;
}

/** `lesser` and `greater` replace `min` and `max`, which are slow because they handle NaN and -0. */
export function lesser(a: f64, b: f64): f64 {
  return f64x2.extract_lane(f64x2.pmin(f64x2.splat(a), f64x2.splat(b)), 0);
}

export function greater(a: f64, b: f64): f64 {
  return f64x2.extract_lane(f64x2.pmax(f64x2.splat(a), f64x2.splat(b)), 0);
}

/** Rounds by adding 1.5 × 2⁵² and reading the low bits, which avoids the range check of a conversion. */
export function nearestInteger(value: f64): i32 {
  return i32(reinterpret<i64>(value + 6755399441055744.0));
}

export function floorInteger(value: f64): i32 {
  return nearestInteger(floor(value));
}
