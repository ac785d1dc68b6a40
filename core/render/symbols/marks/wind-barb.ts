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

/** More would not fit on the staff. */
const MAX_KNOTS = 300;
/** Those of an unknown speed and of the longest top feather. */
export const LARGEST_BARBS: readonly string[] = ["windbarbs://default()[kn]", "windbarbs://default(10)[kn]"];
/** Lengths are in staffs. */
const FEATHER = 0.5;
const SPACING = 0.125;

/**
 * `default(speed)[unit]`, with `?hemisphere=s` for feathers on the left. The staff stands on the origin and points up,
 * to where the wind comes from. The speed is rounded to 5 knots, as on a WMO station plot.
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

/** One name for all the speeds that have the same barb, so that they share a picture. */
export function roundedBarbName(name: string): string {
  const wind = windOf(name);
  return wind ? `windbarbs://default(${wind.knots})[kn]${wind.isSouthern ? "?hemisphere=s" : ""}` : name;
}

/** The speed is NaN where it is unknown. */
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
    const share = Math.min(1, rest / 10);
    contours.push(line(0, y, FEATHER * share, y + (SPACING / 2) * share));
  }
  return contours;
}
