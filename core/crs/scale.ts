// The scale denominator of an image, which selects the rules of a style.
import type { Envelope } from "../geometry/envelope.ts";
import { WGS84, type Crs } from "./crs.ts";
import { createTransform } from "./transform.ts";

const METRES_PER_INCH = 0.0254;
/** Pixels of 0.28 mm (SE 1.1, clause 10.2). */
const OGC_DPI = METRES_PER_INCH / 0.00028;
/** The diagonal is measured in pieces, because on a world map the geodesic between the corners does not follow it. */
const PIECES = 16;

/** The scale denominator of SE 1.1, for `resolution` map units per pixel. It ignores the projection's distortion. */
export function ogcScale(crs: Crs, resolution: number, dpi: number = OGC_DPI): number {
  return (resolution * crs.metresPerUnit * dpi) / METRES_PER_INCH;
}

/**
 * Returns the length of the image's diagonal on the ellipsoid, divided by its length on paper. Parts of the diagonal
 * that are off the Earth are ignored.
 */
export async function accurateScale(
  crs: Crs,
  bbox: Readonly<Envelope>,
  width: number,
  height: number,
  dpi: number = OGC_DPI,
): Promise<number> {
  const [{ default: geographiclib }, toDegrees] = await Promise.all([
    import("geographiclib-geodesic"),
    createTransform(crs, WGS84),
  ]);
  const [west, south, east, north] = bbox;
  const places = Array.from({ length: PIECES + 1 }, (_, step) => {
    const place = new Float64Array(2);
    const found = toDegrees(west + ((east - west) * step) / PIECES, south + ((north - south) * step) / PIECES, place);
    return found && Math.abs(place[1]) <= 90 ? place : undefined;
  });
  const lengths = places.slice(1).flatMap((to, step) => {
    const from = places[step];
    return from && to ? [geographiclib.Geodesic.WGS84.Inverse(from[1], from[0], to[1], to[0]).s12 ?? 0] : [];
  });
  if (lengths.length === 0) return ogcScale(crs, (east - west) / width, dpi);
  const onGround = (lengths.reduce((sum, length) => sum + length) * PIECES) / lengths.length;
  return onGround / ((Math.hypot(width, height) / dpi) * METRES_PER_INCH);
}
