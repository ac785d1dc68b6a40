// Decides which state of a map a service draws: the current files, or the last good ones while those are broken.
import { InputError } from "../base/errors.ts";
import { isCurrent } from "../map/freshness.ts";
import { loadMap, type LoadedMap } from "../map/load.ts";
import { mapExists } from "../map/workspace.ts";
import { errorFromProblem, readRecord, type MapRecord } from "../state/record.ts";
import { releaseWorkspace } from "../state/release-workspace.ts";
import type { Stores } from "../state/stores.ts";
import { retryOnConflict } from "../storage/retry-on-conflict.ts";

/** A map as it is served. While its files are broken it has an `error`, and the last good `map` if there is one. */
export type ServedMap = { readonly record: MapRecord } & (
  | { readonly map: LoadedMap; readonly error?: InputError | undefined }
  | { readonly map: undefined; readonly error: InputError }
);

/** Thrown if there is no map of a name, as opposed to a map that lacks one of its files. */
export class NoSuchMap extends InputError {
  constructor(name: string) {
    super(`there is no map "${name}"`, { fault: "missing" });
  }
}

/** Returns the map as it should be served now. The cached map is reused unless its files or release have changed. */
export async function updateServedMap(
  stores: Stores,
  name: string,
  cached: ServedMap | undefined,
  mustReload: boolean,
): Promise<ServedMap> {
  const pendingRecord = readRecord(stores.derived, name);
  if (cached?.map && !cached.error && !mustReload) {
    const [record, current] = await Promise.all([pendingRecord, isCurrent(cached.map)]);
    // A publish may have taken a new snapshot of a table, which only a new load finds.
    const isSameRelease = record.release?.revision === cached.record.release?.revision;
    if (current && isSameRelease && !faultFoundByPublish(record, cached.map)) return { map: cached.map, record };
  }
  return loadServedMap(stores, name, pendingRecord, cached?.map);
}

async function loadServedMap(
  stores: Stores,
  name: string,
  pendingRecord: Promise<MapRecord>,
  previous: LoadedMap | undefined,
): Promise<ServedMap> {
  const [record, map] = await Promise.all([pendingRecord, tryLoad(stores, name)]);
  if (!(map instanceof InputError)) {
    const error = faultFoundByPublish(record, map);
    return { record, error, map: (error && (await loadLastGood(stores, name, record))) ?? map };
  }
  if (!(await mapExists(stores.workspace, name))) throw new NoSuchMap(name);
  // In a local folder, the last files that loaded are nearer to what the author wants than the last publish.
  const prefersPrevious = previous !== undefined && !stores.workspace.remote;
  return {
    record,
    map: prefersPrevious || !record.release ? previous : await loadLastGood(stores, name, record),
    error: map,
  };
}

/** Some faults are found by a publish and not by a load: damage deep in a source, or a rule that fails at one scale. */
function faultFoundByPublish({ problem }: MapRecord, map: LoadedMap): InputError | undefined {
  return problem?.revision === map.revision ? errorFromProblem(problem) : undefined;
}

async function loadLastGood(stores: Stores, name: string, { release }: MapRecord): Promise<LoadedMap | undefined> {
  if (!release) return undefined;
  const map = await tryLoad(
    { ...stores, workspace: releaseWorkspace(stores.workspace, stores.derived, release) },
    name,
  );
  return map instanceof InputError ? undefined : map;
}

async function tryLoad({ workspace, derived }: Stores, name: string): Promise<LoadedMap | InputError> {
  try {
    return await retryOnConflict(() => loadMap(workspace, name, { derived }));
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}
