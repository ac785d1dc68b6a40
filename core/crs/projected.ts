// Builds a `MapProjection` on proj4's formulas. Only the formulas are proj4's. The central meridian, false origin, unit
// and axis directions are applied here, and datum shifts in datum-shift.ts.
import proj4 from "proj4";
import { InputError } from "../base/errors.ts";
import { RADIANS, squaredEccentricity, type Datum, type Ellipsoid } from "./datum.ts";
import type { MapProjection, ProjParameters } from "./definition.ts";
import { CYLINDRICAL, DOMAINS } from "./domains.ts";
import { setPair } from "./projection.ts";

interface Point {
  x: number;
  y: number;
}

/**
 * proj4's formulas, between radians and metres. They change their argument. On failure they may throw, or return null,
 * undefined or NaN.
 */
interface Formulas {
  forward(point: Point): Point | null | undefined;
  inverse(point: Point): Point | null | undefined;
}

/** Stopping just short of ±180 keeps the map's left and right edges apart, whichever way the formulas round. */
const MAX_LONGITUDE = 180 - 1e-9;
/** Some formulas divide by the cosine of the latitude. This is 0.1 mm from the pole. */
const MAX_LATITUDE = 90 - 1e-9;
const NUMBERS = ["lat_0", "lat_1", "lat_2", "lat_ts", "lon_1", "lon_2", "alpha", "gamma", "azi", "k_0", "h", "h_0"];
const FLAGS = ["no_uoff", "no_off", "no_rot", "hyperbolic"];
/** PROJ 9.1 computes these on a sphere whatever the ellipsoid, and existing data was projected that way. */
const SPHERICAL: ReadonlySet<string> = new Set(["eqc", "mill", "vandg", "robin", "moll", "eck6", "gnom"]);

export function createMapProjection(given: ProjParameters, datum: Datum): MapProjection {
  const parameters = withDefaults(given);
  const number = (key: string, fallback: number = 0): number => Number(parameters.get(key) ?? fallback);
  const name = parameters.get("proj") ?? "";
  const domain = DOMAINS.get(name)?.({
    latitude: number("lat_0", (number("lat_1") + number("lat_2")) / 2),
    parallel: (number("lat_1") + number("lat_2")) / 2,
    height: number("h") / datum.radius,
  });
  if (!domain) throw new InputError(`its projection, "${name.slice(0, 60)}", is not supported`);

  const centralMeridian = number("lonc", number("lon_0", (number("lon_1") + number("lon_2")) / 2));
  const formulas = formulasOf(parameters, datum, centralMeridian);
  const [falseEasting, falseNorthing, unit] = [number("x_0"), number("y_0"), number("to_meter", 1)];
  const axis = parameters.get("axis") ?? "enu";
  const [east, north] = [axis.includes("w") ? -unit : unit, axis.includes("s") ? -unit : unit];
  const swapped = axis.startsWith("s");
  const point: Point = { x: 0, y: 0 };

  function run(direction: keyof Formulas, x: number, y: number): Point | null | undefined {
    point.x = x;
    point.y = y;
    try {
      return formulas[direction](point);
    } catch {
      return undefined;
    }
  }

  const width = CYLINDRICAL.has(name) ? (run("forward", 1, 0)?.x ?? NaN) * 2 * Math.PI : undefined;
  return {
    centralMeridian: centralMeridian + datum.meridian,
    domain,
    worldWidth: width === undefined || axis.includes("w") || swapped ? undefined : width / unit,
    forward(longitude, latitude, out) {
      const found = run(
        "forward",
        clampMagnitude(longitude, MAX_LONGITUDE) * RADIANS,
        clampMagnitude(latitude, MAX_LATITUDE) * RADIANS,
      );
      if (!found) return false;
      const x = (found.x + falseEasting) / east;
      const y = (found.y + falseNorthing) / north;
      return swapped ? setPair(out, y, x) : setPair(out, x, y);
    },
    inverse(x, y, out) {
      const easting = (swapped ? y : x) * east - falseEasting;
      const northing = (swapped ? x : y) * north - falseNorthing;
      const found = Number.isFinite(x + y) && run("inverse", width === undefined ? easting : 0, northing);
      if (!found || !(Math.abs(found.y) <= Math.PI / 2 + 1e-9)) return false;
      const longitude = width === undefined ? found.x / RADIANS : (easting / width) * 360;
      return setPair(out, longitude, clampMagnitude(found.y / RADIANS, 90));
    },
  };
}

function clampMagnitude(value: number, limit: number): number {
  return Math.max(-limit, Math.min(limit, value));
}

/** Replaces shorthands, and fills in the defaults in which proj4 differs from PROJ. */
function withDefaults(given: ProjParameters): ProjParameters {
  const parameters = new Map(given);
  const set = (values: Record<string, string | number>, overrides: boolean): void => {
    for (const [key, value] of Object.entries(values)) {
      if (overrides || !parameters.has(key)) parameters.set(key, String(value));
    }
  };
  const name = given.get("proj");
  const south = given.has("south");
  set({ k_0: given.get("k") ?? 1 }, false);
  if (name === "utm") {
    const zone = Number(given.get("zone"));
    if (!(Number.isInteger(zone) && zone >= 1 && zone <= 60)) throw new InputError("its UTM zone must be 1 to 60");
    set({ proj: "tmerc", lat_0: 0, lon_0: zone * 6 - 183, k_0: 0.9996, x_0: 5e5, y_0: south ? 1e7 : 0 }, true);
  }
  if (name === "ups") set({ proj: "stere", lat_0: south ? -90 : 90, k_0: 0.994, x_0: 2e6, y_0: 2e6 }, true);
  if (name === "etmerc") set({ proj: "tmerc" }, true);
  if (name === "webmerc") set({ proj: "merc", R: 6378137 }, true);
  if (name === "lcc" && !given.has("lat_2"))
    set({ lat_2: given.get("lat_1") ?? 0, lat_0: given.get("lat_1") ?? 0 }, false);
  if (name === "lcc" || name === "aea" || name === "eqdc") set({ lat_0: 0, lat_1: 0, lat_2: 0 }, false);
  if (name === "krovak") set({ lat_0: 49.5, lon_0: 24.8333333333333 }, false);
  if (given.has("czech")) set({ axis: "wsu" }, false);
  return parameters;
}

function formulasOf(parameters: ProjParameters, datum: Datum, centralMeridian: number): Formulas {
  const name = parameters.get("proj") ?? "";
  const radius = Number(parameters.get("R") ?? (parameters.has("R_A") ? authalicRadius(datum) : datum.radius));
  const isSphere = parameters.has("R") || parameters.has("R_A") || datum.inverseFlattening === 0 || SPHERICAL.has(name);
  const ellipsoid = isSphere ? `b=${radius}` : `rf=${datum.inverseFlattening}`;
  // proj4 treats a central meridian of exactly 0 as unset, and would then use a default for Krovak.
  const words = [`proj=${name}`, `a=${radius}`, ellipsoid, "lon_0=1e-20", "x_0=0", "y_0=0"];
  for (const key of NUMBERS.filter((number) => parameters.has(number))) {
    words.push(`${key}=${Number(parameters.get(key)) - (key.startsWith("lon") ? centralMeridian : 0)}`);
  }
  words.push(...FLAGS.filter((flag) => parameters.has(flag)));
  if (parameters.has("lonc")) words.push("lonc=0");
  if (parameters.get("sweep") === "x") words.push("sweep=x");
  if (isSphere) words.push("approx");
  try {
    return new proj4.Proj(`+${words.join(" +")}`) as unknown as Formulas;
  } catch (cause) {
    throw new InputError("its parameters make no projection", { cause });
  }
}

/** Returns the radius of the sphere that has the same area as the ellipsoid. */
function authalicRadius(ellipsoid: Ellipsoid): number {
  const squared = squaredEccentricity(ellipsoid);
  return ellipsoid.radius * (1 - squared * (1 / 6 + squared * (17 / 360 + (squared * 67) / 3024)));
}

/** Looks up an ellipsoid by its name in PROJ, such as `bessel`. Returns undefined for an unknown name. */
export function ellipsoidNamed(name: string): { radius: number; minor: number } | undefined {
  if (!/^\w+$/.test(name)) return undefined;
  const { a, b } = new proj4.Proj(`+proj=longlat +ellps=${name}`) as unknown as { a: number; b: number };
  // proj4 falls back on WGS 84 for a name that it does not know.
  const isFallback = a === 6378137 && Math.abs(b - 6356752.314245) < 1e-5 && !/^wgs84$/i.test(name);
  return isFallback || !(a > 0 && b > 0) ? undefined : { radius: a, minor: b };
}
