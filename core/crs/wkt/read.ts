// Reads the horizontal part of a CRS in WKT 1 (as OGC, GDAL and ESRI write it) or WKT 2 into a `CrsSpec`.
import { InputError } from "../../base/errors.ts";
import { RADIANS } from "../datum.ts";
import type { CrsSpec } from "../definition.ts";
import { degreesPerUnit, readDatum, statedShift } from "./datum.ts";
import { parameterKey, parametersOfMethod } from "./methods.ts";
import { childOf, childrenOf, codeIn, normalizedName, numberIn, parseWkt, unitIn, type WktNode } from "./parse.ts";

const PROJECTED = ["PROJCS", "PROJCRS", "PROJECTEDCRS"];
const GEOGRAPHIC = ["GEOGCS", "GEOGCRS", "GEOGRAPHICCRS", "GEODCRS", "GEODETICCRS"];
const WRAPPERS = ["COMPD_CS", "COMPOUNDCRS", "BOUNDCRS", "SOURCECRS"];

export interface WktCrs {
  readonly code: string | undefined;
  /**
   * A string is the PROJ string that GDAL embeds when WKT cannot express the CRS. An error is returned and not thrown,
   * because the caller may still be able to use `code`.
   */
  readonly spec: CrsSpec | string | InputError;
  readonly statesShift: boolean;
}

export function readCrsWkt(text: string): WktCrs {
  let node = parseWkt(text);
  let transformation: WktNode | undefined;
  let code = codeIn(node);
  while (WRAPPERS.includes(node.keyword) && node.children.length > 0) {
    transformation ??= childOf(node, "ABRIDGEDTRANSFORMATION");
    node = node.children[0];
    code = codeIn(node) ?? code;
  }
  try {
    const geodetic = geodeticOf(node);
    const shift = statedShift(geodetic, transformation);
    const extension = childrenOf(node, "EXTENSION").find((child) => normalizedName(child) === "proj4")?.values[1];
    return { code, spec: extension ?? specOf(node, geodetic, shift), statesShift: shift !== undefined };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { code, spec: error, statesShift: false };
  }
}

function geodeticOf(node: WktNode): WktNode {
  const geodetic = PROJECTED.includes(node.keyword) ? childOf(node, "GEOGCS", "BASEGEOGCRS", "BASEGEODCRS") : node;
  const isGeographic = GEOGRAPHIC.includes(node.keyword) && normalizedName(childOf(node, "CS")) !== "cartesian";
  if (geodetic && (geodetic !== node || isGeographic)) return geodetic;
  throw new InputError(`a ${node.keyword.slice(0, 40)} like this has no place on a map of the Earth`);
}

function specOf(node: WktNode, geodetic: WktNode, shift: readonly number[] | undefined): CrsSpec {
  const datum = readDatum(geodetic, shift);
  const axes = childrenOf(node, "AXIS");
  const unit = unitIn(node) ?? unitIn(axes.at(0));
  const [first, second] = axes.map((axis) => axis.values[1]?.toLowerCase());
  // Both axes of a polar system run along meridians, so only their names tell them apart.
  const northFirst =
    first === second ? normalizedName(axes.at(0)).startsWith("northing") : first === "north" && second === "east";
  if (node === geodetic) {
    const parameters = new Map(Object.entries({ proj: "longlat", to_degree: String(degreesPerUnit(unit ?? RADIANS)) }));
    return { parameters, datum, northFirst };
  }

  const parameters = projectionOf(node, unit ?? 1, unitIn(geodetic) ?? RADIANS);
  parameters.set("to_meter", String(unit ?? 1));
  if (first === "south" && second === "west") parameters.set("axis", "swu");
  if (first === "west" && second === "south") parameters.set("axis", "wsu");
  return { parameters, datum, northFirst };
}

/** `metres` and `radians` are the sizes of the units for parameters that state no unit of their own. */
function projectionOf(node: WktNode, metres: number, radians: number): Map<string, string> {
  const conversion = childOf(node, "CONVERSION") ?? node;
  const method = childOf(conversion, "METHOD", "PROJECTION");
  if (!method) throw new InputError("its WKT names no projection");
  const values = new Map<string, number>();
  for (const parameter of childrenOf(conversion, "PARAMETER")) {
    const key = parameterKey(normalizedName(parameter), parameter.values[0] ?? "");
    const unit = unitIn(parameter);
    const isAngle = /^(lat|lon|alpha|gamma)/.test(key);
    const size = isAngle ? degreesPerUnit(unit ?? radians) : (unit ?? (/^[xy]_0/.test(key) ? metres : 1));
    values.set(key, numberIn(parameter, 1) * size);
  }
  // Older files describe Web Mercator as the ellipsoidal Mercator, and only their name says otherwise.
  const isWeb =
    normalizedName(method).startsWith("mercator") &&
    /pseudomercator|webmercator|google|popularvis/.test(normalizedName(node));
  return parametersOfMethod(isWeb ? "mercatorauxiliarysphere" : normalizedName(method), method.values[0] ?? "", values);
}
