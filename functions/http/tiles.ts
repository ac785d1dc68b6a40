import { WEB_MERCATOR_QUAD } from "../../core/crs/grid.ts";
import { parseTileKey, tileKey, tilesPrefix, type TileAddress } from "../../core/publish/keys.ts";
import { IMAGE_FORMATS, listExtensions } from "../../core/render/encode/formats.ts";
import type { Exchange } from "./exchange.ts";
import { Refusal } from "./failure.ts";
import { checkMapName } from "./map-name.ts";
import { BRIEFLY, respond, withHeaders, type HttpResponse } from "./messages.ts";

const TILE_PATH = /^(?:[A-Za-z][\w-]{0,63}\/)?\d{1,2}\/\d{1,15}\/\d{1,15}(?:@\dx)?\.\w+$/;

export async function getTile(exchange: Exchange): Promise<HttpResponse> {
  const name = checkMapName(exchange.parts.map);
  const key = tilesPrefix(name) + exchange.parts.tile;
  const address = TILE_PATH.test(exchange.parts.tile) ? parseTileKey(name, key.replace(/\.jpeg$/, ".jpg")) : undefined;
  if (!address)
    throw new Refusal(
      404,
      `a tile's path is /tiles/{map}/{z}/{x}/{y}${listExtensions(IMAGE_FORMATS)}, with @2x before the dot if wanted`,
    );
  const response = await respondWithTile(exchange, name, address);
  return key === tileKey(name, canonical(address)) ? response : underAlias(response);
}

export async function respondWithTile(
  { tiles, signal }: Exchange,
  name: string,
  address: TileAddress,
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

/** A publish invalidates a tile's own path alone, so under any other the CDN must not keep it for long. */
export function underAlias(tile: HttpResponse): HttpResponse {
  return tile.headers["cache-control"].includes("s-maxage") ? withHeaders(tile, { "cache-control": BRIEFLY }) : tile;
}

export function tileTemplate(url: string, name: string, tile: string): string {
  return `${url}/tiles/${encodeURIComponent(name)}/${tile}`;
}

function canonical(address: TileAddress): TileAddress {
  return address.grid === WEB_MERCATOR_QUAD.id ? { ...address, grid: undefined } : address;
}
