// Web Mercator on a sphere of radius 1.

import { sharedKernels } from "../surface/load-kernels.ts";

const RADIANS = Math.PI / 180;
/**
 * The poles have no northing, so latitudes stop here. It is so far beyond the map's edge at 85.05° that no stroke
 * shows.
 */
const MAX_LATITUDE = 89.99;

/** The kernels compute this, so that they and the TypeScript code get identical results. */
export function northing(latitude: number): number {
  return sharedKernels().northing(latitude);
}

/** The inverse of `northing`. Returns an infinite latitude beyond `MAX_LATITUDE`, so that a box includes the pole. */
export function latitudeAt(north: number): number {
  const latitude = Math.atan(Math.sinh(north)) / RADIANS;
  return Math.abs(latitude) >= MAX_LATITUDE ? Math.sign(latitude) * Infinity : latitude;
}

/**
 * Approximates the cosine of a latitude, which in Mercator is a pixel's height over its width, in degrees. The result
 * is up to 2% too small, but at least 0.02.
 */
export function approximateCosine(latitude: number): number {
  return sharedKernels().approximateCosine(latitude);
}
