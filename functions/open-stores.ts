import { derivedStorage, openStorage, type Stores } from "../core/api/base.ts";

/** The folders or `s3://` URLs that a command was given. Unlike `Stores`, they can be passed to a thread. */
export interface StoreLocations {
  readonly workspace: string;
  /** Default: `.tilepress` in the workspace. */
  readonly tiles?: string | undefined;
}

export function openStores(locations: StoreLocations): Stores {
  const workspace = openStorage(locations.workspace);
  const derived = locations.tiles === undefined ? derivedStorage(workspace) : openStorage(locations.tiles);
  return { workspace, derived };
}
