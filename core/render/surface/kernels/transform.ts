// Transforms source coordinates to pixels, for projections in which pixel x depends only on x and pixel y only on y.
// Web Mercator's formula costs a tangent and a logarithm for each vertex, so northings are interpolated from a table (a
// cubic Hermite spline), which is accurate to 0.02 px at zoom 24.

import { floorInteger, greater, lesser } from "./path";

const RADIANS: f64 = Math.PI / 180;
/** Must equal the limit in core/render/transform/mercator.ts. */
const MAX_LATITUDE: f64 = 89.99;
const TABLE_LIMIT: i32 = 86;
const STEPS_PER_DEGREE: i32 = 48;
/** For each step of latitude, the northing and its slope per step. Entries are computed on first use. */
const table: usize = memory.data((TABLE_LIMIT * 2 * STEPS_PER_DEGREE + 2) * 16, 16);

export let geographic: bool = false;
export let mercator: bool = false;
let shift: f64 = 0;
export let scaleX: f64 = 0;
let scaleY: f64 = 0;
let worldX: f64 = 0;
let worldY: f64 = 0;
export let pixelX: f64 = 0;
export let pixelY: f64 = 0;
let west: f64 = 0;
let south: f64 = 0;
let east: f64 = 0;
let north: f64 = 0;

/** The arguments are the fields of `PixelTransform`, in core/render/transform. */
export function setTransform(
  isGeographic: bool,
  isMercator: bool,
  eastward: f64,
  pixelsPerX: f64,
  pixelsPerY: f64,
  cornerX: f64,
  cornerY: f64,
  pixelWidth: f64,
  pixelHeight: f64,
): void {
  geographic = isGeographic;
  mercator = isMercator;
  shift = eastward;
  scaleX = pixelsPerX;
  scaleY = pixelsPerY;
  worldX = cornerX;
  worldY = cornerY;
  pixelX = pixelWidth;
  pixelY = pixelHeight;
}

/** Sets the visible box, in source units. Segments outside the box are not densified. */
export function setWindow(minX: f64, minY: f64, maxX: f64, maxY: f64): void {
  west = minX;
  south = minY;
  east = maxX;
  north = maxY;
}

export function missesWindow(x0: f64, y0: f64, x1: f64, y1: f64): bool {
  return greater(x0, x1) < west || lesser(x0, x1) > east || greater(y0, y1) < south || lesser(y0, y1) > north;
}

// The view's corner is subtracted last, so that all tiles round a vertex the same way.
export function toX(x: f64): f64 {
  return (x + shift) * scaleX - worldX;
}

export function toY(y: f64): f64 {
  return -(mercator ? northing(y) : y) * scaleY - worldY;
}

/** Returns the Mercator y of a latitude in degrees, on a sphere of radius 1. */
export function northing(latitude: f64): f64 {
  if (!(abs(latitude) < TABLE_LIMIT)) return exactNorthing(latitude);
  const position = (latitude + TABLE_LIMIT) * STEPS_PER_DEGREE;
  const step = floorInteger(position);
  const entry = table + step * 16;
  if (load<f64>(entry, 8) === 0 || load<f64>(entry, 24) === 0) fillStep(step);
  const t = position - floor(position);
  const start = load<f64>(entry);
  const slope = load<f64>(entry, 8);
  const rise = load<f64>(entry, 16) - start;
  const bend = slope + load<f64>(entry, 24) - 2 * rise;
  return start + t * (slope + t * (rise - slope - bend + t * bend));
}

function exactNorthing(latitude: f64): f64 {
  return Math.asinh(Math.tan(max(-MAX_LATITUDE, min(MAX_LATITUDE, latitude)) * RADIANS));
}

function fillStep(step: i32): void {
  for (let node = step; node <= step + 1; node++) {
    const latitude = f64(node) / STEPS_PER_DEGREE - TABLE_LIMIT;
    store<f64>(table + node * 16, exactNorthing(latitude));
    store<f64>(table + node * 16, RADIANS / STEPS_PER_DEGREE / Math.cos(latitude * RADIANS), 8);
  }
}

/**
 * Returns the cosine of a latitude, less than 3% too low and at least 0.02. In Mercator, a pixel spans that many
 * degrees of latitude for each degree of longitude.
 */
export function approximateCosine(latitude: f64): f64 {
  const squared = latitude * latitude * (1.0 / 8100);
  return greater(0.02, (1 - squared) * (1 - 0.2338 * squared));
}
