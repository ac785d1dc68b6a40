// The first checks: the service is healthy, lists its maps, and has TileJSON for the map that the later checks use.

import * as v from "valibot";
import { suggestion } from "../../../../core/api/base.ts";
import { MAX_ZOOM } from "../../../../core/api/tiles.ts";
import { counted } from "../../terminal.ts";
import type { Client } from "../client.ts";
import { DEEP_ZOOM, LISTED_MAP, requireMap, uncached, type Context, type ListedMap } from "../context.ts";
import { excerpt, unexpectedStatus } from "../diagnosis.ts";
import { expectJson, expectOwnUrl } from "../expectations.ts";
import { CheckFailed, Unreachable } from "../outcomes.ts";

const within = (least: number, most: number): v.GenericSchema<number> =>
  v.pipe(v.number(), v.minValue(least), v.maxValue(most));

const HEALTH = v.object({ status: v.literal("ok") });
const TILEJSON = v.object({
  tiles: v.tuple([v.string()]),
  tileSize: v.optional(v.number(), 256),
  minzoom: within(0, MAX_ZOOM),
  maxzoom: within(0, MAX_ZOOM),
  bounds: v.tuple([within(-180, 180), within(-90, 90), within(-180, 180), within(-90, 90)]),
});

export async function checkHealth({ client }: Context): Promise<string> {
  const response = await client.send("/health");
  if (response.status >= 300 && response.status < 400)
    throw new Unreachable(unexpectedStatus(response).message, ["domain"]);
  expectJson(response, HEALTH);
  return `the service reads the workspace and draws${client.isBehindCloudFront ? ", behind CloudFront" : ""}`;
}

/** Also chooses the map for the later checks, unless the user has named one. */
export async function checkMaps(context: Context): Promise<string> {
  const { client, map: wanted } = context;
  const listed = await listMaps(client).catch(async (error: unknown) => {
    context.map ??= await findMapInViewer(client);
    throw error;
  });
  context.maps = listed.filter(({ name }) => name === (wanted ?? name));
  const drawable = context.maps.filter(({ state }) => state === "ok" || state === "stale");
  context.map = (drawable.find(({ state }) => state === "ok") ?? drawable.at(0))?.name;
  if (context.maps.length > 0) {
    return `${counted(listed.length, "map")}${context.map === undefined ? "" : `; trying "${excerpt(context.map)}"`}`;
  }
  if (wanted === undefined)
    throw new CheckFailed("the workspace has no map: put a .map.json or .fgb file at its root", ["map-files"]);
  const names = listed.map(({ name }) => name);
  throw new CheckFailed(`there is no map "${wanted}"${suggestion(wanted, names)}`, ["map-files"]);
}

export async function checkTileJson(context: Context): Promise<string> {
  const { client } = context;
  const response = await client.send(uncached(`/tiles/${encodeURIComponent(requireMap(context))}.json`));
  const { tiles, tileSize, minzoom, maxzoom, bounds } = expectJson(response, TILEJSON);
  context.bounds = bounds;
  context.tileSize = tileSize;
  context.zoom = Math.ceil(Math.max(minzoom, Math.min(maxzoom, DEEP_ZOOM)));
  expectOwnUrl(response, tiles[0], client.url);
  return `it names ${client.url}`;
}

async function listMaps(client: Client): Promise<ListedMap[]> {
  return expectJson(await client.send(uncached("/maps")), v.object({ maps: v.array(LISTED_MAP) })).maps;
}

/** If `/maps` fails, the viewer's list may still name a map, which lets the other checks run. */
async function findMapInViewer(client: Client): Promise<string | undefined> {
  const catalogue = v.object({
    maps: v.array(v.object({ name: LISTED_MAP.entries.name, drawing: v.optional(v.unknown()) })),
  });
  try {
    const { maps } = expectJson(await client.send(uncached("/viewer/maps.json")), catalogue);
    return maps.find(({ drawing }) => drawing !== undefined)?.name;
  } catch (error) {
    if (error instanceof CheckFailed) return undefined;
    throw error;
  }
}
