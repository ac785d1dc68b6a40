// Shifts longitude and latitude from one datum to another, through WGS 84. Each point uses an NTv2 grid if one covers
// it, and otherwise the Helmert transformation that PROJ would choose there.
import {
  ARC_SECOND,
  isNullShift,
  RADIANS,
  squaredEccentricity,
  WGS84_DATUM,
  type Datum,
  type Ellipsoid,
  type Helmert,
  type ShiftGrid,
} from "./datum.ts";

/** A shift would tear apart the meridians that meet at a pole, and no local datum extends this far. */
const MAX_SHIFTED_LATITUDE = 89.5;

/** Changes a longitude and latitude in place. */
export type DatumShift = (place: Float64Array) => void;

/** Returns undefined if no shift is needed. A longitude beyond ±180 stays in its copy of the world. */
export function datumShift(from: Datum, to: Datum): DatumShift | undefined {
  if (from.id === to.id) return undefined;
  const [toWgs84, fromWgs84] = [wgs84Shift(from, 1), wgs84Shift(to, -1)];
  if (!toWgs84 || !fromWgs84) return toWgs84 ?? fromWgs84;
  return (place) => {
    toWgs84(place);
    fromWgs84(place);
  };
}

/** Returns the shift to WGS 84 if `direction` is 1, and from WGS 84 if it is -1. */
function wgs84Shift(datum: Datum, direction: 1 | -1): DatumShift | undefined {
  const { helmerts, grids } = datum;
  if (!grids && helmerts.every((helmert) => isNullShift(helmert, datum))) return undefined;
  const shifts = helmerts.map((helmert) =>
    isNullShift(helmert, datum) ? undefined : offsetShift(helmert, direction, datum),
  );
  return (place) => {
    if (Math.abs(place[1]) > MAX_SHIFTED_LATITUDE) return;
    for (const grid of grids ?? NO_GRIDS) if (shiftByGrid(grid, direction, place)) return;
    shifts[chooseHelmert(datum, place[0], place[1])]?.(place);
  };
}

const NO_GRIDS: readonly ShiftGrid[] = [];
const offset = new Float64Array(2);

function shiftByGrid(grid: ShiftGrid, direction: number, place: Float64Array): boolean {
  if (!grid(place[0], place[1], offset)) return false;
  // A grid is indexed by coordinates in its own datum, so the inverse shift is found by iteration.
  if (direction < 0) for (let step = 0; step < 2; step++) grid(place[0] - offset[0], place[1] - offset[1], offset);
  place[0] += direction * offset[0];
  place[1] += direction * offset[1];
  return true;
}

/**
 * Returns the index of the most accurate shift whose area contains the point, as PROJ chooses. If there is no such
 * shift, it returns 0, or `helmerts.length` for a datum with gaps.
 */
function chooseHelmert({ helmerts, hasGaps }: Datum, longitude: number, latitude: number): number {
  let best = hasGaps ? helmerts.length : 0;
  let least = Infinity;
  for (let index = 0; index < helmerts.length; index++) {
    const { accuracy, area, isOffshore } = helmerts[index];
    if (accuracy >= least || (isOffshore && least < Infinity)) continue;
    if (latitude < area[1] || latitude > area[3]) continue;
    if (longitude - 360 * Math.floor((longitude - area[0]) / 360) > area[2]) continue;
    best = index;
    least = accuracy;
  }
  return best;
}

function offsetShift(helmert: Helmert, direction: number, datum: Ellipsoid): DatumShift {
  const [east, north] = helmert.offset ?? [0, 0];
  // An offset in longitude alone keeps the datum's ellipsoid. Any other offset leads to a modern ellipsoid.
  const ellipsoid = north === 0 ? datum : WGS84_DATUM;
  const shift =
    direction === 1
      ? helmertShift(helmert, direction, ellipsoid, WGS84_DATUM)
      : helmertShift(helmert, direction, WGS84_DATUM, ellipsoid);
  return (place) => {
    shift(place);
    place[0] += direction * east;
    place[1] += direction * north;
  };
}

/** Applies a Helmert transformation in geocentric coordinates (EPSG Guidance Note 7-2, clauses 4.1.1 and 4.3.3). */
function helmertShift({ values }: Helmert, direction: number, from: Ellipsoid, to: Ellipsoid): DatumShift {
  const [dx, dy, dz] = values;
  const [rx, ry, rz] = [3, 4, 5].map((index) => direction * (values[index] ?? 0) * ARC_SECOND);
  const scale = (1 + (values[6] ?? 0) / 1e6) ** direction;
  const [before, after] = direction === 1 ? [0, 1] : [-1, 0];
  const [fromSquared, toSquared] = [squaredEccentricity(from), squaredEccentricity(to)];
  const axisRatio = Math.sqrt(1 - toSquared);
  return (place) => {
    const sine = Math.sin(place[1] * RADIANS);
    const normal = from.radius / Math.sqrt(1 - fromSquared * sine * sine);
    const parallel = normal * Math.cos(place[1] * RADIANS);
    const x0 = parallel * Math.cos(place[0] * RADIANS) + before * dx;
    const y0 = parallel * Math.sin(place[0] * RADIANS) + before * dy;
    const z0 = normal * (1 - fromSquared) * sine + before * dz;
    const x = scale * (x0 - rz * y0 + ry * z0) + after * dx;
    const y = scale * (rz * x0 + y0 - rx * z0) + after * dy;
    const z = scale * (rx * y0 - ry * x0 + z0) + after * dz;

    const fromAxis = Math.sqrt(x * x + y * y);
    const reduced = Math.sqrt(z * z + fromAxis * fromAxis * axisRatio * axisRatio);
    const north = z + ((toSquared * to.radius) / axisRatio) * (z / reduced) ** 3;
    const out = fromAxis - toSquared * to.radius * ((fromAxis * axisRatio) / reduced) ** 3;
    const longitude = Math.atan2(y, x) / RADIANS;
    place[0] = longitude + 360 * Math.round((place[0] - longitude) / 360);
    place[1] = Math.atan2(north, out) / RADIANS;
  };
}
