// `/tiles/{map}/…`: XYZ tiles, from the tile cache or newly rendered. WMTS serves its tiles through this file too.
import {
  IMAGE_FORMATS,
  listExtensions,
  parseTileKey,
  tileKey,
  tilesPrefix,
  WEB_MERCATOR_QUAD,
  type CachedTileAddress,
} from "../../core/api/base.ts";
import type { RequestContext } from "./context.ts";
import { HttpError } from "./failure.ts";
import { checkMapName } from "./map-name.ts";
import { CACHE_ONE_MINUTE, respond, withHeaders, type HttpResponse } from "./messages.ts";

const TILE_PATH = /^(?:[A-Za-z][\w-]{0,63}\/)?\d{1,2}\/\d{1,15}\/\d{1,15}(?:@\dx)?\.\w+$/;

export async function getTile(context: RequestContext): Promise<HttpResponse> {
  const name = checkMapName(context.params.map);
  const key = tilesPrefix(name) + context.params.tile;
  const address = TILE_PATH.test(context.params.tile) ? parseTileKey(name, key.replace(/\.jpeg$/, ".jpg")) : undefined;
  if (!address)
    throw new HttpError(
      404,
      `a tile's path is /tiles/{map}/{z}/{x}/{y}${listExtensions(IMAGE_FORMATS)}, with @2x before the dot if wanted`,
    );
  const response = await respondWithTile(context, name, address);
  return key === tileKey(name, canonical(address)) ? response : withShortCdnLifetime(response);
}

export async function respondWithTile(
  { tiles, signal }: RequestContext,
  name: string,
  address: CachedTileAddress,
): Promise<HttpResponse> {
  const tile = await tiles.get(name, canonical(address), signal);
  const steps = Object.entries(tile.timings).map(([step, duration]) => `${step};dur=${duration.toFixed(1)}`);
  const response = respond(tile.contentType, tile.bytes, {
    "cache-control": tile.cacheControl,
    "server-timing": steps.join(", "),
    "x-tilepress-cache": tile.cache,
  });
  return { ...response, error: tile.storeError };
}

/** A publish invalidates only a tile's canonical path, so the CDN must not keep it for long under any other URL. */
export function withShortCdnLifetime(tile: HttpResponse): HttpResponse {
  return tile.headers["cache-control"].includes("s-maxage")
    ? withHeaders(tile, { "cache-control": CACHE_ONE_MINUTE })
    : tile;
}

export function tileTemplate(url: string, name: string, tile: string): string {
  return `${url}/tiles/${encodeURIComponent(name)}/${tile}`;
}

function canonical(address: CachedTileAddress): CachedTileAddress {
  return address.grid === WEB_MERCATOR_QUAD.id ? { ...address, grid: undefined } : address;
}
