import { identify } from "../../../core/api/maps.ts";
import { tileView } from "../../../core/api/tiles.ts";
import type { RequestContext } from "../context.ts";
import type { HttpResponse } from "../messages.ts";
import { infoFormatOf, respondWithInfo, searchOptionsOf } from "../ogc/feature-info.ts";
import type { Parameters } from "../ogc/parameters.ts";
import { indexOf, requestedMap, requestedTile } from "./get-tile.ts";

export async function getFeatureInfo({ maps, signal }: RequestContext, parameters: Parameters): Promise<HttpResponse> {
  const format = infoFormatOf(parameters.required("INFOFORMAT"), "INFOFORMAT", "InvalidParameterValue");
  const { name } = await requestedMap(maps, parameters);
  return maps.withMap(name, async (map) => {
    const view = tileView(map, requestedTile(map, parameters));
    const x = indexOf(parameters, "I", view.width, "PointIJOutOfRange") + 0.5;
    const y = indexOf(parameters, "J", view.height, "PointIJOutOfRange") + 0.5;
    const hits = await identify(map.layers, view, x, y, { ...searchOptionsOf(parameters), signal });
    return respondWithInfo(hits, format, view.crs);
  });
}
