// Stores tiles in the derived storage, and decides whether a stored tile is still fresh. A tile's metadata names the
// revision that drew it. A tile of an older revision is fresh too if a sweep has found that no change touches it.
import type { LoadedMap } from "../map/load.ts";
import { refreshInterval } from "../map/map-file.ts";
import { MEDIA_TYPES } from "../render/encode/formats.ts";
import { VersionConflict, type ObjectEntry, type ObjectInfo, type Storage } from "../storage/storage.ts";
import { tileKey, type CachedTileAddress } from "./keys.ts";
import { isSweepPending, type MapRecord } from "./record.ts";

/** Browsers ask again after a minute. The CDN keeps a tile until it is invalidated, or for a day. */
const TILE_CACHE_CONTROL = "public, max-age=60, s-maxage=86400";

/**
 * For a provisional tile, which is drawn from an upload that is not published yet. The upload may be reverted first,
 * and then no publish would know to invalidate the tile.
 */
const PROVISIONAL_CACHE_CONTROL = "public, max-age=60";

/** A slow write is abandoned, so that no tile is stored long after its map was last found to be current. */
const WRITE_TIMEOUT = 20_000;

/** An object's time is when its write began, so it may appear in listings up to this much later than that time. */
export const LISTING_LAG: number = 3 * WRITE_TIMEOUT;

/** What a tile was drawn from. Two tiles with the same address and tile revision are the same picture. */
export interface TileRevision {
  readonly revision: string;
  /** As in `MapRecord`. A tile's metadata stores it as `epoch`. */
  readonly fullRefreshAt: number;
}

export interface StoreOptions extends TileRevision {
  /** Set if the revision is not the published one. Such a tile has a short lifetime in the CDN. */
  readonly isProvisional?: boolean;
  /** The version of the stored tile that must be replaced. Default: the tile is written unconditionally. */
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

/** Stores a provisional tile again with the full lifetime, once it has proved right. Other tiles are left alone. */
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
    // Another tile has replaced this one, and the next sweep will check it.
    if (!(error instanceof VersionConflict)) throw error;
  }
}

/** Whether the last completed sweep is sure to have checked a tile, whichever revision drew the tile. */
export function wasSwept(tile: ObjectEntry, record: MapRecord): boolean {
  return tile.modified < record.swept.at - LISTING_LAG;
}

/**
 * Returns the latest generation that has the tile's revision. Returns undefined if the tile was drawn from files that
 * were never published, or is older than the record's changes.
 */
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

/** Whether a tile of a live table is older than `refresh`. This matters in `tilepress serve`, which has no schedule. */
export function isOverdue(tile: ObjectEntry, map: LoadedMap): boolean {
  const interval = refreshInterval(map.file);
  return interval !== undefined && hasLiveSource(map) && tile.modified < Date.now() - interval;
}
