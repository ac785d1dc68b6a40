// Finds the maps that need a publish: after an upload, and on each run of the schedule.
import { mapInChunks } from "../base/chunks.ts";
import { areUnchanged } from "../map/freshness.ts";
import { RENDERER_VERSION } from "../map/versions.ts";
import { DERIVED_FOLDER, mapNameOf } from "../map/workspace.ts";
import { isGraphicFile } from "../render/symbols/graphics/list.ts";
import { FONT_FOLDER } from "../render/text/fonts.ts";
import { dependenciesOf, isSweepPending, listRecordedMaps, readRecords, type MapRecord } from "../state/record.ts";
import type { Stores } from "../state/stores.ts";
import { isFromWorkspace, takeInventory, type Inventory } from "./missing-maps.ts";

const HOUR = 3_600_000;
/** Half the time between two runs of the schedule, so that a refresh happens at the run nearest to when it is due. */
const REFRESH_TOLERANCE = 150_000;
/** A sweep that has not ended by then may have lost a job. A new sweep skips the tiles that are done. */
export const SWEEP_TIMEOUT: number = HOUR;
/** When to restart an unfinished seeding, and when to retry a map that failed, in case a database was down. */
const RETRY_AFTER = 6 * HOUR;
const MAPS_AT_ONCE = 8;

/** Returns the maps that a change to these files may affect, including any that the files create or delete. */
export async function findMapsUsing({ derived }: Stores, changed: readonly string[]): Promise<string[]> {
  // `tilepress publish` on the data bucket writes thousands of derived files there.
  const keys = changed.filter((key) => !key.startsWith(`${DERIVED_FOLDER}/`));
  if (keys.length === 0) return [];
  const names = new Set(keys.flatMap((key) => mapNameOf(key) ?? []));
  for (const [name, record] of await readRecords(derived, await listRecordedMaps(derived))) {
    const files = dependenciesOf(record);
    // The data may name a graphic that was not there before.
    const mayGainGraphic = keys.some(isGraphicFile) && [...files.keys()].some(isGraphicFile);
    if (mayGainGraphic || keys.some((key) => key.startsWith(FONT_FOLDER) || files.has(key))) names.add(name);
  }
  return [...names].sort();
}

/**
 * Returns the maps that need a publish although no event says so: for a refresh, after a lost event or job, for a new
 * `RENDERER_VERSION`, or to record that they are in this workspace.
 */
export async function findMapsDue(stores: Stores, inventory?: Inventory): Promise<string[]> {
  const records = [...(inventory ?? (await takeInventory(stores))).present];
  const dueFlags = await mapInChunks(
    records,
    MAPS_AT_ONCE,
    async ([, record]) =>
      isDue(record) ||
      !isFromWorkspace(stores, record) ||
      !(await areUnchanged(stores.workspace, dependenciesOf(record))),
  );
  return records.filter((_, index) => dueFlags[index]).map(([name]) => name);
}

function isDue(record: MapRecord): boolean {
  const { release, problem, seeding } = record;
  const idle = Date.now() - record.checkedAt;
  if (release?.refreshEvery !== undefined && isRefreshDue(record, release.refreshEvery)) {
    // A failed refresh is not retried at every run, since it may read a whole source each time.
    if (!problem || idle > Math.min(release.refreshEvery, HOUR) - REFRESH_TOLERANCE) return true;
  }
  if (problem) return idle > RETRY_AFTER;
  if (release?.renderer !== RENDERER_VERSION) return true;
  if (isSweepPending(record)) return idle > (record.failures.tiles ? RETRY_AFTER : SWEEP_TIMEOUT);
  return seeding !== undefined && idle > RETRY_AFTER;
}

/** A refresh waits for the previous one to end, so that a short interval cannot pile up work. */
export function isRefreshDue(record: MapRecord, interval: number): boolean {
  const isBusy = isSweepPending(record) && !record.failures.tiles && Date.now() - record.publishedAt < SWEEP_TIMEOUT;
  const age = Date.now() - record.refreshedAt;
  return record.release !== undefined && !isBusy && age >= interval - Math.min(REFRESH_TOLERANCE, interval / 2);
}
