import { messageOf } from "../../../core/base/errors.ts";
import { findMapsDue } from "../../../core/publish/triggers.ts";
import { listRecordedMaps, readRecord, readRecords, type MapRecord } from "../../../core/state/record.ts";
import type { Stores } from "../../../core/state/stores.ts";
import { openStores, type StoreLocations } from "../../open-stores.ts";
import { Crew } from "./job-queue.ts";

const LOOK_EVERY_MS = 15_000;

/**
 * Does for `serve` what the schedule function does when deployed: publishes a map with snapshots again when its
 * `refresh` is due. Returns the function that stops it.
 */
export function keepSnapshotsFresh(places: StoreLocations, lookEveryMs: number = LOOK_EVERY_MS): () => Promise<void> {
  const stores = openStores(places);
  let crew: Crew | undefined;
  let round: Promise<void> | undefined;
  let isStopped = false;

  async function refresh(): Promise<void> {
    const maps = await snapshotsDue(stores);
    if (maps.length === 0 || isStopped) return;
    const hired = (crew = new Crew(places, 1, { onProgress() {}, onIdle() {} }));
    await hired.run(maps.map((map) => ({ kind: "publish", map }))).finally(() => hired.dismiss());
    for (const map of maps) {
      const { problem } = await readRecord(stores.derived, map);
      if (problem) console.error(`tilepress: ${problem.message}`);
    }
  }
  function look(): void {
    round ??= refresh()
      .catch((error: unknown) => void (isStopped || console.error(`tilepress: ${messageOf(error)}`)))
      .finally(() => (round = crew = undefined));
  }

  // Tiles in a bucket belong to a deployment, which has its own schedule and a CDN to tell.
  const timer = stores.derived.remote ? undefined : setInterval(look, lookEveryMs);
  return async () => {
    isStopped = true;
    clearInterval(timer);
    crew?.stop(new Error("stopped"));
    await round;
  };
}

async function snapshotsDue(stores: Stores): Promise<string[]> {
  const records = await readRecords(stores.derived, await listRecordedMaps(stores.derived));
  const scheduled = [...records].flatMap(([name, record]) => (hasScheduledSnapshot(record) ? [name] : []));
  return scheduled.length === 0 ? [] : (await findMapsDue(stores)).filter((name) => scheduled.includes(name));
}

/** A live table has no digests. */
function hasScheduledSnapshot({ release }: MapRecord): boolean {
  if (release?.refreshEvery === undefined) return false;
  return release.layers.some(({ source, featureHashes }) => source.startsWith("db:") && featureHashes !== undefined);
}
