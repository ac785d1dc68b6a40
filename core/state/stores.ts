import type { Storage } from "../storage/storage.ts";

/** The two places that a service works with. */
export interface Stores {
  /** The user's map files, data and styles. */
  readonly workspace: Storage;
  /** All that is made from the workspace: tiles, outputs, overviews and the state of publishing. */
  readonly derived: Storage;
}
