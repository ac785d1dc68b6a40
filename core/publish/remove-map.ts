// Deletes all that was made from a map. The record is blanked first, which stops the map's other jobs. It is deleted
// last, so that the schedule finds and finishes a removal that was interrupted.
import { randomUUID } from "node:crypto";
import { streamInChunks } from "../base/chunks.ts";
import { overviewFolder } from "../map/overview-manifest.ts";
import { recordKey, statePrefix, tilesPrefix } from "../state/keys.ts";
import { BLANK_RECORD, readRecord, updateRecord } from "../state/record.ts";
import { workspaceHash } from "./missing-maps.ts";
import { removeOutputs } from "./outputs/remove.ts";
import { deleteUnusedCopies } from "./prepare/sources.ts";
import type { JobContext } from "./queue/job.ts";
import { RECHECK_SECONDS } from "./refresh/finish-sweep.ts";

const KEYS_AT_ONCE = 1000;

export async function removeMap(context: JobContext, name: string): Promise<void> {
  const { derived } = context;
  const workspace = workspaceHash(context.workspace);
  const { release } = await readRecord(derived, name);
  if (release) await updateRecord(derived, name, () => ({ ...BLANK_RECORD, workspace, isRemoving: true }));
  await deleteUnusedCopies(derived, release?.prepared ?? []);

  let removedAny = release !== undefined;
  await removeOutputs(derived, name);
  for (const prefix of [tilesPrefix(name), overviewFolder(name), statePrefix(name)]) {
    for await (const entries of streamInChunks(derived.list(prefix), KEYS_AT_ONCE)) {
      context.signal.throwIfAborted();
      await derived.delete(entries.map(({ key }) => key));
      if (prefix === tilesPrefix(name)) context.report({ removedTiles: entries.length });
      removedAny = true;
    }
  }
  if (removedAny || (await derived.stat(recordKey(name)))) {
    await context.enqueue([{ kind: "invalidate", map: name, reference: randomUUID() }]);
    await context.enqueue([{ kind: "recheck", map: name, mayRemoveIn: workspace }], RECHECK_SECONDS);
  }
  await derived.delete([recordKey(name)]);
}
