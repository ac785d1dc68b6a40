import type { LoadedMap } from "../map/load.ts";
import { refreshInterval } from "../map/map-file.ts";
import { MEDIA_TYPES } from "../render/encode/formats.ts";
import { VersionConflict, type ObjectEntry, type ObjectInfo, type Storage } from "../storage/storage.ts";
import { tileKey, type CachedTileAddress } from "./keys.ts";
import { isSweepPending, type MapRecord } from "./record.ts";

/** Browsers ask again after a minute. The CDN keeps a tile until it is invalidated, or for a day. */
const TILE_CACHE_CONTROL = "public, max-age=60, s-maxage=86400";

/** An upload may be reverted before it is published, and then no publish knows that its tiles were ever served. */
const PROVISIONAL_CACHE_CONTROL = "public, max-age=60";

/** A write that hangs is given up, so that no tile lands long after its map was last seen to be current. */
const WRITE_TIMEOUT = 20_000;

/** An object bears the time at which its write began, and may show in listings this much later. */
export const LISTING_LAG: number = 3 * WRITE_TIMEOUT;

/** What drew a tile. Two tiles with one address and one stamp are the same picture. */
export interface TileRevision {
  readonly revision: string;
  /** See `MapRecord`. */
  readonly fullRefreshAt: number;
}

/** How a tile is stored. A provisional one is of a revision other than the published one, and has a short lifetime. */
export interface StoreOptions extends TileRevision {
  readonly isProvisional?: boolean;
  /** The version that it must replace. Absent: any, or none. */
  readonly replaces?: string;
}

/** A map's first publish always invalidates the CDN, so until then no revision is provisional. */
export function isProvisionalRevision(revision: string, { release }: MapRecord): boolean {
  return release !== undefined && release.revision !== revision;
}

export function tileCacheControl(isProvisional: boolean): string {
  return isProvisional ? PROVISIONAL_CACHE_CONTROL : TILE_CACHE_CONTROL;
}

export function tileRevisionText({ revision, fullRefreshAt }: TileRevision): string {
  return fullRefreshAt === 0 ? revision : `${revision}@${fullRefreshAt}`;
}

function tileRevisionOf({ metadata }: ObjectInfo): string {
  return tileRevisionText({ revision: metadata.revision ?? "", fullRefreshAt: Number(metadata.epoch ?? 0) });
}

export function storeTile(
  derived: Storage,
  map: string,
  address: CachedTileAddress,
  { revision, fullRefreshAt, isProvisional = false, replaces }: StoreOptions,
  bytes: Uint8Array,
): Promise<string> {
  return derived.write(tileKey(map, address), bytes, {
    contentType: MEDIA_TYPES[address.format],
    cacheControl: tileCacheControl(isProvisional),
    metadata: {
      revision,
      ...(fullRefreshAt !== 0 && { epoch: String(fullRefreshAt) }),
      ...(isProvisional && { provisional: "true" }),
    },
    replaces,
    signal: derived.remote ? AbortSignal.timeout(WRITE_TIMEOUT) : undefined,
  });
}

/** Gives the full lifetime to a provisional tile that has proved right for `stamp`. Any other tile is left as it is. */
export async function promoteTile(
  derived: Storage,
  map: string,
  address: CachedTileAddress,
  tile: ObjectInfo,
  tileRevision: TileRevision,
): Promise<void> {
  if (tile.metadata.provisional === undefined) return;
  try {
    const stored = await derived.read(tile.key, { version: tile.version });
    if (stored) await storeTile(derived, map, address, { ...tileRevision, replaces: tile.version }, stored.bytes);
  } catch (error) {
    // A tile that has replaced it is seen by the next sweep.
    if (!(error instanceof VersionConflict)) throw error;
  }
}

/** Whether the last complete sweep is sure to have seen a tile, so that its stamp does not matter. */
export function wasSwept(tile: ObjectEntry, record: MapRecord): boolean {
  return tile.modified < record.swept.at - LISTING_LAG;
}

/** The latest generation with a tile's stamp. None if it was drawn from files that were never published, or long ago. */
export function generationOf(tile: ObjectInfo, record: MapRecord): number | undefined {
  const tileRevision = tileRevisionOf(tile);
  if (record.release && tileRevision === tileRevisionText({ ...record.release, fullRefreshAt: record.fullRefreshAt }))
    return record.generation;
  const change = record.changes.findLast(({ from }) => from === tileRevision);
  return change && change.generation - 1;
}

/** Whether a cached tile is known to be what `revision` would draw. */
export function isFresh(tile: ObjectInfo, revision: string, record: MapRecord): boolean {
  if (tileRevisionOf(tile) === tileRevisionText({ revision, fullRefreshAt: record.fullRefreshAt })) return true;
  if (record.release?.revision !== revision || isSweepPending(record)) return false;
  return wasSwept(tile, record) || (tile.modified <= record.swept.at && generationOf(tile, record) !== undefined);
}

export function hasLiveSource(map: LoadedMap): boolean {
  return map.layers.some((layer) => layer.kind === "features" && layer.source.live === true);
}

/** Where no schedule runs, as under `tilepress serve`, tiles of live tables still follow `refresh`. */
export function isOverdue(tile: ObjectEntry, map: LoadedMap): boolean {
  const interval = refreshInterval(map.file);
  return interval !== undefined && hasLiveSource(map) && tile.modified < Date.now() - interval;
}
