// The built-in projections (degrees and Web Mercator), and projecting a point with respect to a projection's domain.
// projected.ts builds all other projections.
import { EARTH_RADIUS, HALF_WORLD, type Crs } from "./crs.ts";
import { RADIANS, WGS84_DATUM, WORLD } from "./datum.ts";
import type { Definition, Domain, MapProjection } from "./definition.ts";

/** The poles are at infinity in Mercator. 89.9° is so far beyond the map's edge that no stroke there is visible. */
export const MERCATOR_DOMAIN: Domain = { lobes: [[-180, -89.9, 180, 89.9]] };

/** Writes a point into `out`, and returns whether it is finite. */
export function setPair(out: Float64Array, x: number, y: number): boolean {
  out[0] = x;
  out[1] = y;
  return Number.isFinite(x + y);
}

/** The projection of a geographic CRS. `unit` is the number of degrees in one of its units. */
export function geographicProjection(meridian: number, unit: number): MapProjection {
  return {
    centralMeridian: meridian,
    domain: { lobes: [WORLD] },
    worldWidth: 360 / unit,
    forward: (longitude, latitude, out) => setPair(out, longitude / unit, latitude / unit),
    // The cells of a global raster extend a little past the poles.
    inverse: (x, y, out) => setPair(out, x * unit, Math.max(-90, Math.min(90, y * unit))) && Math.abs(y * unit) <= 91,
  };
}

const DEGREE = HALF_WORLD / 180;

const WGS84_DEFINITION: Definition = { datum: WGS84_DATUM, projection: geographicProjection(0, 1), area: [...WORLD] };

const WEB_MERCATOR_DEFINITION: Definition = {
  datum: WGS84_DATUM,
  area: [-180, -85.06, 180, 85.06],
  projection: {
    centralMeridian: 0,
    domain: MERCATOR_DOMAIN,
    worldWidth: 2 * HALF_WORLD,
    forward: (longitude, latitude, out) =>
      setPair(out, longitude * DEGREE, EARTH_RADIUS * Math.asinh(Math.tan(latitude * RADIANS))),
    inverse: (x, y, out) => setPair(out, x / DEGREE, Math.atan(Math.sinh(y / EARTH_RADIUS)) / RADIANS),
  },
};

export function definitionOf(crs: Crs): Definition {
  return crs.definition ?? (crs.geographic ? WGS84_DEFINITION : WEB_MERCATOR_DEFINITION);
}

export function isInLobe({ lobes }: Domain, longitude: number, latitude: number): boolean {
  for (const lobe of lobes) {
    if (longitude >= lobe[0] && longitude <= lobe[2] && latitude >= lobe[1] && latitude <= lobe[3]) return true;
  }
  return false;
}

/** Returns how many degrees a point lies beyond the horizon. The result is negative for a visible point. */
export function degreesBeyondHorizon({ horizon }: Domain, longitude: number, latitude: number): number {
  if (!horizon) return -Infinity;
  const centre = horizon.latitude * RADIANS;
  const along = Math.cos(latitude * RADIANS) * Math.cos(longitude * RADIANS);
  const cosine = Math.sin(centre) * Math.sin(latitude * RADIANS) + Math.cos(centre) * along;
  return Math.acos(Math.max(-1, Math.min(1, cosine))) / RADIANS - horizon.radius;
}

/** Projects a point into `out`. Returns false if the point is outside the domain or beyond the horizon. */
export function projectIfVisible(
  projection: MapProjection,
  longitude: number,
  latitude: number,
  out: Float64Array,
): boolean {
  const { domain } = projection;
  const shows = isInLobe(domain, longitude, latitude) && degreesBeyondHorizon(domain, longitude, latitude) <= 0;
  return shows && projection.forward(longitude, latitude, out);
}

/**
 * Projects the point of the horizon that lies in the direction of a given point. A ring that passes behind the globe is
 * drawn along these points.
 */
export function projectOntoHorizon(
  projection: MapProjection,
  longitude: number,
  latitude: number,
  out: Float64Array,
): boolean {
  const { latitude: middle = 0, radius = 0 } = projection.domain.horizon ?? {};
  const [sinCentre, cosCentre] = [Math.sin(middle * RADIANS), Math.cos(middle * RADIANS)];
  // The antipode of the centre has no bearing, so the coordinates are clamped to pass just beside it.
  const turn = Math.max(-179.999999, Math.min(179.999999, longitude)) * RADIANS;
  const parallel = Math.cos(Math.max(-89.999999, Math.min(89.999999, latitude)) * RADIANS);
  const north = cosCentre * Math.sin(latitude * RADIANS) - sinCentre * parallel * Math.cos(turn);
  const bearing = Math.atan2(parallel * Math.sin(turn), north);
  const ahead = Math.cos(radius * RADIANS);
  const up = Math.sin(radius * RADIANS) * Math.cos(bearing);
  const x = ahead * cosCentre - up * sinCentre;
  const y = Math.sin(radius * RADIANS) * Math.sin(bearing);
  const z = ahead * sinCentre + up * cosCentre;
  return projection.forward(Math.atan2(y, x) / RADIANS, Math.atan2(z, Math.hypot(x, y)) / RADIANS, out);
}
