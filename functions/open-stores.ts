import { derivedStorage } from "../core/map/workspace.ts";
import type { Stores } from "../core/state/stores.ts";
import { openStorage } from "../core/storage/open.ts";

/** Where jobs work, in a form that can be handed to a thread. */
export interface StoreLocations {
  readonly workspace: string;
  /** Absent: `.tilepress` in the workspace. */
  readonly tiles?: string | undefined;
  readonly distribution?: string | undefined;
}

export function openStores(places: StoreLocations): Stores {
  const workspace = openStorage(places.workspace);
  return { workspace, derived: places.tiles === undefined ? derivedStorage(workspace) : openStorage(places.tiles) };
}

export function noMapIn(workspace: string): string {
  return `found no map in ${workspace}: give a folder or bucket with a .map.json or .fgb file at its root`;
}
