// WMS GetMap: draws the requested layers as an image, a PDF or an SVG. The result is never stored in the tile cache.
import { MEDIA_TYPES, OUTPUT_FORMATS } from "../../../core/api/base.ts";
import { composeScene, drawWhole } from "../../../core/api/maps.ts";
import { imageView, type Colour, type Scene } from "../../../core/api/tiles.ts";
import type { RequestContext } from "../context.ts";
import { NO_SCRIPTS_POLICY } from "../media-types.ts";
import { respond, type HttpResponse } from "../messages.ts";
import { invalid } from "../ogc/exception.ts";
import { parseDecimal, type Parameters } from "../ogc/parameters.ts";
import { canvasColourOf, formatOf } from "./image.ts";
import { withRequestedLayers } from "./layers.ts";
import type { Selection } from "./selection.ts";
import { asTile } from "./tiled.ts";
import { viewOptionsOf } from "./view-options.ts";

export async function getMap({ maps, signal }: RequestContext, parameters: Parameters): Promise<HttpResponse> {
  const format = formatOf(parameters.required("FORMAT"), OUTPUT_FORMATS);
  const canvasColour = canvasColourOf(parameters, format);
  const viewOptions = await viewOptionsOf(parameters);
  // GeoServer's ANGLE rotates the map. Ignoring it would show the wrong area, so it is refused.
  const angle = parameters.text("ANGLE") ?? "0";
  if (parseDecimal(angle) !== 0) throw invalid("ANGLE", angle, "0");

  return withRequestedLayers(maps, parameters, { layers: "LAYERS", styles: "STYLES" }, async (selections) => {
    const scene = sceneOf(selections, canvasColour);
    const image = await imageView(scene, viewOptions);
    const view = parameters.flag("TILED") ? asTile(image, selections[0].map.grids) : image;
    const startTime = performance.now();
    const bytes = await drawWhole(scene, view, format, { signal });
    const timing = `draw;dur=${(performance.now() - startTime).toFixed(1)}`;
    return respond(MEDIA_TYPES[format], bytes, { "server-timing": timing, ...(format === "svg" && NO_SCRIPTS_POLICY) });
  });
}

/** A map's background is drawn only if that map is at the bottom, since it would hide the layers under it. */
function sceneOf(selections: readonly Selection[], canvasColour: Colour | undefined): Scene {
  const [bottom] = selections;
  const layers = selections.flatMap((selection) => selection.layers);
  return composeScene(layers, bottom.isWholeMap ? bottom.map.background : undefined, canvasColour);
}
