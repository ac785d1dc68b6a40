// Looks up EPSG and ESRI codes in assets/crs.tsv, whose columns scripts/crs-table.py describes. The file is sorted, so
// a look-up is a binary search of its bytes and nothing else is parsed.
import { readFileSync } from "node:fs";
import { assetPath } from "../base/assets.ts";
import type { Envelope } from "../geometry/envelope.ts";
import type { Datum, Helmert } from "./datum.ts";
import { parseParameters, type CrsSpec } from "./definition.ts";

const NEWLINE = 10;
let table: Buffer | undefined;

/** Returns the columns of the row with this key, or undefined if there is no such row. */
function row(key: string): string[] | undefined {
  table ??= readFileSync(assetPath("crs.tsv"));
  const prefix = `${key}\t`;
  let [low, high] = [0, table.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    const start = middle === 0 ? 0 : table.lastIndexOf(NEWLINE, middle - 1) + 1;
    const end = table.indexOf(NEWLINE, middle);
    const line = table.toString("latin1", start, end);
    if (line.startsWith(prefix)) return line.slice(prefix.length).split("\t");
    if (line < prefix) low = end + 1;
    else high = start;
  }
  return undefined;
}

/** Returns undefined for an unknown code. If PROJ has no string for the CRS, `proj` holds the name of its method. */
export function specOfCode(code: string): CrsSpec | undefined {
  const columns = row(code);
  const datum = columns && datumOfCode(columns[0]);
  if (!datum) return undefined;
  const [, order, sides, text] = columns;
  const parameters = text.startsWith("!") ? new Map([["proj", text.slice(1)]]) : parseParameters(text);
  const area = sides === "" ? undefined : areaOf(sides);
  return { parameters, datum: area ? narrowedTo(area, datum) : datum, northFirst: order === "n", area };
}

/** Keeps the shifts that PROJ would consider for a CRS with this area of use, in PROJ's order of preference. */
function narrowedTo(area: Readonly<Envelope>, datum: Datum): Datum {
  const overlapRatio = (helmert: Helmert): number => sharedArea(helmert.area, area) / sharedArea(area, area);
  const helmerts = datum.helmerts
    .filter((helmert) => overlapRatio(helmert) > 0)
    .toSorted((a, b) => overlapRatio(b) - overlapRatio(a) || a.accuracy - b.accuracy);
  return { ...datum, helmerts, hasGaps: helmerts.every((helmert) => overlapRatio(helmert) < 1) };
}

/** Returns the area that two boxes share, in square degrees. Either may cross the dateline. */
function sharedArea(a: Readonly<Envelope>, b: Readonly<Envelope>): number {
  const widths = [-360, 0, 360].map((shift) =>
    Math.max(0, Math.min(a[2] + shift, b[2]) - Math.max(a[0] + shift, b[0])),
  );
  return (widths[0] + widths[1] + widths[2]) * Math.max(0, Math.min(a[3], b[3]) - Math.max(a[1], b[1]));
}

/** Returns the datum of the geographic CRS with this code. */
export function datumOfCode(code: string): Datum | undefined {
  const [ellipsoid, ...shifts] = row(`datum:${code}`) ?? [];
  if (ellipsoid === undefined) return undefined;
  const values = parseParameters(ellipsoid);
  return {
    id: code,
    radius: Number(values.get("a")),
    inverseFlattening: Number(values.get("rf")),
    meridian: Number(values.get("pm") ?? 0),
    helmerts: shifts.map(helmertOf),
  };
}

/** Looks up a datum by its name in EPSG, ESRI or GDAL. The table has a row for each alias. */
export function datumNamed(name: string): Datum | undefined {
  const normalized = name
    .toLowerCase()
    .replaceAll(/^d_| ensemble$/g, "")
    .replaceAll(/[^a-z0-9+]/g, "");
  const code = row(`name:${normalized}`)?.[0];
  return code === undefined ? undefined : datumOfCode(code);
}

function helmertOf(column: string): Helmert {
  const [accuracy, area, values, degrees] = column.split(" ");
  const offset = degrees?.split(",").map(Number);
  return {
    accuracy: Number(accuracy.replace("~", "")),
    isOffshore: accuracy.startsWith("~"),
    area: areaOf(area),
    values: values.split(",").map(Number),
    offset,
  };
}

function areaOf(text: string): Envelope {
  const [west, south, east, north] = text.split(",").map(Number);
  return [west, south, east < west ? east + 360 : east, north];
}
