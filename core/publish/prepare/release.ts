// Checks a map from end to end, stores the files that its release refers to, and builds its overviews. Each step keeps
// its result in storage, so an interrupted run leaves its work for the next.
import { inFile } from "../../base/errors.ts";
import { loadMap, type LoadedMap } from "../../map/load.ts";
import { refreshInterval } from "../../map/map-file.ts";
import { RENDERER_VERSION } from "../../map/versions.ts";
import { storeBuffers } from "../../state/buffer-table.ts";
import type { PublishedLayer, Release } from "../../state/release.ts";
import type { Stores } from "../../state/stores.ts";
import { VersionConflict } from "../../storage/storage.ts";
import { buildOverviews } from "../overviews/build.ts";
import { measureBuffers } from "./buffers.ts";
import { copyFiles } from "./file-copies.ts";
import { prepareLayer } from "./layer.ts";

export interface ReleaseOptions {
  /** The keys of the converted sources and snapshots that the map reads. */
  readonly prepared: string[];
  readonly withOverviews: boolean;
  readonly signal: AbortSignal;
  readonly onStep: (step: string) => void;
}

/**
 * Overviews come last, since replacing them is the only step that affects the release being served. Throws
 * `VersionConflict` if the map is loaded again with them and a file has changed.
 */
export async function prepareRelease(
  { workspace, derived }: Stores,
  loaded: LoadedMap,
  { prepared, withOverviews, signal, onStep }: ReleaseOptions,
): Promise<{ map: LoadedMap; release: Release }> {
  const layers: PublishedLayer[] = [];
  for (const layer of loaded.layers) {
    onStep(`checking ${layer.source.name}`);
    layers.push(
      await prepareLayer(loaded, layer, signal).catch((error) => Promise.reject(inFile(error, layer.source.name))),
    );
  }
  const buffers = await measureBuffers(loaded, signal);
  const copies = await copyFiles(loaded);

  const onProgress = (done: number, total: number): void => onStep(`building overviews (${done} of ${total})`);
  const isRebuilt = withOverviews && (await buildOverviews(loaded, { signal, onProgress }));
  const map = isRebuilt ? await loadMap(workspace, loaded.name, { derived }) : loaded;
  const isSame =
    map.layers.every(({ source }, index) => source.version === layers[index]?.version) &&
    [...map.dependencies].every(([key, version]) => loaded.dependencies.get(key) === version);
  if (!isSame) throw new VersionConflict(map.name);

  const release: Release = {
    revision: map.revision,
    styleRevision: map.styleRevision,
    renderer: RENDERER_VERSION,
    dependencies: Object.fromEntries(map.dependencies),
    copies,
    layers,
    buffers: await storeBuffers(derived, map.name, buffers),
    prepared,
    refreshEvery: refreshInterval(map.file),
  };
  return { map, release };
}
