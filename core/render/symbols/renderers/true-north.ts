import { wrapLongitude } from "../../../crs/dateline.ts";
import type { View } from "../../view.ts";

/** The step over which the direction is measured, in degrees. */
const STEP = 1e-4;

const [lonLat, from, to] = [new Float64Array(2), new Float64Array(2), new Float64Array(2)];

/** Returns the direction of true north at a pixel, in radians clockwise from up. */
export function northAt({ crs, worldX, worldY, resolutionX, resolutionY }: View, x: number, y: number): number {
  const plane = crs.geographic || crs.wellKnown ? undefined : crs.definition?.projection;
  if (!plane?.inverse((x + worldX) * resolutionX, -(y + worldY) * resolutionY, lonLat)) return 0;
  const [longitude, latitude] = [wrapLongitude(lonLat[0]), Math.min(lonLat[1], 90 - STEP)];
  if (!plane.forward(longitude, latitude, from) || !plane.forward(longitude, latitude + STEP, to)) return 0;
  return Math.atan2((to[0] - from[0]) / resolutionX, (to[1] - from[1]) / resolutionY);
}
