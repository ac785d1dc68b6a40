import type { Storage } from "../storage/storage.ts";

/** A workspace, and where all that is made from it is kept. */
export interface Stores {
  readonly workspace: Storage;
  readonly derived: Storage;
}
