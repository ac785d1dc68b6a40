// WMS GetLegendGraphic, as in the SLD profile of WMS, with GeoServer's LEGEND_OPTIONS.
import { IMAGE_FORMATS, InputError, MEDIA_TYPES } from "../../../core/api/base.ts";
import { drawLegend } from "../../../core/api/maps.ts";
import { encodeImage, STANDARD_DPI, type Layer } from "../../../core/api/tiles.ts";
import type { RequestContext } from "../context.ts";
import { respond, type HttpResponse } from "../messages.ts";
import { OgcException } from "../ogc/exception.ts";
import type { Parameters } from "../ogc/parameters.ts";
import { canvasColourOf, dpiOf, formatOf } from "./image.ts";
import { withRequestedLayers } from "./layers.ts";
import { titleOf } from "./selection.ts";

const MAX_SWATCH_SIDE = 512;
const MAX_FONT_SIZE = 100;
const MAX_COLUMNS = 100;
const MAX_SCALE = 1e12;

/** WIDTH and HEIGHT are the size of one swatch, not of the whole legend. */
export async function getLegendGraphic(
  { maps, signal }: RequestContext,
  parameters: Parameters,
): Promise<HttpResponse> {
  const format = formatOf(parameters.text("FORMAT") ?? "image/png", IMAGE_FORMATS);
  const options = parameters.options("LEGEND_OPTIONS");
  const fontStyle = options.text("FONTSTYLE")?.toLowerCase() ?? "";
  const settings = {
    rule: parameters.text("RULE"),
    scaleDenominator: parameters.number("SCALE", 0, MAX_SCALE) || undefined,
    width: parameters.integer("WIDTH", 1, MAX_SWATCH_SIDE),
    height: parameters.integer("HEIGHT", 1, MAX_SWATCH_SIDE),
    ratio: dpiOf(parameters, options) / STANDARD_DPI,
    background: canvasColourOf(parameters, format, options.colour("BGCOLOR")),
    labels: options.flag("FORCELABELS"),
    headings: options.flag("FORCETITLES"),
    fontFamily: options.text("FONTNAME"),
    fontSize: options.number("FONTSIZE", 1, MAX_FONT_SIZE),
    fontColour: options.colour("FONTCOLOR"),
    bold: fontStyle.includes("bold"),
    italic: fontStyle.includes("italic"),
    layout: options.text("LAYOUT")?.toLowerCase() === "horizontal" ? ("horizontal" as const) : undefined,
    columns: options.integer("COLUMNS", 1, MAX_COLUMNS),
  };

  return withRequestedLayers(maps, parameters, { layers: "LAYER", styles: "STYLE" }, async (selections) => {
    const titles = new Map(
      selections.flatMap(({ map, layers }) => layers.map((layer) => [layer, titleOf(map, layer)])),
    );
    const heading = (layer: Layer): string => titles.get(layer) ?? layer.name;
    const legend = await drawLegend([...titles.keys()], { ...settings, titleOf: heading, signal }).catch(
      reportUnknownRule,
    );
    return respond(MEDIA_TYPES[format], await encodeImage(legend, format));
  });
}

function reportUnknownRule(error: unknown): never {
  const isUnknownRule = error instanceof InputError && error.fault === "missing" && error.file === undefined;
  throw isUnknownRule ? new OgcException("InvalidParameterValue", "RULE", error.reason) : error;
}
