// A workspace is the folder or bucket of map files, data and styles. This file says which of its files are maps.
import { within } from "../storage/open.ts";
import type { Storage } from "../storage/storage.ts";

const MAP_SUFFIX = /\.(map\.json|fgb)$/;
/** Where a workspace keeps its tiles and overviews, unless it is given a bucket for them. */
export const DERIVED_FOLDER: string = ".tilepress";
/** A file's name is at most 255 bytes, with its extension. */
export const MAX_NAME_LENGTH: number = 240;

/** Whether a name could be that of a map: a file at the workspace's root that is not hidden. */
export function isMapName(name: string): boolean {
  return name.length <= MAX_NAME_LENGTH && /^[^./\\\p{Cc}][^/\\\p{Cc}]*$/u.test(name);
}

/** Returns the name of the map that a file would define, or undefined if the key cannot be that of a map. */
export function mapNameOf(key: string): string | undefined {
  const name = key.replace(MAP_SUFFIX, "");
  return name !== key && isMapName(name) ? name : undefined;
}

/** Returns the default place for all that is made from a workspace. */
export function derivedStorage(workspace: Storage): Storage {
  return within(workspace, DERIVED_FOLDER);
}

/** Returns the names of the maps, sorted. A FlatGeobuf file at the root is a map too. */
export async function listMaps(workspace: Storage): Promise<string[]> {
  const names = new Set<string>();
  for await (const { key } of workspace.list("", { shallow: true })) {
    const name = mapNameOf(key);
    if (name !== undefined) names.add(name);
  }
  return [...names].sort();
}

export async function mapExists(workspace: Storage, name: string): Promise<boolean> {
  if (name.includes("/")) return false;
  const files = await Promise.all([workspace.stat(`${name}.map.json`), workspace.stat(`${name}.fgb`)]);
  return files.some((file) => file !== undefined);
}
