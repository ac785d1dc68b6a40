// Web Mercator on a sphere of radius 1.

import { sharedKernels } from "../surface/load-kernels.ts";

const RADIANS = Math.PI / 180;
/** The poles have no northing. This is far enough beyond the world's edge, at 85.05°, that no stroke reaches back. */
const MAX_LATITUDE = 89.99;

export function northing(latitude: number): number {
  return sharedKernels().northing(latitude);
}

/** Beyond the farthest northing there is only the pole. */
export function latitudeAt(north: number): number {
  const latitude = Math.atan(Math.sinh(north)) / RADIANS;
  return Math.abs(latitude) >= MAX_LATITUDE ? Math.sign(latitude) * Infinity : latitude;
}

/** The cosine of a latitude within 2%, and never more: how much finer a degree north must be kept than a degree east. */
export function approximateCosine(latitude: number): number {
  return sharedKernels().approximateCosine(latitude);
}
