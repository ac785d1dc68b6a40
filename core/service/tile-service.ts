// Serves the maps of a workspace: keeps each one loaded and current, and answers for its tiles from the tile cache,
// drawing and storing those that are missing or stale.
import { InputError, type Warning } from "../base/errors.ts";
import { drawTile } from "../map/draw-tile.ts";
import type { LoadedMap } from "../map/load.ts";
import { MapCache, maxAgeFor, type MapUpdater } from "../map/map-cache.ts";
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
import { NoSuchMap, updateServedMap, type ServedMap } from "./served-map.ts";

/** For a tile that may be out of date, and that no publish would know to invalidate. */
const SHORT_CACHE_CONTROL = "public, max-age=10";

export interface TileAnswer {
  readonly bytes: Uint8Array;
  readonly contentType: string;
  readonly cacheControl: string;
  readonly cache: "hit" | "miss";
  /** The revision that drew the tile. */
  readonly revision: string;
  /** The time of each step, in milliseconds. */
  readonly timings: Readonly<Record<string, number>>;
  /** Why the tile could not be cached. The tile itself is still correct. */
  readonly storeError?: unknown;
}

export interface MapStatus {
  readonly name: string;
  /** `stale`: its files are broken, and the last good ones are in use. `broken`: only cached tiles can be served. */
  readonly state: "ok" | "stale" | "broken";
  readonly revision: string | undefined;
  readonly error: Problem | undefined;
  readonly warnings: readonly Warning[];
  /** `pending` is true until every cached tile is known to be up to date. */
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
  /** Undefined unless the tile is known to be both stored and current. */
  readonly cacheControl?: string;
  /** Set if the map changed while the tile was being drawn or stored. */
  readonly isOutdated?: boolean;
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

/**
 * Returns the last publish's problem if the files have not changed since. A publish may fail on files that load: a
 * database may be down, or a source too large for a worker.
 */
function currentProblem({ problem }: MapRecord, map: LoadedMap): Problem[] {
  if (!problem) return [];
  const isSame = [...map.dependencies].every(([key, version]) => (problem.dependencies[key] ?? version) === version);
  return isSame ? [problem] : [];
}

export class TileService {
  readonly #stores: Stores;
  readonly #maps: MapCache<ServedMap>;

  constructor(stores: Stores) {
    this.#stores = stores;
    this.#maps = new MapCache(maxAgeFor(stores.workspace));
  }

  async names(): Promise<string[]> {
    return listMaps(this.#stores.workspace);
  }

  /** Returns the map, or the last good one while its files are broken. */
  map(name: string): Promise<LoadedMap> {
    return this.withMap(name, async (map) => map);
  }

  /** Runs `work` on the map, and again on a newer one if a source changes meanwhile. */
  withMap<T>(name: string, work: (map: LoadedMap) => Promise<T>): Promise<T> {
    return this.#useMap(name, (map) => work(map));
  }

  async status(name: string): Promise<MapStatus> {
    const { map, error, record } = await this.#getMap(name);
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

  /** Returns a fresh tile from the cache, or else draws the tile and stores it. */
  async tile(name: string, address: CachedTileAddress, options: { signal?: AbortSignal } = {}): Promise<TileAnswer> {
    const began = performance.now();
    const [served, cached] = await Promise.all([
      this.#getMap(name),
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
    // The source is damaged, so a new tile would be no better than the stale one.
    if (cached && map && record.problem?.revision === map.revision) return hit(cached, SHORT_CACHE_CONTROL);
    try {
      return await this.#draw(name, served, { address, isNew: cached === undefined, signal: options.signal }, timings);
    } catch (error) {
      const isBrokenUpload = error instanceof InputError && !(error instanceof NoSuchMap);
      if (cached && isBrokenUpload) return hit(cached, SHORT_CACHE_CONTROL);
      throw error;
    }
  }

  #getMap(name: string, maxAge?: number): Promise<ServedMap> {
    return this.#maps.get(name, this.#updater(name), maxAge);
  }

  #useMap<T>(
    name: string,
    work: (map: LoadedMap, record: MapRecord, isLastAttempt: boolean) => Promise<T>,
    first?: ServedMap,
  ): Promise<T> {
    async function attempt({ map, record, error: fault }: ServedMap, isLastAttempt: boolean): Promise<T> {
      if (!map) throw fault;
      try {
        return await work(map, record, isLastAttempt);
      } catch (error) {
        // The last good map conflicts for ever with a source that was replaced by a broken one, so report that fault.
        throw isLastAttempt && error instanceof VersionConflict ? (fault ?? error) : error;
      }
    }
    return this.#maps.use(name, this.#updater(name), attempt, first);
  }

  #updater(name: string): MapUpdater<ServedMap> {
    return (cached, mustReload) =>
      updateServedMap(this.#stores, name, cached, mustReload).catch((error: unknown) => {
        if (error instanceof NoSuchMap) this.#maps.delete(name);
        throw error;
      });
  }

  #draw(name: string, served: ServedMap, request: TileRequest, timings: Record<string, number>): Promise<TileAnswer> {
    const { address, signal } = request;
    const drawAndStore = async (map: LoadedMap, record: MapRecord, isLastAttempt: boolean): Promise<TileAnswer> => {
      const began = performance.now();
      const bytes = await drawTile(map, { ...address, signal });
      const drawn = performance.now();
      const { cacheControl, isOutdated, storeError } = await this.#store(map, record, request, bytes);
      if (isOutdated && !isLastAttempt) throw new VersionConflict(name);
      return {
        bytes,
        contentType: MEDIA_TYPES[address.format],
        cacheControl: cacheControl ?? SHORT_CACHE_CONTROL,
        cache: "miss",
        revision: map.revision,
        timings: { ...timings, draw: drawn - began, store: performance.now() - drawn },
        storeError,
      };
    };
    return this.#useMap(name, drawAndStore, served);
  }

  /**
   * Stores a tile, and then checks that the map has not changed, since a publish may have finished while the tile was
   * drawn. If the check fails, a new tile is deleted. A tile that replaced a cached one stays for the next sweep to
   * redraw, because a sweep learns only from the cache which tiles the CDN may hold.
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
      now = await this.#getMap(name, 0);
    } catch (error) {
      await undoStore();
      if (error instanceof NoSuchMap) throw error;
      return { storeError: error };
    }
    if (now.map && (now.map.revision !== revision || now.record.fullRefreshAt !== fullRefreshAt)) {
      await undoStore();
      return { isOutdated: true };
    }
    // The revision may have been published and swept meanwhile, and then no sweep would promote this tile.
    return wasProvisional && !isProvisionalRevision(revision, now.record) ? store(false) : stored;
  }
}
