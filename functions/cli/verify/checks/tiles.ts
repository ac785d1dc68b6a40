// Checks that a tile is drawn on its first request and served from the tile cache on the next.

import type { ClientResponse } from "../client.ts";
import { requireMap, requireTile, type Context } from "../context.ts";
import { expectPng } from "../expectations.ts";
import { CheckFailed, CheckSkipped } from "../outcomes.ts";
import { randomTile, tilePath } from "../random-tile.ts";

const CACHE_HEADER = "x-tilepress-cache";
/**
 * These zooms are tried if the first tile is cached already. Past its `maxzoom` a map's tiles are blank, which will do.
 */
const DEEPER_ZOOMS = [22, 23, 24];
/** The encoding is part of CloudFront's cache key, and the first request used none. So these bypass the CDN's cache. */
const ENCODINGS = ["gzip", "br"];

/**
 * Expects a new tile to be drawn. Behind CloudFront, that shows that a miss in the bucket fails over to the function.
 */
export async function checkMiss(context: Context): Promise<string> {
  const map = requireMap(context);
  for (const zoom of [context.zoom, ...DEEPER_ZOOMS]) {
    const tile = randomTile(context.bounds, zoom);
    const response = await context.client.send(tilePath(map, tile));
    expectPng(response, context.tileSize);
    context.tile = tile;
    const cache = response.headers[CACHE_HEADER];
    // The CDN caches the headers too, so its copy of a tile may still say "miss".
    if (isFromCdnCache(response) || (cache === "hit" && !hasTiming(response, "draw"))) continue;
    if (cache === "miss") return `${response.path} was drawn`;
    throw new CheckFailed(`${response.request} was drawn, and ${describeHeader(cache)}`, ["headers-policy"]);
  }
  const message = `random tiles down to zoom ${DEEPER_ZOOMS.at(-1)} are all said to be cached`;
  throw new CheckFailed(message, ["headers-policy", "behaviour"]);
}

/** Expects the same tile to come from the tile cache now, and behind CloudFront without running the function. */
export async function checkHit(context: Context): Promise<string> {
  const { client } = context;
  const path = tilePath(requireMap(context), requireTile(context));
  for (const encoding of ENCODINGS) {
    const response = await client.send(path, { headers: { "accept-encoding": encoding } });
    expectPng(response, context.tileSize);
    if (isFromCdnCache(response)) continue;
    const cache = response.headers[CACHE_HEADER];
    if (cache === "miss" || hasTiming(response, "draw")) {
      throw new CheckFailed(`${response.request} was drawn again, so it had not been stored`, [
        "role",
        "tile-function",
      ]);
    }
    if (client.isBehindCloudFront && hasTiming(response, "cache")) {
      const message = `${response.request} is in the tile bucket, but came from the function: CloudFront did not get it from there`;
      throw new CheckFailed(message, ["bucket-policy", "origin-access", "origin-group"]);
    }
    if (cache !== "hit")
      throw new CheckFailed(`${response.request} is stored, and ${describeHeader(cache)}`, ["headers-policy"]);
    return `it then came from the tile ${client.isBehindCloudFront ? "bucket" : "cache"}`;
  }
  throw new CheckSkipped(
    "CloudFront answered from its own cache for every Accept-Encoding, so the bucket was not asked",
  );
}

export async function checkDoubleScale(context: Context): Promise<string> {
  const side = 2 * context.tileSize;
  expectPng(await context.client.send(tilePath(requireMap(context), requireTile(context), "@2x")), side);
  return `${side}x${side} pixels`;
}

function isFromCdnCache({ headers }: ClientResponse): boolean {
  return (
    /^(Refresh)?Hit/.test(headers["x-cache"] ?? "") || /cdn-cache-(hit|refresh)/.test(headers["server-timing"] ?? "")
  );
}

/** Only the function reports these steps in Server-Timing. The names of CloudFront's steps all start with `cdn-`. */
function hasTiming({ headers }: ClientResponse, step: "cache" | "draw"): boolean {
  return (headers["server-timing"] ?? "").split(",").some((metric) => metric.trim().startsWith(`${step};dur=`));
}

function describeHeader(cache: string | undefined): string {
  return cache === undefined ? `has no ${CACHE_HEADER} header` : `its ${CACHE_HEADER} header says otherwise`;
}
