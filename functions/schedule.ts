// The Lambda handler that runs every five minutes. It queues a publish for each map that is due, sends the parked jobs,
// and logs how many maps are broken or missing, for the alarms.

import type { Stores } from "../core/api/base.ts";
import {
  findMapsDue,
  firstMessage,
  takeInventory,
  workspaceHash,
  type Inventory,
  type Job,
  type MapRecord,
} from "../core/api/queue.ts";
import { deadlineOf, type LambdaContext } from "./aws/deadline.ts";
import { sendJobs, sendParkedJobs } from "./aws/queue.ts";
import { openDeployedStores } from "./aws/settings.ts";
import { logged, type OpenEntry } from "./log.ts";

/** A more recent problem may be only an upload of several files that is still under way. */
const BROKEN_AFTER_MS = 10 * 60_000;
/** CloudWatch splits a long line, and then finds no metrics in it. */
const MAX_LOGGED_NAMES = 100;

const MISSING_ADVICE =
  "The maps under `missing` are not in the data bucket, and nothing of them was deleted. Check TILEPRESS_DATA. " +
  "To remove one, upload any file as <map>.map.json and delete it again.";
const BROKEN_ADVICE = "The maps under `broken` have had a fault for 10 minutes or more. The viewer shows its cause.";

export async function handler(_event: unknown, lambda: LambdaContext): Promise<void> {
  await logged("schedule", async (entry) => {
    const stores = openDeployedStores();
    const sendParked = async (): Promise<void> => {
      entry.details.released = await sendParkedJobs(stores.derived, deadlineOf(lambda));
    };
    // Both run to their end, so that the counts of maps are logged even if the parked jobs cannot be sent.
    for (const result of await Promise.allSettled([checkMaps(stores, entry), sendParked()])) {
      if (result.status === "rejected") throw result.reason;
    }
  });
}

async function checkMaps(stores: Stores, entry: OpenEntry): Promise<void> {
  const inventory = await takeInventory(stores);
  recordMapCounts(entry, inventory);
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

function recordMapCounts(entry: OpenEntry, { present, held }: Inventory): void {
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
  return problem !== undefined && Date.now() - (problem.since ?? 0) >= BROKEN_AFTER_MS;
}
