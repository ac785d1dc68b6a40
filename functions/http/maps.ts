// `/maps` and `/maps/{map}`: the status of the maps, as JSON.
import { reportMap, reportMaps } from "../../core/api/maps.ts";
import { NoSuchMap } from "../../core/api/tiles.ts";
import type { RequestContext } from "./context.ts";
import { checkMapName } from "./map-name.ts";
import { respondWithJson, type HttpHeaders, type HttpResponse } from "./messages.ts";

/** Short enough for a script that polls for a publish, and long enough for the CDN to merge many such scripts. */
const CACHING: HttpHeaders = { "cache-control": "public, max-age=5" };

export async function getMaps({ stores, maps }: RequestContext): Promise<HttpResponse> {
  return respondWithJson({ maps: await reportMaps(stores, maps) }, CACHING);
}

/** A map with faults is also a 200, since the response describes them. */
export async function getMap({ stores, maps, params }: RequestContext): Promise<HttpResponse> {
  const report = await reportMap(stores, maps, checkMapName(params.map));
  if (!report) throw new NoSuchMap(params.map);
  return respondWithJson(report, CACHING);
}
