// The Lambda handler for the data bucket's events. It queues a publish for each map that uses the changed files.

import type { S3Event, S3EventRecord } from "aws-lambda";
import { findMapsDefinedBy, findMapsUsing, firstMessage, workspaceHash } from "../core/api/queue.ts";
import { sendJobs } from "./aws/queue.ts";
import { openDeployedStores, setting } from "./aws/settings.ts";
import { logged } from "./log.ts";

/** S3's test event has no records. */
export async function handler(event: Partial<S3Event>): Promise<void> {
  await logged("upload", async (entry) => {
    const stores = openDeployedStores();
    const records = event.Records ?? [];
    const keys = keysOf(records);
    // A bucket that a deploy has replaced may still send events. Those must not cause a map to be removed.
    const ownKeys = keysOf(
      records.filter(({ s3 }) => `${stores.workspace.location}/`.startsWith(`s3://${s3.bucket?.name}/`)),
    );
    const [maps, removable] = await Promise.all([findMapsUsing(stores, keys), findMapsDefinedBy(stores, ownKeys)]);
    Object.assign(entry.details, { keys, maps });
    await sendJobs(
      stores.derived,
      maps.map((map) => {
        const mayRemoveIn = removable.includes(map) ? workspaceHash(stores.workspace) : undefined;
        return firstMessage({ kind: "publish", map, askedAt: Date.now(), mayRemoveIn });
      }),
    );
  });
}

function keysOf(records: readonly S3EventRecord[]): string[] {
  return records.flatMap(({ s3 }) => keyInWorkspace(s3.object.key) ?? []);
}

/**
 * Returns undefined for a key outside the workspace's folder. Events encode a key as a form does, with + for a space.
 */
function keyInWorkspace(encoded: string): string | undefined {
  const key = decodeURIComponent(encoded.replaceAll("+", " "));
  const folder = setting("TILEPRESS_DATA")
    .replace(/^s3:\/\/[^/]+\/*/i, "")
    .replace(/\/$/, "");
  const prefix = folder === "" ? "" : `${folder}/`;
  return key.startsWith(prefix) ? key.slice(prefix.length) : undefined;
}
