import type { Envelope } from "../geometry/envelope.ts";

export const RADIANS: number = Math.PI / 180;
export const ARC_SECOND: number = RADIANS / 3600;

/** The seven parameters to WGS 84, as in `+towgs84`: metres, arc seconds (position vector) and parts per million. */
export interface Helmert {
  readonly values: readonly number[];
  /** Degrees east and north that are added first, to reach the datum from which the parameters go on. */
  readonly offset?: readonly number[] | undefined;
  /** In metres. */
  readonly accuracy: number;
  readonly area: Readonly<Envelope>;
  /** The box around a sea takes in much land, so such a shift never displaces another. */
  readonly isOffshore?: boolean;
}

/** Puts the degrees from a place to its WGS 84 position in `out`. False outside the grid. */
export type ShiftGrid = (longitude: number, latitude: number, out: Float64Array) => boolean;

export interface Ellipsoid {
  readonly radius: number;
  /** 0 for a sphere. */
  readonly inverseFlattening: number;
}

export interface Datum extends Ellipsoid {
  /** Equal for equal datums. */
  readonly id: string;
  /** The prime meridian, in degrees east of Greenwich. */
  readonly meridian: number;
  /** The most widely used first. With none, longitudes and latitudes are taken to be those of WGS 84. */
  readonly helmerts: readonly Helmert[];
  /** Whether places outside all their areas are left unshifted. Otherwise the first serves there. */
  readonly hasGaps?: boolean;
  /** Where one of these reaches, it comes before the Helmert shifts. */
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

/** The one shift of a definition that states its own. */
export function statedHelmert(values: readonly number[]): Helmert {
  return { values, accuracy: 0, area: WORLD };
}

/** Whether the datum's usual shift to WGS 84 moves nothing, and no regional one moves more than a few metres. */
export function isLikeWgs84(datum: Datum): boolean {
  const { helmerts, grids } = datum;
  if (grids) return false;
  if (helmerts.length === 0) return true;
  return isNullShift(helmerts[0], datum) && helmerts.every((helmert) => maxDisplacement(helmert) < 5);
}

/** Whether a shift from this ellipsoid moves nothing. */
export function isNullShift(helmert: Helmert, ellipsoid: Ellipsoid): boolean {
  return hasWgs84Ellipsoid(ellipsoid) && maxDisplacement(helmert) === 0 && !helmert.offset;
}

function hasWgs84Ellipsoid({ radius, inverseFlattening }: Ellipsoid): boolean {
  return radius === WGS84_DATUM.radius && Math.abs(inverseFlattening - WGS84_DATUM.inverseFlattening) < 1e-4;
}

/** About the most that a shift moves a point, in metres. */
function maxDisplacement({ values: [x, y, z, rx = 0, ry = 0, rz = 0, scale = 0] }: Helmert): number {
  return Math.hypot(x, y, z) + (Math.hypot(rx, ry, rz) * ARC_SECOND + Math.abs(scale) / 1e6) * WGS84_DATUM.radius;
}

export function squaredEccentricity({ inverseFlattening }: Ellipsoid): number {
  return inverseFlattening === 0 ? 0 : (2 - 1 / inverseFlattening) / inverseFlattening;
}
