// Reads the parameters that describe the image to return: its size, format, background colour and resolution.
import { MEDIA_TYPES, type OutputFormat } from "../../../core/api/base.ts";
import { STANDARD_DPI, type Colour } from "../../../core/api/tiles.ts";
import { formatNamed } from "../media-types.ts";
import { OgcException, quoted } from "../ogc/exception.ts";
import { missing, type Parameters } from "../ogc/parameters.ts";

/** An A3 page at 300 dpi fits. The capabilities state the limit, so that clients can split a larger print. */
export const MAX_SIDE: number = 5000;

const MAX_DPI = 1200;
const WHITE: Colour = { red: 255, green: 255, blue: 255, alpha: 1 };

export function sizeOf(parameters: Parameters): { width: number; height: number } {
  const side = (name: string): number => parameters.integer(name, 1, MAX_SIDE) ?? missing(name);
  return { width: side("WIDTH"), height: side("HEIGHT") };
}

export function formatOf<Format extends OutputFormat>(text: string, offered: readonly Format[]): Format {
  const format = offered.find((known) => known === formatNamed(text));
  if (format) return format;
  const types = offered.map((known) => MEDIA_TYPES[known]).join(", ");
  throw new OgcException("InvalidFormat", "FORMAT", `FORMAT must be one of ${types}, not ${quoted(text)}`);
}

/** Returns the opaque colour under the image, or undefined if the image is transparent. */
export function canvasColourOf(parameters: Parameters, format: OutputFormat, colour?: Colour): Colour | undefined {
  const canvasColour = colour ?? parameters.colour("BGCOLOR") ?? WHITE;
  return parameters.flag("TRANSPARENT") && format !== "jpg" ? undefined : { ...canvasColour, alpha: 1 };
}

/** Reads the resolution from GeoServer's `dpi` option, QGIS Server's DPI or MapServer's MAP_RESOLUTION. */
export function dpiOf(parameters: Parameters, options: Parameters): number {
  const dpi = options.number("DPI", 1, MAX_DPI) ?? parameters.number("DPI", 1, MAX_DPI);
  return dpi ?? parameters.number("MAP_RESOLUTION", 1, MAX_DPI) ?? STANDARD_DPI;
}
