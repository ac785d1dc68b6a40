// Geodetic datums: an ellipsoid, a prime meridian, and the shifts that lead to WGS 84. datum-shift.ts applies them.
import type { Envelope } from "../geometry/envelope.ts";

export const RADIANS: number = Math.PI / 180;
export const ARC_SECOND: number = RADIANS / 3600;

/** A Helmert transformation to WGS 84, and the area where it is valid. */
export interface Helmert {
  /** Three or seven parameters, as in `+towgs84`: metres, arc seconds (position vector) and parts per million. */
  readonly values: readonly number[];
  /** Degrees east and north to add, for a datum that is defined as an offset from another datum. */
  readonly offset?: readonly number[] | undefined;
  /** In metres. */
  readonly accuracy: number;
  readonly area: Readonly<Envelope>;
  /** The bounding box of a sea includes much land, so an offshore shift never replaces an earlier match. */
  readonly isOffshore?: boolean;
}

/** Writes the offset in degrees from a point to its WGS 84 position into `out`. Returns false outside the grid. */
export type ShiftGrid = (longitude: number, latitude: number, out: Float64Array) => boolean;

export interface Ellipsoid {
  readonly radius: number;
  /** It is 0 for a sphere. */
  readonly inverseFlattening: number;
}

export interface Datum extends Ellipsoid {
  /** No shift is applied between two datums with the same id. */
  readonly id: string;
  /** The prime meridian, in degrees east of Greenwich. */
  readonly meridian: number;
  /** The most widely used shift comes first. If the list is empty, coordinates are taken to be those of WGS 84. */
  readonly helmerts: readonly Helmert[];
  /** Whether a point outside the area of every shift is left unshifted. If not, the first shift applies to it. */
  readonly hasGaps?: boolean;
  /** NTv2 grids. Where a grid covers a point, it is used in place of the Helmert shifts. */
  readonly grids?: readonly ShiftGrid[] | undefined;
}

export const WGS84_DATUM: Datum = {
  id: "EPSG:4326",
  radius: 6378137,
  inverseFlattening: 298.257223563,
  meridian: 0,
  helmerts: [],
};

export const WORLD: Readonly<Envelope> = [-180, -90, 180, 90];

/** Wraps the parameters that a definition states itself, as in `+towgs84`, as a shift that is valid everywhere. */
export function statedHelmert(values: readonly number[]): Helmert {
  return { values, accuracy: 0, area: WORLD };
}

/** Whether the datum's main shift to WGS 84 is zero, and no regional shift moves a point by 5 metres or more. */
export function isLikeWgs84(datum: Datum): boolean {
  const { helmerts, grids } = datum;
  if (grids) return false;
  if (helmerts.length === 0) return true;
  return isNullShift(helmerts[0], datum) && helmerts.every((helmert) => maxDisplacement(helmert) < 5);
}

/** Whether a shift from this ellipsoid leaves every point where it is. */
export function isNullShift(helmert: Helmert, ellipsoid: Ellipsoid): boolean {
  return hasWgs84Ellipsoid(ellipsoid) && maxDisplacement(helmert) === 0 && !helmert.offset;
}

function hasWgs84Ellipsoid({ radius, inverseFlattening }: Ellipsoid): boolean {
  return radius === WGS84_DATUM.radius && Math.abs(inverseFlattening - WGS84_DATUM.inverseFlattening) < 1e-4;
}

/** Estimates the greatest distance by which a shift moves a point, in metres. */
function maxDisplacement({ values: [x, y, z, rx = 0, ry = 0, rz = 0, scale = 0] }: Helmert): number {
  return Math.hypot(x, y, z) + (Math.hypot(rx, ry, rz) * ARC_SECOND + Math.abs(scale) / 1e6) * WGS84_DATUM.radius;
}

export function squaredEccentricity({ inverseFlattening }: Ellipsoid): number {
  return inverseFlattening === 0 ? 0 : (2 - 1 / inverseFlattening) / inverseFlattening;
}
