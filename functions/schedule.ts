import { takeInventory, workspaceHash, type Inventory } from "../core/publish/missing-maps.ts";
import { firstMessage, type Job } from "../core/publish/queue/job.ts";
import { findMapsDue } from "../core/publish/triggers.ts";
import type { MapRecord } from "../core/state/record.ts";
import type { Stores } from "../core/state/stores.ts";
import { deadlineOf, type Clock } from "./aws/deadline.ts";
import { releaseParked, sendJobs } from "./aws/queue.ts";
import { openDeployedStores } from "./aws/settings.ts";
import { logged, type OpenEntry } from "./log.ts";

/** A problem that is younger may be an upload of several files that has not ended yet. */
const BROKEN_AFTER = 10 * 60_000;
/** CloudWatch splits a long line, and then finds no metrics in it. */
const MAX_LOGGED_NAMES = 100;

const MISSING_ADVICE =
  "The maps under `missing` are not in the data bucket, and nothing of them was deleted. Check TILEPRESS_DATA. " +
  "To remove one, upload any file as <map>.map.json and delete it again.";
const BROKEN_ADVICE = "The maps under `broken` have had a fault for 10 minutes or more. The viewer shows its cause.";

/** Runs every few minutes. It sends the parked jobs, has the maps published that are due, and counts those in trouble. */
export async function handler(_event: unknown, lambda: Clock): Promise<void> {
  await logged("schedule", async (entry) => {
    const stores = openDeployedStores();
    const release = async (): Promise<void> => {
      entry.details.released = await releaseParked(stores.derived, deadlineOf(lambda));
    };
    // Each runs to its end, so that the gauges are logged though the parked jobs cannot be sent.
    for (const result of await Promise.allSettled([checkMaps(stores, entry), release()])) {
      if (result.status === "rejected") throw result.reason;
    }
  });
}

async function checkMaps(stores: Stores, entry: OpenEntry): Promise<void> {
  const inventory = await takeInventory(stores);
  noteGauges(entry, inventory);
  const mayRemoveIn = workspaceHash(stores.workspace);
  const due = await findMapsDue(stores, inventory);
  const askedAt = Date.now();
  const jobs = [
    ...due.map((map): Job => ({ kind: "publish", map, askedAt })),
    ...[...inventory.deleted.keys()].map((map): Job => ({ kind: "publish", map, askedAt, mayRemoveIn })),
  ];
  entry.details.maps = jobs.map(({ map }) => map);
  await sendJobs(stores.derived, jobs.map(firstMessage));
}

function noteGauges(entry: OpenEntry, { present, held }: Inventory): void {
  const broken = [...present].filter(([, record]) => isBroken(record)).map(([name]) => name);
  const missing = [...held.keys()];
  Object.assign(entry.counts, { BrokenMaps: broken.length, MissingMaps: missing.length });
  const advice: string[] = [];
  if (missing.length > 0) {
    entry.details.missing = missing.slice(0, MAX_LOGGED_NAMES);
    advice.push(MISSING_ADVICE);
  }
  if (broken.length > 0) {
    entry.details.broken = broken.slice(0, MAX_LOGGED_NAMES);
    advice.push(BROKEN_ADVICE);
  }
  if (advice.length > 0) entry.warning = advice.join(" ");
}

function isBroken({ problem }: MapRecord): boolean {
  return problem !== undefined && Date.now() - (problem.since ?? 0) >= BROKEN_AFTER;
}
