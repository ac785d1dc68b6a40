// The state that the checks share. Earlier checks find a map, a tile and an output, and later checks require them.

import { randomBytes } from "node:crypto";
import * as v from "valibot";
import type { Client } from "./client.ts";
import { CheckSkipped } from "./outcomes.ts";
import type { Bounds, Tile } from "./random-tile.ts";

const TEXT = v.pipe(
  v.string(),
  v.check((text) => !/\p{Surrogate}/u.test(text)),
);

/** The fields of a map in `/maps` that the checks read. */
export const LISTED_MAP = v.object({
  name: TEXT,
  state: v.string(),
  revision: v.nullable(v.string()),
  published: v.nullable(v.object({ revision: v.string(), at: v.string(), pending: v.boolean() })),
  outputs: v.array(v.object({ path: TEXT, modified: v.nullable(v.string()) })),
  faults: v.array(v.object({ message: v.string(), file: v.optional(v.string()), line: v.optional(v.number()) })),
});

export type ListedMap = v.InferOutput<typeof LISTED_MAP>;

/** A field keeps its initial value if the check that sets it fails. */
export interface Context {
  readonly client: Client;
  /** The name of the map to try. */
  map: string | undefined;
  /** The maps that `/maps` lists, or only the one that the user named. */
  maps: readonly ListedMap[] | undefined;
  bounds: Bounds;
  /** A zoom at which the map shows, and is unlikely to have been cached. */
  zoom: number;
  tileSize: number;
  /** A tile that has been drawn. */
  tile: Tile | undefined;
  /** The path of an output that has been served. */
  output: string | undefined;
}

/** Resolves to a message about what it found. Throws `CheckFailed` or `CheckSkipped`. */
export type Check = (context: Context) => Promise<string>;

export const DEEP_ZOOM: number = 20;

export function createContext(client: Client, map: string | undefined): Context {
  const unknown = { maps: undefined, tile: undefined, output: undefined };
  return { client, map, bounds: [-180, -85, 180, 85], zoom: DEEP_ZOOM, tileSize: 256, ...unknown };
}

export function requireMap({ map }: Context): string {
  if (map === undefined) throw new CheckSkipped("there is no map to try");
  return map;
}

export function requireMaps({ maps }: Context): readonly ListedMap[] {
  if (!maps?.length) throw new CheckSkipped("no map is listed");
  return maps;
}

export function requireTile({ tile }: Context): Tile {
  if (!tile) throw new CheckSkipped("no tile has been drawn");
  return tile;
}

/** Adds a random parameter to bypass the CDN's cache. Its key includes the query, except for tiles and outputs. */
export function uncached(path: string): string {
  return `${path}${path.includes("?") ? "&" : "?"}verify=${randomBytes(4).toString("hex")}`;
}
