// Decides whether a published map that is missing from the workspace was deleted. A wrong setting, an unmounted folder
// and a half-copied bucket all look like a deletion, so a map is removed only on evidence. Otherwise it is "held": its
// tiles and state are left alone. docs/publishing.md lists what counts as evidence.
import { mapInChunks } from "../base/chunks.ts";
import { hashJson } from "../base/hash-json.ts";
import { DERIVED_FOLDER, listMaps, mapExists, mapNameOf } from "../map/workspace.ts";
import { dependenciesOf, listRecordedMaps, readRecord, readRecords, type MapRecord } from "../state/record.ts";
import type { Stores } from "../state/stores.ts";
import type { Storage } from "../storage/storage.ts";

const MAPS_AT_ONCE = 8;
/** A limit is needed because a map may use thousands of icons, and every run of the schedule checks a held map. */
const FILES_COMPARED = 16;

/** Every map that is in the workspace or has a record, in one of three groups, each in order of name. */
export interface Inventory {
  readonly present: ReadonlyMap<string, MapRecord>;
  /** Missing, with evidence that they were deleted. */
  readonly deleted: ReadonlyMap<string, MapRecord>;
  /** Missing, without such evidence. */
  readonly held: ReadonlyMap<string, MapRecord>;
}

/** Identifies a workspace in records and jobs, without showing where it is. */
export function workspaceHash({ location }: Storage): string {
  return hashJson(location);
}

/** Returns the record, updated to say that a publish has just found the map in this workspace. */
export function withWorkspace(workspace: Storage, record: MapRecord): MapRecord {
  return { ...record, workspace: workspaceHash(workspace), isRemoving: undefined };
}

/** Whether a map was last seen in this workspace. A `.tilepress` folder belongs to the workspace that contains it. */
export function isFromWorkspace({ workspace, derived }: Stores, record: MapRecord): boolean {
  const isInside = derived.location === `${workspace.location}/${DERIVED_FOLDER}`;
  return isInside || record.workspace === workspaceHash(workspace);
}

export async function isMissing(stores: Stores, name: string, record: MapRecord): Promise<boolean> {
  return !(await mapExists(stores.workspace, name)) || isMapFileMissing(stores, name, record);
}

/**
 * In another workspace, `town.fgb` may be a source that was copied before `town.map.json`. Publishing it as a map of
 * its own would delete the real map's outputs.
 */
async function isMapFileMissing(stores: Stores, name: string, record: MapRecord): Promise<boolean> {
  if (!hasMapFile(name, record) || isFromWorkspace(stores, record)) return false;
  return (await stores.workspace.stat(`${name}.map.json`)) === undefined;
}

function hasMapFile(name: string, record: MapRecord): boolean {
  return Boolean(dependenciesOf(record).get(`${name}.map.json`));
}

/** Returns the maps that these files define. If such a map is missing after an event for its file, it was deleted. */
export async function findMapsDefinedBy({ derived }: Stores, keys: readonly string[]): Promise<string[]> {
  const names = await mapInChunks(keys, MAPS_AT_ONCE, async (key) => {
    const name = mapNameOf(key);
    if (name === undefined) return [];
    return key === `${name}.map.json` || !hasMapFile(name, await readRecord(derived, name)) ? [name] : [];
  });
  return names.flat();
}

export async function takeInventory(stores: Stores): Promise<Inventory> {
  const [listed, recorded] = await Promise.all([listMaps(stores.workspace), listRecordedMaps(stores.derived)]);
  const records = [...(await readRecords(stores.derived, [...new Set([...listed, ...recorded])].sort()))];
  const listedNames = new Set(listed);
  const listedRecords = records.filter(([name]) => listedNames.has(name)).map(([, record]) => record);
  const groups = await mapInChunks(records, MAPS_AT_ONCE, async ([name, record]): Promise<keyof Inventory> => {
    if (listedNames.has(name) && !(await isMapFileMissing(stores, name, record))) return "present";
    return (await wasDeleted(stores, record, listedRecords)) ? "deleted" : "held";
  });
  const group = (wanted: keyof Inventory): Map<string, MapRecord> =>
    new Map(records.filter((_, index) => groups[index] === wanted));
  return { present: group("present"), deleted: group("deleted"), held: group("held") };
}

/** A missing map was deleted if this is the workspace that it was last seen in, and the workspace was not emptied. */
async function wasDeleted(stores: Stores, record: MapRecord, listed: readonly MapRecord[]): Promise<boolean> {
  const { workspace } = stores;
  if (isFromWorkspace(stores, record)) {
    return record.isRemoving === true || listed.length > 0 || hasUnchangedFile(workspace, record);
  }
  if (record.workspace !== undefined) return false;
  // The record names no workspace. Look for an unchanged file of this map, or of another map whose record names none.
  for (const other of [record, ...listed.filter((each) => each.workspace === undefined)]) {
    if (await hasUnchangedFile(workspace, other)) return true;
  }
  return false;
}

/** A copy in another bucket has the ETag of its original, so the file must also be older than the record. */
async function hasUnchangedFile(workspace: Storage, record: MapRecord): Promise<boolean> {
  const files = [...dependenciesOf(record)].filter(([, version]) => version);
  for (const [key, version] of files.slice(0, FILES_COMPARED)) {
    const file = await workspace.stat(key);
    if (file?.version === version && file.modified <= record.checkedAt) return true;
  }
  return false;
}
