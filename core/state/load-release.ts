import { InputError } from "../base/errors.ts";
import { loadMap, type LoadedMap } from "../map/load.ts";
import { MapCache } from "../map/map-cache.ts";
import { hashJson } from "../map/versions.ts";
import { VersionConflict } from "../storage/storage.ts";
import { releaseWorkspace } from "./release-workspace.ts";
import type { Release } from "./release.ts";
import type { Stores } from "./stores.ts";

/** A worker gets job after job for the same few maps, and what was compiled for one serves the next. */
const loadedReleases = new MapCache<LoadedMap>(Infinity, 4);

/** For when a file that one of them reads may have been replaced by an equal one. */
export function forgetLoadedReleases(): void {
  loadedReleases.clear();
}

/**
 * Loads a map exactly as it was published. Throws `VersionConflict` if a source has been replaced since: the publish
 * that follows from that takes over whatever work is left.
 */
export function loadRelease({ workspace, derived }: Stores, name: string, release: Release): Promise<LoadedMap> {
  return loadedReleases.get(hashJson([workspace.location, derived.location, name, release]), async () => {
    const files = releaseWorkspace(workspace, derived, release);
    const map = await loadMap(files, name, { derived }).catch((error: unknown) => {
      throw error instanceof InputError ? new VersionConflict(error.file ?? name) : error;
    });
    if (map.revision !== release.revision) throw new VersionConflict(name);
    return map;
  });
}
