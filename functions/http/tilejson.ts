import type { RequestContext } from "./context.ts";
import { boundsOf, withinMercator, zoomsOf } from "./extent.ts";
import { checkMapName } from "./map-name.ts";
import { respondWithJson, type HttpResponse } from "./messages.ts";
import { tileTemplate } from "./tiles.ts";

/** Describes a map's Web Mercator tiles in TileJSON 3.0.0. */
export async function getTileJson({ params, baseUrl, maps }: RequestContext): Promise<HttpResponse> {
  const map = await maps.map(checkMapName(params.map));
  const bounds = withinMercator(await boundsOf(map));
  const [west, south, east, north] = bounds;
  const { minzoom, maxzoom } = zoomsOf(map);
  const fittingZoom = Math.floor(Math.log2(360 / Math.max(east - west, north - south)));
  return respondWithJson({
    tilejson: "3.0.0",
    name: map.file.title ?? map.name,
    description: map.file.description,
    attribution: map.file.attribution,
    scheme: "xyz",
    tiles: [tileTemplate(baseUrl, map.name, "{z}/{x}/{y}.png")],
    // `tileSize` is not in the standard, but without it MapLibre assumes that tiles are 512 pixels wide.
    tileSize: map.grids[0].matrices[0].tileWidth,
    minzoom,
    maxzoom,
    bounds,
    center: [(west + east) / 2, (south + north) / 2, Math.min(Math.max(fittingZoom, minzoom), maxzoom)],
  });
}
