import { InputError } from "../base/errors.ts";
import { isCurrent } from "../map/freshness.ts";
import { loadMap, type LoadedMap } from "../map/load.ts";
import { mapExists } from "../map/workspace.ts";
import { errorFromProblem, readRecord, type MapRecord } from "../state/record.ts";
import { releaseWorkspace } from "../state/release-workspace.ts";
import type { Stores } from "../state/stores.ts";
import { VersionConflict } from "../storage/storage.ts";

/** A map as it is served. While its files are broken it has an `error`, and the last good `map` if there is one. */
export type ServedMap = { readonly record: MapRecord } & (
  | { readonly map: LoadedMap; readonly error?: InputError | undefined }
  | { readonly map: undefined; readonly error: InputError }
);

/** There is no map of that name, as opposed to a map that lacks one of its files. */
export class NoSuchMap extends InputError {
  constructor(name: string) {
    super(`there is no map "${name}"`, { fault: "missing" });
  }
}

/** How often to start over when files change under a reader. */
export const ATTEMPTS: number = 4;

/** Keeps loaded maps, and loads them again when their files change or a publish has been. */
export class MapShelf {
  readonly #stores: Stores;
  readonly #checks = new Map<string, { readonly began: number; readonly result: Promise<ServedMap> }>();
  readonly #served = new Map<string, ServedMap>();

  constructor(stores: Stores) {
    this.#stores = stores;
  }

  /** The map as its files were no more than `maxAge` milliseconds ago. */
  get(name: string, maxAge: number = 0): Promise<ServedMap> {
    const began = Date.now();
    const last = this.#checks.get(name);
    if (last && last.began > began - maxAge) return last.result;
    const result = this.#check(name);
    this.#checks.set(name, { began, result });
    result.catch(() => {
      if (this.#checks.get(name)?.result === result) this.#checks.delete(name);
    });
    return result;
  }

  async #check(name: string): Promise<ServedMap> {
    const held = this.#served.get(name);
    const reading = readRecord(this.#stores.derived, name);
    if (held?.map && !held.error) {
      const [record, current] = await Promise.all([reading, isCurrent(held.map)]);
      // A publish may have taken a snapshot, which only a new load finds.
      const isSameEdition = record.release?.revision === held.record.release?.revision;
      if (current && isSameEdition && !faultFoundByPublish(record, held.map)) return { map: held.map, record };
    }
    try {
      const served = await loadServedMap(this.#stores, name, reading, held?.map);
      this.#served.set(name, served);
      return served;
    } catch (error) {
      if (error instanceof NoSuchMap) this.#served.delete(name);
      throw error;
    }
  }
}

async function loadServedMap(
  stores: Stores,
  name: string,
  reading: Promise<MapRecord>,
  held: LoadedMap | undefined,
): Promise<ServedMap> {
  const [record, map] = await Promise.all([reading, tryLoad(stores, name)]);
  if (!(map instanceof InputError)) {
    const error = faultFoundByPublish(record, map);
    return { record, error, map: (error && (await loadLastGood(stores, name, record))) ?? map };
  }
  if (!(await mapExists(stores.workspace, name))) throw new NoSuchMap(name);
  // On a laptop, the files as they were last saved are nearer to what the author wants than the last publish.
  const prefersHeld = held !== undefined && !stores.workspace.remote;
  return { record, map: prefersHeld || !record.release ? held : await loadLastGood(stores, name, record), error: map };
}

/** Damage deep in a source, or a rule that fails at one scale, is found by a publish and not by a load. */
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
  for (let attempt = 1; ; attempt++) {
    try {
      return await loadMap(workspace, name, { derived });
    } catch (error) {
      if (error instanceof InputError) return error;
      if (!(error instanceof VersionConflict) || attempt === ATTEMPTS) throw error;
    }
  }
}
