import { messageOf } from "../../../core/base/errors.ts";
import { findMapsDue } from "../../../core/publish/triggers.ts";
import { listRecordedMaps, readRecord, readRecords, type MapRecord } from "../../../core/state/record.ts";
import type { Stores } from "../../../core/state/stores.ts";
import { openStores, type StoreLocations } from "../../open-stores.ts";
import { JobQueue } from "./job-queue.ts";

const CHECK_INTERVAL_MS = 15_000;

/**
 * Does for `serve` what the schedule function does when deployed: publishes a map with snapshots again when its
 * `refresh` is due. Returns the function that stops it.
 */
export function keepSnapshotsFresh(
  locations: StoreLocations,
  intervalMs: number = CHECK_INTERVAL_MS,
): () => Promise<void> {
  const stores = openStores(locations);
  let queue: JobQueue | undefined;
  let round: Promise<void> | undefined;
  let isStopped = false;

  async function refresh(): Promise<void> {
    const maps = await findSnapshotsDue(stores);
    if (maps.length === 0 || isStopped) return;
    const started = (queue = new JobQueue(locations, 1));
    await started.run(maps.map((map) => ({ kind: "publish", map }))).finally(() => started.close());
    for (const map of maps) {
      const { problem } = await readRecord(stores.derived, map);
      if (problem) console.error(`tilepress: ${problem.message}`);
    }
  }
  function startCheck(): void {
    round ??= refresh()
      .catch((error: unknown) => void (isStopped || console.error(`tilepress: ${messageOf(error)}`)))
      .finally(() => (round = queue = undefined));
  }

  // Tiles in a bucket belong to a deployment, which has its own schedule and a CDN to tell.
  const timer = stores.derived.remote ? undefined : setInterval(startCheck, intervalMs);
  return async () => {
    isStopped = true;
    clearInterval(timer);
    queue?.stop(new Error("stopped"));
    await round;
  };
}

async function findSnapshotsDue(stores: Stores): Promise<string[]> {
  const records = await readRecords(stores.derived, await listRecordedMaps(stores.derived));
  const scheduled = [...records].flatMap(([name, record]) => (hasScheduledSnapshot(record) ? [name] : []));
  return scheduled.length === 0 ? [] : (await findMapsDue(stores)).filter((name) => scheduled.includes(name));
}

/** A live table has no digests. */
function hasScheduledSnapshot({ release }: MapRecord): boolean {
  if (release?.refreshEvery === undefined) return false;
  return release.layers.some(({ source, featureHashes }) => source.startsWith("db:") && featureHashes !== undefined);
}
