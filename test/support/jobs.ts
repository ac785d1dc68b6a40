import { derivedStorage } from "../../core/map/workspace.ts";
import { firstMessage } from "../../core/publish/queue/job.ts";
import { runJob } from "../../core/publish/queue/run-job.ts";
import { openStorage } from "../../core/storage/open.ts";
import { bytesOf } from "./content.ts";
import { scratchFolder } from "./scratch.ts";

/** A workspace in a temporary folder. `put` writes text, bytes or an object as JSON into it. */
export function folderStores(files) {
  const workspace = openStorage(scratchFolder(files));
  async function put(changed) {
    for (const [key, content] of Object.entries(changed)) await workspace.write(key, bytesOf(content));
  }
  return { workspace, derived: derivedStorage(workspace), put };
}

/** A host for jobs in this thread. What they send is added to `queue`, and what they report to `totals`. */
export function hostFor({ workspace, derived }, queue, totals = {}) {
  return {
    workspace,
    derived,
    signal: new AbortController().signal,
    send: async (messages) => void queue.push(...messages),
    report(progress) {
      for (const [name, count] of Object.entries(progress)) {
        if (typeof count === "number") totals[name] = (totals[name] ?? 0) + count;
      }
    },
  };
}

/** Publishes a map to the end, as a terminal does. Resolves to the sums of what the jobs reported. */
export async function publish(stores, map, options = {}) {
  const totals = { changedFeatures: 0, drawnTiles: 0, keptTiles: 0, removedTiles: 0 };
  const queue = [firstMessage({ kind: "publish", map, ...options })];
  for (const message of queue) {
    if (message.job.kind !== "recheck") await runJob(hostFor(stores, queue, totals), message);
  }
  return totals;
}
