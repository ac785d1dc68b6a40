// Builds GeoServer's `windbarbs://` marks, which show wind speed as on a WMO station plot: a half feather is 5 knots, a
// feather 10 and a pennant 50.
import { InputError } from "../../../base/errors.ts";
import { boxedOutline, transformContours, type Contour, type Outline } from "./outline.ts";
import { circle, line, polygon } from "./primitives.ts";

const KNOTS_PER: ReadonlyMap<string, number> = new Map([
  ["kn", 1],
  ["kt", 1],
  ["kts", 1],
  ["knots", 1],
  ["m/s", 3600 / 1852],
  ["cm/s", 36 / 1852],
  ["km/h", 1000 / 1852],
  ["mph", 1609.344 / 1852],
]);

/** Higher speeds are clamped to this, because their feathers would not fit on the staff. */
const MAX_KNOTS = 300;
/** The barbs that extend furthest: the one for an unknown speed, and the one with a whole feather at the top. */
export const LARGEST_BARBS: readonly string[] = ["windbarbs://default()[kn]", "windbarbs://default(10)[kn]"];
/** These lengths are fractions of the staff's length. */
const FEATHER = 0.5;
const SPACING = 0.125;

/**
 * Builds the barb `default(speed)[unit]`. With `?hemisphere=s` its feathers are on the left. The staff starts at the
 * origin and points up, towards where the wind comes from. The speed is rounded to 5 knots.
 */
export function windBarbOutline(name: string): Outline {
  const wind = windOf(name);
  if (!wind) {
    const units = [...KNOTS_PER.keys()].join(", ");
    throw new InputError(`a wind barb is written windbarbs://default(speed)[unit], with a unit out of ${units}`);
  }
  const contours = barb(wind.knots);
  return boxedOutline(wind.isSouthern ? transformContours(contours, [-1, 0, 0, 1, 0, 0]) : contours);
}

/** Returns the same name for all speeds that have the same barb, so that they share one symbol source. */
export function roundedBarbName(name: string): string {
  const wind = windOf(name);
  return wind ? `windbarbs://default(${wind.knots})[kn]${wind.isSouthern ? "?hemisphere=s" : ""}` : name;
}

/** Parses a barb's name, or returns undefined if it is invalid. `knots` is NaN if the speed is unknown. */
function windOf(name: string): { knots: number; isSouthern: boolean } | undefined {
  const [, speed, unit, query = ""] = /^[^(]*\(([^)]*)\)\[([^\]]*)\](\?.*)?$/.exec(name) ?? [];
  const perUnit = KNOTS_PER.get(unit?.trim().toLowerCase());
  if (perUnit === undefined) return undefined;
  const exact = Number(speed.trim() || NaN) * perUnit;
  const knots = exact >= 0 ? Math.round(Math.min(exact, MAX_KNOTS) / 5) * 5 : NaN;
  return { knots, isSouthern: /[?&]hemisphere=s(&|$)/i.test(query) };
}

function barb(knots: number): Contour[] {
  const staff = line(0, 0, 0, 1);
  const isMissing = Number.isNaN(knots);
  if (isMissing) return [staff, line(-SPACING, 0.875, SPACING, 1.125), line(-SPACING, 1.125, SPACING, 0.875)];
  if (knots === 0) return [circle(SPACING)];

  const contours = [staff];
  let rest = knots;
  // A lone half feather is set in from the end, so that it is not taken for a whole one.
  let y = rest === 5 ? 1 - SPACING : 1;
  for (; rest >= 50; rest -= 50, y -= SPACING) contours.push(polygon(0, y, FEATHER, y - SPACING / 2, 0, y - SPACING));
  if (contours.length > 1) y -= SPACING / 2;
  for (; rest > 0; rest -= 10, y -= SPACING) {
    const fraction = Math.min(1, rest / 10);
    contours.push(line(0, y, FEATHER * fraction, y + (SPACING / 2) * fraction));
  }
  return contours;
}
