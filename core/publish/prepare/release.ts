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
  readonly prepared: string[];
  readonly withOverviews: boolean;
  readonly signal: AbortSignal;
  readonly onStep: (step: string) => void;
}

/**
 * Checks a map from end to end, and stores all that its release needs. The overviews come last, since replacing them
 * is the one step that the last release would feel. A run that is cut short leaves its work for the next.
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
