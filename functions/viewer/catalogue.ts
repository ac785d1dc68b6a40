// `/viewer/maps.json`: the list of maps. For a local folder the page polls it, to notice when a file is saved.
import { noticeOf } from "../../core/api/maps.ts";
import { NoSuchMap, type TileService } from "../../core/api/tiles.ts";
import type { RequestContext } from "../http/context.ts";
import { boundsOf, withinMercator, zoomsOf } from "../http/extent.ts";
import { MUST_REVALIDATE, respondWithJson, type HttpResponse } from "../http/messages.ts";
import type { Catalogue, MapSummary } from "./documents.ts";

export async function getCatalogue({ maps, stores, baseUrl }: RequestContext): Promise<HttpResponse> {
  const summarizing = (await maps.names()).map((name) =>
    summaryOf(maps, name).catch((error: unknown) => {
      // Some editors save a file by removing it first.
      if (error instanceof NoSuchMap) return [];
      throw error;
    }),
  );
  const catalogue: Catalogue = {
    url: baseUrl,
    live: !stores.workspace.remote,
    maps: (await Promise.all(summarizing)).flat(),
  };
  return respondWithJson(catalogue, { "cache-control": MUST_REVALIDATE });
}

async function summaryOf(maps: TileService, name: string): Promise<MapSummary> {
  const status = await maps.status(name);
  const error = status.error && noticeOf(status.error);
  if (status.state === "broken") return { name, title: name, error };
  const map = await maps.map(name);
  const bounds = withinMercator(await boundsOf(map));
  const drawing = { revision: map.revision, attribution: map.file.attribution, bounds, ...zoomsOf(map) };
  return { name, title: map.file.title ?? name, drawing, error };
}
