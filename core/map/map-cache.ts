// Keeps loaded maps in memory, and decides when each must be checked against its files or loaded again. The library,
// the tile service and the workers all hold their maps here, and each supplies its own function to check and load one.
import { LRUCache } from "lru-cache";
import { retryOnConflict } from "../storage/retry-on-conflict.ts";
import { VersionConflict, type Storage } from "../storage/storage.ts";

/** Checking a map in a bucket costs requests, so the result of a check is trusted for this many milliseconds. */
const REMOTE_MAX_AGE = 5_000;

/**
 * Returns an up-to-date map, given the one that is cached, if there is one. `mustReload` means that a read has
 * already shown the cached map to be out of date, so that checking it would be wasted.
 */
export type MapUpdater<Cached> = (cached: Cached | undefined, mustReload: boolean) => Promise<Cached>;

interface CacheEntry<Cached> {
  cached?: Cached;
  mustReload: boolean;
  /** The latest update, which may still be running. It is undefined if that update failed. */
  update?: { readonly began: number; readonly result: Promise<Cached> } | undefined;
}

/** Returns how old a cached map of this workspace may be, in milliseconds. A folder is checked on every use. */
export function maxAgeFor(workspace: Storage): number {
  return workspace.remote ? REMOTE_MAX_AGE : 0;
}

/** `Cached` is a loaded map, or an object that holds one. */
export class MapCache<Cached extends object> {
  readonly #maxAge: number;
  readonly #entries: Map<string, CacheEntry<Cached>> | LRUCache<string, CacheEntry<Cached>>;

  /** With `maxMaps`, the map that was used least recently is dropped to make room for another. */
  constructor(maxAge: number, maxMaps?: number) {
    this.#maxAge = maxAge;
    this.#entries = maxMaps === undefined ? new Map() : new LRUCache({ max: maxMaps });
  }

  /** Returns the map as its files were no more than `maxAge` milliseconds ago. */
  get(key: string, updater: MapUpdater<Cached>, maxAge: number = this.#maxAge): Promise<Cached> {
    const entry = this.#entries.get(key) ?? { mustReload: false };
    const began = Date.now();
    // The system clock may have been set back since the last update.
    if (entry.update && Math.abs(began - entry.update.began) < maxAge) return entry.update.result;

    const result = updater(entry.cached, entry.mustReload).then(
      (cached) => {
        entry.cached = cached;
        entry.mustReload = false;
        return cached;
      },
      (error: unknown) => {
        if (entry.update?.result === result) {
          entry.update = undefined;
          // A request may name any map, so a name that never loaded must not take up memory.
          if (!entry.cached) this.#entries.delete(key);
        }
        throw error;
      },
    );
    entry.update = { began, result };
    this.#entries.set(key, entry);
    return result;
  }

  /**
   * Runs `work` on the map. If a file changes meanwhile, the map is loaded again and `work` starts over, so no result
   * mixes two versions of a file. A caller that has just called `get` passes its result as `first`, to save a check.
   */
  use<Result>(
    key: string,
    updater: MapUpdater<Cached>,
    work: (cached: Cached, isLastAttempt: boolean) => Promise<Result>,
    first?: Cached,
  ): Promise<Result> {
    return retryOnConflict(async (isLastAttempt) => {
      const cached = first ?? (await this.get(key, updater));
      first = undefined;
      try {
        return await work(cached, isLastAttempt);
      } catch (error) {
        if (error instanceof VersionConflict && !isLastAttempt) this.#expire(key, cached);
        throw error;
      }
    });
  }

  delete(key: string): void {
    this.#entries.delete(key);
  }

  clear(): void {
    this.#entries.clear();
  }

  /** Does nothing if another caller has already replaced the map. */
  #expire(key: string, outdated: Cached): void {
    const entry = this.#entries.get(key);
    if (entry?.cached !== outdated) return;
    entry.mustReload = true;
    entry.update = undefined;
  }
}
