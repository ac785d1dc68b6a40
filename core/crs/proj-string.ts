// Reads a PROJ string, such as `+proj=utm +zone=32 +datum=WGS84`, into a `CrsSpec`.
import { InputError } from "../base/errors.ts";
import { statedHelmert, WGS84_DATUM, type Datum, type Ellipsoid, type ShiftGrid } from "./datum.ts";
import { parseParameters, type CrsSpec, type ProjParameters } from "./definition.ts";
import { readNtv2, type GridReader } from "./ntv2.ts";
import { ellipsoidNamed } from "./projected.ts";
import { datumOfCode, specOfCode } from "./table.ts";

const MAX_GRIDS = 16;

const DATUMS = parseParameters(
  "wgs84=4326 nad83=4269 nad27=4267 ggrs87=4121 potsdam=4314 carthage=4223 hermannskogel=4312 ire65=4299 nzgd49=4272 osgb36=4277",
);
const UNITS = parseParameters(
  `m=1 km=1000 dm=0.1 cm=0.01 mm=0.001 kmi=1852 in=0.0254 ft=0.3048 yd=0.9144 mi=1609.344 fath=1.8288 ch=20.1168 link=0.201168
  us-ft=0.304800609601219 us-yd=0.914401828803658 us-ch=20.1168402336805 us-mi=1609.34721869444
  ind-yd=0.91439523 ind-ft=0.30479841 ind-ch=20.11669506`,
);
const MERIDIANS = parseParameters(
  `greenwich=0 lisbon=-9.131906111 paris=2.337229167 bogota=-74.080916667 madrid=-3.687938889 rome=12.452333333
  bern=7.439583333 jakarta=106.807719444 ferro=-17.666666667 brussels=4.367975 stockholm=18.058277778
  athens=23.7163375 oslo=10.722916667 copenhagen=12.577875`,
);
const NUMERIC = /^(lat_\w+|lon_[012]|lonc|alpha|gamma|azi|[xykh]_0|k|h|to_meter|to_degree|R|a|b|rf|f)$/;
const SEXAGESIMAL = /^(-?)([\d.]+)[d°]?(?:([\d.]+)')?(?:([\d.]+)")?([nsew]?)$/i;

/** A string with `+init=EPSG:n` starts from that code's parameters, and overrides those that it names. */
export async function specOfProjString(text: string, readGrid?: GridReader): Promise<CrsSpec> {
  const parsed = parseParameters(text);
  const code = parsed.get("init")?.toUpperCase();
  const base = code === undefined ? undefined : specOfCode(code);
  if (code !== undefined && !base) throw new InputError(`${code.slice(0, 40)} is not known`);
  const parameters = new Map([...(base?.parameters ?? []), ...parsed]);
  if (!parameters.has("proj")) throw new InputError("it has no +proj");
  if (/^(lon|lat)g?(lat|long?)$/.test(parameters.get("proj") ?? "")) parameters.set("proj", "longlat");
  for (const [key, value] of parsed) if (NUMERIC.test(key)) parameters.set(key, String(numberOf(key, value)));

  const datum = await datumOf(parameters, base?.datum, readGrid);
  if (parameters.get("nadgrids") === "@null" && parameters.get("proj") === "merc" && datum.inverseFlattening === 0) {
    parameters.set("R", String(datum.radius));
  }
  return { parameters, datum, northFirst: parameters.get("axis") === "neu" };
}

/** Converts a named unit, such as `units=us-ft`, to `to_meter`. */
export function withUnit(parameters: ProjParameters): ProjParameters {
  const name = parameters.get("units");
  if (name === undefined || parameters.has("to_meter") || parameters.get("proj") === "longlat") return parameters;
  return new Map([...parameters, ["to_meter", lookUpName(UNITS, "units", name)]]);
}

function lookUpName(names: ProjParameters, key: string, name: string): string {
  const value = names.get(name.toLowerCase());
  if (value === undefined) throw new InputError(`+${key}=${name.slice(0, 40)} is not known`);
  return value;
}

/** Parses a decimal number, a fraction, or an angle such as `7d26'22.5"E`. */
function numberOf(key: string, text: string): number {
  const [numerator, denominator = "1"] = text.split("/");
  let value = numerator === "" ? NaN : Number(numerator) / Number(denominator);
  const angle = Number.isNaN(value) && text.length < 60 && SEXAGESIMAL.exec(text);
  if (angle) {
    const [, minus, degrees, minutes = 0, seconds = 0, side] = angle;
    const sign = minus === "-" || /[sw]/i.test(side) ? -1 : 1;
    value = sign * (Number(degrees) + Number(minutes) / 60 + Number(seconds) / 3600);
  }
  if (!Number.isFinite(value)) throw new InputError(`+${key}=${text.slice(0, 40)} is not a number`);
  return value;
}

async function datumOf(
  parameters: ProjParameters,
  inherited: Datum | undefined,
  readGrid?: GridReader,
): Promise<Datum> {
  const [name, shift, gridNames, meridian] = ["datum", "towgs84", "nadgrids", "pm"].map((key) => parameters.get(key));
  const named = name === undefined ? inherited : datumOfCode(`EPSG:${lookUpName(DATUMS, "datum", name)}`);
  let datum: Datum = named ?? { ...WGS84_DATUM, ...ellipsoidOf(parameters), id: "unknown" };
  if (meridian !== undefined) {
    datum = { ...datum, meridian: numberOf("pm", MERIDIANS.get(meridian.toLowerCase()) ?? meridian) };
  }
  if (shift !== undefined) {
    const values = shift.split(",").map((value) => numberOf("towgs84", value));
    if (values.length !== 3 && values.length !== 7) throw new InputError("+towgs84 needs 3 or 7 numbers");
    datum = { ...datum, id: `${datum.radius} ${datum.inverseFlattening} ${shift}`, helmerts: [statedHelmert(values)] };
  }
  if (gridNames === undefined) return datum;
  if (gridNames === "@null") return { ...datum, id: "unknown", helmerts: [] };
  const grids = await gridsOf(gridNames.split(","), readGrid);
  return grids.length === 0 ? datum : { ...datum, id: `${datum.id} ${gridNames}`, grids };
}

function ellipsoidOf(parameters: ProjParameters): Ellipsoid {
  const number = (key: string): number | undefined => (parameters.has(key) ? Number(parameters.get(key)) : undefined);
  const sphere = number("R");
  if (sphere !== undefined) return { radius: sphere, inverseFlattening: 0 };
  const name = parameters.get("ellps") ?? (parameters.has("a") ? undefined : "GRS80");
  const named = name === undefined ? undefined : ellipsoidNamed(name);
  if (name !== undefined && !named) throw new InputError(`+ellps=${name.slice(0, 40)} is not known`);
  const radius = number("a") ?? named?.radius ?? NaN;
  const minor = number("b") ?? (named ? (radius * named.minor) / named.radius : radius);
  const flattening = number("f") ?? (radius - minor) / radius;
  return { radius, inverseFlattening: number("rf") ?? (flattening === 0 ? 0 : 1 / flattening) };
}

/** Reads the grids of `+nadgrids`. As in PROJ, a grid whose name starts with @ is optional. */
async function gridsOf(names: readonly string[], readGrid?: GridReader): Promise<ShiftGrid[]> {
  if (names.length > MAX_GRIDS) throw new InputError(`it names over ${MAX_GRIDS} grids`, { fault: "limit" });
  const grids: ShiftGrid[] = [];
  for (const name of names) {
    const file = name.replace(/^@/, "");
    if (file === "null") continue;
    const bytes = await readGrid?.(file);
    if (bytes) grids.push(readNtv2(bytes, file));
    else if (file === name) throw new InputError(`its grid ${file.slice(0, 200)} is not in the workspace`);
  }
  return grids;
}
