// Does for `serve` what the schedule function does in a deployment: publishes a map again when its database snapshots
// are due for a refresh.

import { messageOf, type Stores } from "../../../core/api/base.ts";
import { findMapsDue, listRecordedMaps, readRecord, readRecords, type MapRecord } from "../../../core/api/queue.ts";
import { openStores, type StoreLocations } from "../../open-stores.ts";
import { printable } from "../terminal.ts";
import { JobQueue } from "./job-queue.ts";

const CHECK_INTERVAL_MS = 15_000;

/** Returns a function that stops the refreshing. */
export function keepSnapshotsFresh(
  locations: StoreLocations,
  intervalMs: number = CHECK_INTERVAL_MS,
): () => Promise<void> {
  const stores = openStores(locations);
  let queue: JobQueue | undefined;
  let currentCheck: Promise<void> | undefined;
  let isStopped = false;

  async function refresh(): Promise<void> {
    const maps = await findSnapshotsDue(stores);
    if (maps.length === 0 || isStopped) return;
    const started = (queue = new JobQueue(locations, 1));
    await started.run(maps.map((map) => ({ kind: "publish", map }))).finally(() => started.close());
    for (const map of maps) {
      const { problem } = await readRecord(stores.derived, map);
      if (problem) console.error(printable(`tilepress: ${problem.message}`));
    }
  }
  function startCheck(): void {
    currentCheck ??= refresh()
      .catch((error: unknown) => void (isStopped || console.error(printable(`tilepress: ${messageOf(error)}`))))
      .finally(() => (currentCheck = queue = undefined));
  }

  // Tiles in a bucket belong to a deployment, which has its own schedule and must also invalidate its CDN.
  const timer = stores.derived.remote ? undefined : setInterval(startCheck, intervalMs);
  return async () => {
    isStopped = true;
    clearInterval(timer);
    queue?.stop(new Error("stopped"));
    await currentCheck;
  };
}

async function findSnapshotsDue(stores: Stores): Promise<string[]> {
  const records = await readRecords(stores.derived, await listRecordedMaps(stores.derived));
  const scheduled = [...records].flatMap(([name, record]) => (hasScheduledSnapshot(record) ? [name] : []));
  return scheduled.length === 0 ? [] : (await findMapsDue(stores)).filter((name) => scheduled.includes(name));
}

/** A snapshot is told from a live table by its feature hashes, which a live table does not have. */
function hasScheduledSnapshot({ release }: MapRecord): boolean {
  if (release?.refreshEvery === undefined) return false;
  return release.layers.some(({ source, featureHashes }) => source.startsWith("db:") && featureHashes !== undefined);
}
