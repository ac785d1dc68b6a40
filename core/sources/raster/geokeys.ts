// Reads a GeoTIFF's geokeys, and turns them into CRS names: an EPSG code, ESRI WKT or a PROJ string. See OGC GeoTIFF
// 1.1, clause 7, and annex C for the projections.
import type { Directory } from "./directory.ts";

export type GeoKeys = ReadonlyMap<number, number[] | string>;

const KEY = {
  model: 1024,
  rasterType: 1025,
  geographicCrs: 2048,
  datum: 2050,
  ellipsoid: 2056,
  majorAxis: 2057,
  minorAxis: 2058,
  inverseFlattening: 2059,
  primeMeridian: 2061,
  toWgs84: 2062,
  projectedCrs: 3072,
  projection: 3074,
  method: 3075,
  linearUnit: 3076,
  linearUnitSize: 3077,
  parallel1: 3078,
  parallel2: 3079,
  azimuth: 3094,
  gridAngle: 3096,
} as const;

/**
 * The keys for each PROJ parameter. Writers disagree on natural origin, false origin and centre, so any is accepted.
 */
const PARAMETERS: Readonly<Record<string, readonly number[]>> = {
  lon_0: [3080, 3084, 3088, 3095],
  lat_0: [3081, 3085, 3089],
  x_0: [3082, 3086, 3090],
  y_0: [3083, 3087, 3091],
  k_0: [3092, 3093],
  lat_1: [KEY.parallel1],
  lat_2: [KEY.parallel2],
  alpha: [KEY.azimuth],
  gamma: [KEY.gridAngle],
};

const METHODS: Readonly<Record<number, string | undefined>> = {
  1: "tmerc",
  3: "omerc +no_uoff",
  7: "merc",
  8: "lcc",
  9: "lcc",
  10: "laea",
  11: "aea",
  12: "aeqd",
  13: "eqdc",
  14: "stere",
  15: "stere",
  16: "sterea",
  17: "eqc",
  18: "cass",
  19: "gnom",
  20: "mill",
  21: "ortho",
  22: "poly",
  23: "robin",
  24: "sinu",
  25: "vandg",
  26: "nzmg",
  27: "tmerc +axis=wsu",
  28: "cea",
  9815: "omerc",
};
const [LAMBERT_ONE_PARALLEL, POLAR_STEREOGRAPHIC] = [9, 15];
const ELLIPSOIDS: Readonly<Record<number, string | undefined>> = {
  7001: "airy",
  7004: "bessel",
  7008: "clrk66",
  7019: "GRS80",
  7022: "intl",
  7024: "krass",
  7030: "WGS84",
};
const METRES: Readonly<Record<number, number | undefined>> = { 9001: 1, 9002: 0.3048, 9003: 1200 / 3937, 9036: 1000 };
const USER_DEFINED = 32767;

export async function readGeoKeys(directory: Directory): Promise<GeoKeys> {
  const [shorts, doubles, texts] = await Promise.all([
    directory.numbers("geoKeys"),
    directory.numbers("geoDoubles"),
    directory.bytes("geoTexts"),
  ]);
  const keys = new Map<number, number[] | string>();
  for (let at = 4; at + 4 <= shorts.length && keys.size < 256; at += 4) {
    const [key, location, count, value] = shorts.slice(at, at + 4);
    if (location === 34737)
      keys.set(key, texts.toString("utf8", Math.max(0, value), value + count).replace(/[|\0]+$/, ""));
    else
      keys.set(
        key,
        location === 0 ? [value] : (location === 34736 ? doubles : shorts).slice(value, value + Math.min(7, count)),
      );
  }
  return keys;
}

/** Returns whether the file's coordinates refer to the centres of cells (PixelIsPoint) instead of their corners. */
export function isPixelPoint(keys: GeoKeys): boolean {
  return numberOf(keys, KEY.rasterType) === 2;
}

/** Returns the names that the keys give for the CRS, best first. */
export function crsNamesOf(keys: GeoKeys): string[] {
  const texts = [...keys.values()].filter((value) => typeof value === "string");
  const wkt = texts.flatMap((text) => /ESRI PE String = (.*)/s.exec(text)?.[1] ?? []);
  const model = numberOf(keys, KEY.model);
  const isProjected = model !== 2 && [KEY.projectedCrs, KEY.projection, KEY.method].some((key) => keys.has(key));
  const code = codeOf(keys, isProjected ? KEY.projectedCrs : KEY.geographicCrs);
  if (!isProjected && model !== 2 && (model !== undefined || code === undefined)) return wkt;
  const projection = isProjected ? projectionOf(keys) : "+proj=longlat";
  // An unknown projection still gets a PROJ string, so that it is refused instead of being taken for degrees.
  const own = code === undefined || keys.has(KEY.method) ? [`${datumOf(keys)} ${projection}`.trim()] : [];
  return [...(code === undefined ? [] : [`EPSG:${code}`]), ...wkt, ...own];
}

function numberOf(keys: GeoKeys, key: number): number | undefined {
  const value = keys.get(key);
  return typeof value === "object" ? value[0] : undefined;
}

function codeOf(keys: GeoKeys, key: number): number | undefined {
  const code = numberOf(keys, key);
  return code && code !== USER_DEFINED ? code : undefined;
}

function datumOf(keys: GeoKeys): string {
  const toWgs84 = keys.get(KEY.toWgs84);
  const shift = typeof toWgs84 === "object" ? ` +towgs84=${toWgs84.join()}` : "";
  const datum = codeOf(keys, KEY.datum) ?? 0;
  // The EPSG code of most datums is that of their geographic CRS plus 2000.
  const code = codeOf(keys, KEY.geographicCrs) ?? (datum > 6200 && datum < 6800 ? datum - 2000 : undefined);
  if (code !== undefined) return `+init=EPSG:${code}${shift}`;
  const [major, minor, flattening, meridian] = [
    KEY.majorAxis,
    KEY.minorAxis,
    KEY.inverseFlattening,
    KEY.primeMeridian,
  ].map((key) => numberOf(keys, key));
  const ellipsoid = major
    ? `+a=${major} ${flattening ? `+rf=${flattening}` : `+b=${minor ?? major}`}`
    : `+ellps=${ELLIPSOIDS[codeOf(keys, KEY.ellipsoid) ?? 7030] ?? `EPSG:${codeOf(keys, KEY.ellipsoid)}`}`;
  return `${ellipsoid}${meridian ? ` +pm=${meridian}` : ""}${shift}`;
}

function projectionOf(keys: GeoKeys): string {
  const unitCode = codeOf(keys, KEY.linearUnit);
  const unit = numberOf(keys, KEY.linearUnitSize) ?? METRES[unitCode ?? 9001];
  const units = unit === undefined ? `+units=EPSG:${unitCode}` : `+to_meter=${unit}`;
  const [, side, zone] = /^16([01])(\d\d)$/.exec(String(codeOf(keys, KEY.projection))) ?? [];
  const method = numberOf(keys, KEY.method) ?? 0;
  if (zone && !method) return `+proj=utm +zone=${Number(zone)}${side === "1" ? " +south" : ""} ${units}`;

  const values = new Map<string, number>();
  for (const [name, candidates] of Object.entries(PARAMETERS)) {
    const value = candidates.map((key) => numberOf(keys, key)).find((found) => found !== undefined);
    if (value !== undefined) values.set(name, name === "x_0" || name === "y_0" ? value * (unit ?? 1) : value);
  }
  const name = METHODS[method] ?? `GeoTIFF-method-${method}`;
  const latitude = values.get("lat_0") ?? 0;
  const rename = (from: string, to: string): void => {
    if (values.has(from)) values.set(to, values.get(from) ?? 0).delete(from);
  };
  if (["merc", "eqc", "cea"].includes(name)) rename("lat_1", "lat_ts");
  if (name.startsWith("omerc")) rename("lon_0", "lonc");
  if (method === LAMBERT_ONE_PARALLEL) values.set("lat_1", latitude);
  if (method === POLAR_STEREOGRAPHIC && Math.abs(latitude) !== 90) {
    values
      .set("lat_ts", latitude)
      .set("lat_0", Math.sign(latitude) * 90)
      .delete("k_0");
  }
  return [`+proj=${name}`, ...[...values].map(([key, value]) => `+${key}=${value}`), units].join(" ");
}
