// After a commit, deletes the stored files that the new record no longer refers to.
import { releasePrefix } from "../../state/keys.ts";
import type { MapRecord } from "../../state/record.ts";
import type { Storage } from "../../storage/storage.ts";
import { deleteUnusedCopies } from "../prepare/sources.ts";
import { deleteOldTasks } from "../queue/batch.ts";
export async function deleteUnusedFiles(
  derived: Storage,
  name: string,
  before: MapRecord,
  after: MapRecord,
): Promise<void> {
  const referenced = referencedFiles(after);
  const unused: string[] = [];
  for await (const { key } of derived.list(releasePrefix(name))) if (!referenced.has(key)) unused.push(key);
  await derived.delete(unused);
  const unread = (before.release?.prepared ?? []).filter((key) => !after.release?.prepared.includes(key));
  await deleteUnusedCopies(derived, unread);
  await deleteOldTasks(derived, name);
}

/** Returns the keys under `releasePrefix` that a record refers to. */
function referencedFiles({ release, changes }: MapRecord): Set<string> {
  const keys = [
    release?.buffers,
    ...Object.values(release?.copies ?? {}),
    ...(release?.layers ?? []).map(({ featureHashes }) => featureHashes),
    ...changes.flatMap(({ boxes = [], buffers }) => [...boxes, ...buffers]),
  ];
  return new Set(keys.filter((key) => typeof key === "string"));
}
