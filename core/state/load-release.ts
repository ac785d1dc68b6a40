// Loads a map exactly as it was published, for the jobs that draw its tiles and outputs.
import { InputError } from "../base/errors.ts";
import { hashJson } from "../base/hash-json.ts";
import { loadMap, type LoadedMap } from "../map/load.ts";
import { MapCache } from "../map/map-cache.ts";
import { VersionConflict } from "../storage/storage.ts";
import { releaseWorkspace } from "./release-workspace.ts";
import type { Release } from "./release.ts";
import type { Stores } from "./stores.ts";

/** A worker gets many jobs for the same few maps. A release never changes, so its cached map needs no checks. */
const loadedReleases = new MapCache<LoadedMap>(Infinity, 4);

/** Call this after a conflict: a file that a loaded release reads may have been replaced by an equal one. */
export function forgetLoadedReleases(): void {
  loadedReleases.clear();
}

/**
 * Throws `VersionConflict` if a source has been replaced since the release. The publish that follows that upload takes
 * over whatever work is left.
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
