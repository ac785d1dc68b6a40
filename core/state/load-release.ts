import { LRUCache } from "lru-cache";
import { InputError } from "../base/errors.ts";
import { loadMap, type LoadedMap } from "../map/load.ts";
import { hashJson } from "../map/versions.ts";
import { VersionConflict } from "../storage/storage.ts";
import { releaseWorkspace } from "./release-workspace.ts";
import type { Release } from "./release.ts";
import type { Stores } from "./stores.ts";

/** A worker gets job after job for the same few maps, and what was compiled for one serves the next. */
const opened = new LRUCache<string, LoadedMap>({ max: 4 });

/** For when a file that one of them reads may have been replaced by an equal one. */
export function forgetLoadedReleases(): void {
  opened.clear();
}

/**
 * Loads a map exactly as it was published. Throws `VersionConflict` if a source has been replaced since: the publish
 * that follows from that takes over whatever work is left.
 */
export async function loadRelease({ workspace, derived }: Stores, name: string, release: Release): Promise<LoadedMap> {
  const identity = hashJson([workspace.location, derived.location, name, release]);
  const map =
    opened.get(identity) ??
    (await loadMap(releaseWorkspace(workspace, derived, release), name, { derived }).catch((error: unknown) => {
      throw error instanceof InputError ? new VersionConflict(error.file ?? name) : error;
    }));
  if (map.revision !== release.revision) throw new VersionConflict(name);
  opened.set(identity, map);
  return map;
}
