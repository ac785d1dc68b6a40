// Resolves the name of a CRS to a `Crs`. WGS 84 and Web Mercator are built in. Any other name loads define.ts.
import { InputError } from "../base/errors.ts";
import { isEmptyEnvelope, type Envelope } from "../geometry/envelope.ts";
import { WGS84, type Crs } from "./crs.ts";
import { builtInCrs, codeOf } from "./names.ts";
import type { GridReader } from "./ntv2.ts";

export interface CrsOptions {
  readonly readGrid?: GridReader | undefined;
}

/** This is several times the length of the longest WKT 2 in EPSG. */
const MAX_DEFINITION_LENGTH = 50_000;

/**
 * Finds a CRS by a code, URN, URL, WKT or PROJ string. Given several names for one system, it uses the first that
 * resolves. If none does, it throws the first name's error.
 */
export async function resolveCrs(names: string | readonly string[], options: CrsOptions = {}): Promise<Crs> {
  let failure: InputError | undefined;
  for (const name of typeof names === "string" ? [names] : names) {
    try {
      return await resolveName(name, options);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      failure ??= error;
    }
  }
  throw failure ?? new InputError("no CRS is named");
}

/** Resolves the CRS of a data set. Data that names no CRS is taken as WGS 84, if its coordinates can be degrees. */
export async function crsOfData(
  names: string | readonly string[],
  envelope: Readonly<Envelope> | undefined,
  options: CrsOptions = {},
): Promise<Crs> {
  if (names.length > 0) return resolveCrs(names, options);
  if (!envelope || isEmptyEnvelope(envelope) || couldBeDegrees(envelope)) return WGS84;
  const extent = envelope.map((value) => Number(value.toPrecision(8))).join(", ");
  throw new InputError(
    `has no CRS, and its coordinates (${extent}) are not degrees: set "crs" on its layer in the map file, such as "crs": "EPSG:32632", or give a command --source-crs`,
  );
}

/** Longitudes may run from 0 to 360, and the cells of a global raster extend a little past the poles. */
export function couldBeDegrees([west, south, east, north]: Readonly<Envelope>): boolean {
  return west >= -361 && east <= 361 && south >= -91 && north <= 91;
}

async function resolveName(name: string, options: CrsOptions): Promise<Crs> {
  if (name.length > MAX_DEFINITION_LENGTH) {
    throw new InputError(`the CRS is longer than ${MAX_DEFINITION_LENGTH} characters`, { fault: "limit" });
  }
  const text = name.replaceAll("\0", "").trim();
  const code = text.length < 200 ? codeOf(text) : undefined;
  const builtIn = code === undefined ? undefined : builtInCrs(code);
  if (builtIn) return builtIn;
  const { defineCrs } = await import("./define.ts");
  return defineCrs(code ?? text, options.readGrid);
}
