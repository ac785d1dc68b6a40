// Builds a `Crs` from a code, WKT or a PROJ string, and checks that its parameters make a usable projection. lookup.ts
// loads this file only for a CRS that is not built in.
import { LRUCache } from "lru-cache";
import { InputError } from "../base/errors.ts";
import { EARTH_RADIUS, WEB_MERCATOR, WGS84, type Crs } from "./crs.ts";
import { isLikeWgs84 } from "./datum.ts";
import type { CrsSpec, MapProjection } from "./definition.ts";
import { builtInCrs } from "./names.ts";
import type { GridReader } from "./ntv2.ts";
import { definitionOf, geographicProjection } from "./projection.ts";
import { specOfCode } from "./table.ts";

/** Parsing and checking a definition is too slow to repeat for every request. */
const defined = new LRUCache<string, Crs>({ max: 64 });

/** `text` is WKT, a PROJ string, or a code in the form that `codeOf` returns. */
export async function defineCrs(text: string, readGrid?: GridReader): Promise<Crs> {
  try {
    const crs = defined.get(text) ?? (await readCrs(text, readGrid));
    // A definition with an NTv2 grid is not cached, because the grid's name means another file in each workspace.
    if (!text.includes("nadgrids")) defined.set(text, crs);
    return crs;
  } catch (error) {
    if (!(error instanceof InputError) || error.file !== undefined) throw error;
    const name = text.length > 60 ? `${text.slice(0, 60).replaceAll(/\s+/g, " ")}…` : text;
    throw new InputError(`the CRS ${name} cannot be used: ${error.reason}`, { fault: error.fault });
  }
}

async function readCrs(text: string, readGrid?: GridReader): Promise<Crs> {
  if (/^\w+\s*[[(]/.test(text)) return readWkt(text, readGrid);
  if (/\b(proj|init)\s*=/.test(text)) return crsOfSpec(text, await readProjString(text, readGrid));
  if (!/^[\w-]+:\w+$/.test(text)) throw new InputError("it is not a code such as EPSG:32632, WKT or a PROJ string");
  // ESRI's codes are often written with the EPSG prefix, although EPSG's own codes stop at 32767.
  const code = text.replace(/^EPSG:(?=5[34]\d{3}$|10\d{4}$)/, "ESRI:");
  const spec = specOfCode(code);
  if (!spec) throw new InputError("no horizontal system has this code. Give its WKT or PROJ string instead");
  return crsOfSpec(code, spec);
}

/** WKT that carries a code resolves to that code, unless it describes another projection or states a datum shift. */
async function readWkt(text: string, readGrid?: GridReader): Promise<Crs> {
  const { readCrsWkt } = await import("./wkt/read.ts");
  const { code, spec, statesShift } = readCrsWkt(text);
  const byCode =
    code === undefined ? undefined : (builtInCrs(code) ?? (await defineCrs(code, readGrid).catch(ignoreInputError)));
  if (spec instanceof InputError) {
    if (byCode) return byCode;
    throw spec;
  }
  const parsed = await crsOfSpec(text, typeof spec === "string" ? await readProjString(spec, readGrid) : spec);
  const keepsShift = statesShift && !(parsed.definition && isLikeWgs84(parsed.definition.datum));
  return byCode && !keepsShift && sameProjection(definitionOf(parsed).projection, definitionOf(byCode).projection)
    ? byCode
    : parsed;
}

function ignoreInputError(error: unknown): undefined {
  if (!(error instanceof InputError)) throw error;
  return undefined;
}

async function readProjString(text: string, readGrid?: GridReader): Promise<CrsSpec> {
  const { specOfProjString } = await import("./proj-string.ts");
  return specOfProjString(text, readGrid);
}

async function crsOfSpec(id: string, { parameters, datum, northFirst, area }: CrsSpec): Promise<Crs> {
  const { radius, inverseFlattening, meridian } = datum;
  if (!(
    radius > 0 &&
    radius < 1e10 &&
    (inverseFlattening === 0 || inverseFlattening > 2) &&
    Math.abs(meridian) <= 360
  )) {
    throw new InputError("its ellipsoid or prime meridian is impossible");
  }
  if (parameters.get("proj") === "longlat") {
    const unit = checkedUnit(Number(parameters.get("to_degree") ?? 1));
    const geographic = unit === 1;
    const wellKnown = geographic && meridian === 0 && isLikeWgs84(datum) ? "wgs84" : undefined;
    const definition = { datum, area, projection: geographicProjection(meridian, unit) };
    return { id, geographic, metresPerUnit: WGS84.metresPerUnit * unit, northFirst, wellKnown, definition };
  }

  const [{ createMapProjection }, { withUnit }] = await Promise.all([
    import("./projected.ts"),
    import("./proj-string.ts"),
  ]);
  const inUnits = withUnit(parameters);
  const metresPerUnit = checkedUnit(Number(inUnits.get("to_meter") ?? 1));
  const projection = createMapProjection(inUnits, datum);
  if (!isNonDegenerate(projection)) throw new InputError("its parameters make no projection");
  const mayBeWeb = parameters.get("proj") === "merc" && radius === EARTH_RADIUS && isLikeWgs84(datum);
  const wellKnown =
    mayBeWeb && sameProjection(projection, definitionOf(WEB_MERCATOR).projection) ? "web-mercator" : undefined;
  return { id, geographic: false, metresPerUnit, northFirst, wellKnown, definition: { datum, area, projection } };
}

function checkedUnit(size: number): number {
  if (!(size > 1e-9 && size < 1e9)) throw new InputError("its unit is impossible");
  return size;
}

/** Projects three points near the middle of a domain. Returns their x and y, or NaN where the projection fails. */
function projectSamples(projection: MapProjection, { lobes, horizon }: MapProjection["domain"]): number[] {
  const latitude = (horizon?.latitude ?? (lobes[0][1] + lobes[0][3]) / 2) * 0.95;
  const out = new Float64Array(2);
  return [-2, 1, 3].flatMap((step) => (projection.forward(step, latitude + step, out) ? [...out] : [NaN, NaN]));
}

/** Whether distinct points project to distinct, finite positions. Impossible parameters fail this test. */
function isNonDegenerate(projection: MapProjection): boolean {
  const [x0, y0, x1, y1] = projectSamples(projection, projection.domain);
  return Math.abs(x1 - x0) > 0 && Math.abs(y1 - y0) > 0 && Math.abs(projection.centralMeridian) <= 720;
}

function sameProjection(a: MapProjection, b: MapProjection): boolean {
  const [first, second] = [projectSamples(a, b.domain), projectSamples(b, b.domain)];
  const tolerance = Math.abs(second[2] - second[0]) * 1e-6;
  const agree = first.every((value, index) => Math.abs(value - second[index]) < tolerance);
  return agree && Math.abs(a.centralMeridian - b.centralMeridian) < 1e-6;
}
