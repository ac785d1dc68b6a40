// Reads the view of a GetMap or GetFeatureInfo request: its CRS, bounding box, size and resolution.
import { InputError, type Crs } from "../../../core/api/base.ts";
import { codeOf, impliesAuthorityAxisOrder, resolveCrs, type Envelope } from "../../../core/api/spatial.ts";
import type { ImageViewOptions } from "../../../core/api/tiles.ts";
import { invalid, OgcException, quoted } from "../ogc/exception.ts";
import { missing, parseDecimal, type Parameters } from "../ogc/parameters.ts";
import { dpiOf, sizeOf } from "./image.ts";
import { versionOf } from "./version.ts";

const MAX_CODE_LENGTH = 100;

export async function viewOptionsOf(parameters: Parameters): Promise<ImageViewOptions> {
  const isLatest = versionOf(parameters) === "1.3.0";
  const [key, otherKey] = isLatest ? ["CRS", "SRS"] : ["SRS", "CRS"];
  const name = parameters.text(key) ?? parameters.text(otherKey) ?? missing(key);
  const crs = await crsNamed(name, key);
  // Version 1.3.0 uses the authority's axis order. Version 1.1.1 has x first, unless the CRS is named by URN or URL.
  const isNorthFirst = crs.northFirst && (isLatest || impliesAuthorityAxisOrder(name));
  const box = boxOf(parameters);
  const options = parameters.options("FORMAT_OPTIONS");
  return {
    ...sizeOf(parameters),
    crs,
    bbox: isNorthFirst ? swapAxes(box) : box,
    dpi: dpiOf(parameters, options),
    antialias: !/^(none|off|text)$/i.test(options.text("ANTIALIAS") ?? ""),
    scaleDenominator: parameters.text("SCALEMETHOD")?.toLowerCase() === "accurate" ? "accurate" : "ogc",
  };
}

export function swapAxes([minX, minY, maxX, maxY]: Readonly<Envelope>): Envelope {
  return [minY, minX, maxY, maxX];
}

/** Accepts only codes, because a PROJ string could name a grid file to read. */
async function crsNamed(name: string, key: string): Promise<Crs> {
  const code = name.length <= MAX_CODE_LENGTH ? codeOf(name) : undefined;
  if (!code) throw new OgcException("InvalidCRS", key, `${key} must be a code such as EPSG:3857, not ${quoted(name)}`);
  try {
    return await resolveCrs(code);
  } catch (error) {
    throw error instanceof InputError ? new OgcException("InvalidCRS", key, error.reason) : error;
  }
}

function boxOf(parameters: Parameters): Envelope {
  const text = parameters.required("BBOX");
  const box = parameters.list("BBOX").map(parseDecimal);
  if (box.length !== 4 || !box.every(Number.isFinite)) throw invalid("BBOX", text, "four numbers");
  if (box[0] >= box[2] || box[1] >= box[3])
    throw invalid("BBOX", text, "the minimum corner and then the maximum corner");
  return box as Envelope;
}
