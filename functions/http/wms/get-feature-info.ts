// WMS GetFeatureInfo: the features that the equivalent GetMap draws at a pixel, topmost first.
import { identify, type Hit } from "../../../core/api/maps.ts";
import { imageView, type Layer } from "../../../core/api/tiles.ts";
import type { RequestContext } from "../context.ts";
import type { HttpResponse } from "../messages.ts";
import { OgcException, quoted } from "../ogc/exception.ts";
import { infoFormatOf, respondWithInfo, searchOptionsOf } from "../ogc/feature-info.ts";
import { missing, parseDecimal, type Parameters } from "../ogc/parameters.ts";
import { withRequestedLayers } from "./layers.ts";
import { withSelections, type Selection } from "./selection.ts";
import { versionOf } from "./version.ts";
import { viewOptionsOf } from "./view-options.ts";

export async function getFeatureInfo({ maps, signal }: RequestContext, parameters: Parameters): Promise<HttpResponse> {
  const format = infoFormatOf(parameters.text("INFO_FORMAT") ?? "text/plain", "INFO_FORMAT", "InvalidFormat");
  const options = { ...searchOptionsOf(parameters), signal };
  const viewOptions = await viewOptionsOf(parameters);
  const names = parameters.list("QUERY_LAYERS");
  if (names.length === 0) missing("QUERY_LAYERS");
  const [xKeys, yKeys] = versionOf(parameters) === "1.3.0" ? ["IX", "JY"] : ["XI", "YJ"];
  const keys = { layers: parameters.text("LAYERS") ? "LAYERS" : "QUERY_LAYERS", styles: "STYLES" };

  return withRequestedLayers(maps, parameters, keys, (drawn) =>
    withSelections(maps, names, async (queried) => {
      const layers = drawn.flatMap((selection) => selection.layers);
      const view = await imageView({ background: undefined, layers }, viewOptions);
      const [x, y] = [pixelOf(parameters, xKeys, view.width), pixelOf(parameters, yKeys, view.height)];
      const stackIndex = (group: readonly Layer[]): number => layers.indexOf(group[group.length - 1]);
      const groups = queried
        .map((selection) => layersAsDrawn(selection, drawn))
        .sort((a, b) => stackIndex(b) - stackIndex(a));
      const hits: Hit[] = [];
      for (const group of groups) hits.push(...(await identify(group, view, x, y, options)));
      return respondWithInfo(hits, format, view.crs);
    }),
  );
}

/**
 * Returns the queried layers with the request's styles and filters. If the request draws none of them, they are
 * returned as the map has them.
 */
function layersAsDrawn({ map, layers }: Selection, drawn: readonly Selection[]): readonly Layer[] {
  const ofThisMap = drawn.filter((other) => other.map.name === map.name).flatMap((other) => other.layers);
  const shown = ofThisMap.filter(({ name }) => layers.some((layer) => layer.name === name));
  return shown.length > 0 ? shown : layers;
}

/** Returns the centre of the queried pixel. The parameter may have its name from either version: I or X, J or Y. */
function pixelOf(parameters: Parameters, [key, otherKey]: string, side: number): number {
  const text = parameters.text(key) ?? parameters.text(otherKey) ?? missing(key);
  const pixel = Math.floor(parseDecimal(text));
  if (pixel >= 0 && pixel < side) return pixel + 0.5;
  throw new OgcException("InvalidPoint", key, `${key} must be a pixel from 0 to ${side - 1}, not ${quoted(text)}`);
}
