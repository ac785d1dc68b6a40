import { InputError, type Warning } from "../base/errors.ts";
import { drawTile } from "../map/draw-tile.ts";
import type { LoadedMap } from "../map/load.ts";
import { listMaps } from "../map/workspace.ts";
import { MEDIA_TYPES } from "../render/encode/formats.ts";
import { tileKey, type CachedTileAddress } from "../state/keys.ts";
import {
  errorFromProblem,
  failuresOf,
  isSweepPending,
  problemFromError,
  type MapRecord,
  type Problem,
} from "../state/record.ts";
import type { Stores } from "../state/stores.ts";
import { isFresh, isOverdue, isProvisionalRevision, storeTile, tileCacheControl } from "../state/tile-cache.ts";
import { VersionConflict, type StoredObject } from "../storage/storage.ts";
import { ATTEMPTS, MapShelf, NoSuchMap, type ServedMap } from "./served-map.ts";

/** How long a map in a bucket is trusted without a look at its files. A folder is looked at on each request. */
const REMOTE_MAX_AGE = 5_000;

/** For a tile that no publish would know to invalidate. */
const SHORT_CACHE_CONTROL = "public, max-age=10";

export interface TileAnswer {
  readonly bytes: Uint8Array;
  readonly contentType: string;
  readonly cacheControl: string;
  readonly cache: "hit" | "miss";
  /** The revision that drew it. */
  readonly revision: string;
  /** Milliseconds, by step. */
  readonly timings: Readonly<Record<string, number>>;
  /** Why the tile could not be cached. It is right all the same. */
  readonly storeError?: unknown;
}

export interface MapStatus {
  readonly name: string;
  /** `stale`: its files are broken, and the last good ones are in use. `broken`: only cached tiles can be served. */
  readonly state: "ok" | "stale" | "broken";
  readonly revision: string | undefined;
  readonly error: Problem | undefined;
  readonly warnings: readonly Warning[];
  /** `pending` until every cached tile is known to be up to date. */
  readonly published: { readonly revision: string; readonly at: string; readonly pending: boolean } | undefined;
}

/** A tile that is to be drawn. */
interface TileRequest {
  readonly address: CachedTileAddress;
  /** Whether the cache is known to have had no tile at this address. */
  readonly isNew: boolean;
  readonly signal: AbortSignal | undefined;
}

interface StoreOutcome {
  /** Absent if the tile is not known to be both stored and current. */
  readonly cacheControl?: string;
  readonly newer?: ServedMap;
  readonly storeError?: unknown;
}

export function publishedStatus(record: MapRecord): MapStatus["published"] {
  if (!record.release) return undefined;
  return {
    revision: record.release.revision,
    at: new Date(record.publishedAt).toISOString(),
    pending: isSweepPending(record),
  };
}

/** A publish may fail on files that load: a database is down, or a source is too large for a worker. */
function currentProblem({ problem }: MapRecord, map: LoadedMap): Problem[] {
  if (!problem) return [];
  const isSame = [...map.dependencies].every(([key, version]) => (problem.dependencies[key] ?? version) === version);
  return isSame ? [problem] : [];
}

/** The maps of a workspace as a service shows them: kept current, with their tiles cached. */
export class TileService {
  readonly #stores: Stores;
  readonly #shelf: MapShelf;
  readonly #maxAge: number;

  constructor(stores: Stores) {
    this.#stores = stores;
    this.#shelf = new MapShelf(stores);
    this.#maxAge = stores.workspace.remote ? REMOTE_MAX_AGE : 0;
  }

  async names(): Promise<string[]> {
    return listMaps(this.#stores.workspace);
  }

  /** The map, or the last good one while its files are broken. */
  map(name: string): Promise<LoadedMap> {
    return this.withMap(name, async (map) => map);
  }

  /** Runs `work` on the map, and again on a newer one if a source changes meanwhile. */
  async withMap<T>(name: string, work: (map: LoadedMap) => Promise<T>): Promise<T> {
    for (let attempt = 1; ; attempt++) {
      const { map, error: broken } = await this.#shelf.get(name, attempt === 1 ? this.#maxAge : 0);
      if (!map) throw broken;
      try {
        return await work(map);
      } catch (error) {
        if (!(error instanceof VersionConflict)) throw error;
        if (attempt === ATTEMPTS) throw broken ?? error;
      }
    }
  }

  async status(name: string): Promise<MapStatus> {
    const { map, error, record } = await this.#shelf.get(name, this.#maxAge);
    const failures = [...(map && !error ? currentProblem(record, map) : []), ...failuresOf(record)]
      .map(errorFromProblem)
      .map(({ file = `${name}.map.json`, line, reason }): Warning => ({ file, line, message: reason }));
    return {
      name,
      state: !map ? "broken" : error ? "stale" : "ok",
      revision: map?.revision,
      error: error && problemFromError(error),
      warnings: [...failures, ...(map?.warnings ?? [])],
      published: publishedStatus(record),
    };
  }

  /** A tile from the cache, or else drawn and stored. */
  async tile(name: string, address: CachedTileAddress, options: { signal?: AbortSignal } = {}): Promise<TileAnswer> {
    const began = performance.now();
    const [served, cached] = await Promise.all([
      this.#shelf.get(name, this.#maxAge),
      // A cache that cannot be read is no reason to refuse a tile that can be drawn.
      this.#stores.derived.read(tileKey(name, address), options).catch(() => null),
    ]);
    const timings = { cache: performance.now() - began };
    const hit = (tile: StoredObject, cacheControl: string): TileAnswer => ({
      bytes: tile.bytes,
      contentType: MEDIA_TYPES[address.format],
      cacheControl,
      cache: "hit",
      revision: tile.metadata.revision ?? "",
      timings,
    });
    const { map, record } = served;
    if (cached && map && isFresh(cached, map.revision, record) && !isOverdue(cached, map)) {
      return hit(cached, tileCacheControl(isProvisionalRevision(map.revision, record)));
    }
    // What a damaged source gives is no better than the tile that the whole one gave.
    if (cached && map && record.problem?.revision === map.revision) return hit(cached, SHORT_CACHE_CONTROL);
    try {
      return await this.#draw(name, served, { address, isNew: cached === undefined, signal: options.signal }, timings);
    } catch (error) {
      const isBrokenUpload = error instanceof InputError && !(error instanceof NoSuchMap);
      if (cached && isBrokenUpload) return hit(cached, SHORT_CACHE_CONTROL);
      throw error;
    }
  }

  async #draw(
    name: string,
    served: ServedMap,
    request: TileRequest,
    timings: Record<string, number>,
  ): Promise<TileAnswer> {
    const { address, signal } = request;
    for (let attempt = 1; ; attempt++) {
      const { map } = served;
      if (!map) throw served.error;
      const began = performance.now();
      let bytes: Uint8Array;
      try {
        bytes = await drawTile(map, { ...address, signal });
      } catch (error) {
        if (!(error instanceof VersionConflict)) throw error;
        if (attempt === ATTEMPTS) throw served.error ?? error;
        served = await this.#shelf.get(name);
        continue;
      }
      const drawn = performance.now();
      const { cacheControl, newer, storeError } = await this.#store(map, served.record, request, bytes);
      if (newer && attempt < ATTEMPTS) {
        served = newer;
        continue;
      }
      return {
        bytes,
        contentType: MEDIA_TYPES[address.format],
        cacheControl: cacheControl ?? SHORT_CACHE_CONTROL,
        cache: "miss",
        revision: map.revision,
        timings: { ...timings, draw: drawn - began, store: performance.now() - drawn },
        storeError,
      };
    }
  }

  /**
   * Stores a tile, and takes it back unless the map is then seen to be unchanged: a publish may have passed by. One that
   * replaced a cached tile stays for the next sweep, which learns only from the cache which tiles the CDN may hold.
   */
  async #store(
    { name, revision }: LoadedMap,
    record: MapRecord,
    { address, isNew }: TileRequest,
    bytes: Uint8Array,
  ): Promise<StoreOutcome> {
    const { derived } = this.#stores;
    const { fullRefreshAt } = record;
    const store = (isProvisional: boolean): Promise<StoreOutcome> =>
      storeTile(derived, name, address, { revision, fullRefreshAt, isProvisional }, bytes).then(
        () => ({ cacheControl: tileCacheControl(isProvisional) }),
        (storeError: unknown) => ({ storeError }),
      );
    const undoStore = async (): Promise<void> => {
      if (isNew) await derived.delete([tileKey(name, address)]);
    };

    const wasProvisional = isProvisionalRevision(revision, record);
    const stored = await store(wasProvisional);
    if (stored.cacheControl === undefined) return stored;
    let now: ServedMap;
    try {
      now = await this.#shelf.get(name);
    } catch (error) {
      await undoStore();
      if (error instanceof NoSuchMap) throw error;
      return { storeError: error };
    }
    if (now.map && (now.map.revision !== revision || now.record.fullRefreshAt !== fullRefreshAt)) {
      await undoStore();
      return { newer: now };
    }
    // The revision may have been published meanwhile, and its sweep may have come before the tile.
    return wasProvisional && !isProvisionalRevision(revision, now.record) ? store(false) : stored;
  }
}
