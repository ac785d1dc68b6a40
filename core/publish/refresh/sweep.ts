// The `sweep` and `recheck` jobs list a map's cached tiles, find those that the release might draw differently, and
// queue `redraw` jobs for them. A sweep and its redraws form one batch.
import { chunksOf, mapInChunks, streamInChunks } from "../../base/chunks.ts";
import { parseTileKey, tileKey, tilesPrefix, type CachedTileAddress } from "../../state/keys.ts";
import { loadRelease } from "../../state/load-release.ts";
import { isSweepPending, readRecord, type MapRecord } from "../../state/record.ts";
import { generationOf, promoteTile, wasSwept } from "../../state/tile-cache.ts";
import type { ObjectEntry, ObjectInfo } from "../../storage/storage.ts";
import { BLOCK_SIDE, blockAround } from "../blocks.ts";
import { ChangeHistory } from "../diff/change-history.ts";
import { enqueueTasks, startBatch } from "../queue/batch.ts";
import type { Job, JobContext, JobOf, Task } from "../queue/job.ts";
import { finishSweepTask } from "./finish-sweep.ts";

/** A listing returns tiles column by column. Many are gathered and sorted, so that a job gets neighbouring tiles. */
const KEYS_AT_ONCE = 10_000;
const STATS_AT_ONCE = 64;
const TILES_PER_JOB = BLOCK_SIDE ** 2;

interface CachedTile {
  readonly entry: ObjectEntry;
  readonly address: CachedTileAddress;
}

export async function sweep(context: JobContext, job: JobOf<"sweep" | "recheck">): Promise<void> {
  const { derived } = context;
  const name = job.map;
  const record = await readRecord(derived, name);
  if (!record.release) {
    // The map was removed, and only a publish can delete a tile that was stored afterwards.
    if (job.kind === "recheck") await context.enqueue([{ kind: "publish", map: name, mayRemoveIn: job.mayRemoveIn }]);
    return;
  }
  const map = await loadRelease(context, name, record.release);
  const history = new ChangeHistory(map, record);
  const resumed = job.kind === "sweep" && job.task ? job : undefined;
  const tileRevision = { revision: map.revision, fullRefreshAt: record.fullRefreshAt };
  const task = resumed?.task ?? {
    ...(await startBatch(derived, name, record.generation)),
    isRecheck: job.kind === "recheck",
  };

  // Before a map's first sweep, the CDN may hold tiles of any revision.
  let isCdnCurrent = resumed ? resumed.isCdnCurrent === true : record.swept.generation > 0;
  const after = resumed?.after;
  for await (const entries of streamInChunks(derived.list(tilesPrefix(name), { after }), KEYS_AT_ONCE)) {
    const tiles = entries.flatMap((entry) => {
      const address = parseTileKey(name, entry.key);
      return address && blockAround(map, address, 1) ? [{ entry, address }] : [];
    });
    const staleFlags = await mapInChunks(tiles, STATS_AT_ONCE, async (tile) => {
      const { isStale, stored } = await checkTile(context, record, history, tile);
      if (stored && !isStale) await promoteTile(derived, name, tile.address, stored, tileRevision);
      return isStale;
    });
    const stale = tiles.filter((_, index) => staleFlags[index]).map(({ address }) => address);
    await enqueueTasks(context, name, task, redrawJobs(name, stale));

    // The other entries belong to a grid that the map no longer has.
    const known = new Set(tiles.map(({ entry }) => entry));
    const orphans = entries.filter((entry) => !known.has(entry)).map(({ key }) => key);
    await derived.delete(orphans);
    context.report({
      keptTiles: tiles.length - stale.length,
      plannedTiles: stale.length,
      removedTiles: orphans.length,
    });

    isCdnCurrent &&= stale.length + orphans.length === 0 && !(await isAnyTouched(record, history, tiles));

    if (context.signal.aborted) {
      // The next job takes over this task and `isCdnCurrent`, so the batch stays open until the listing is complete.
      const last = entries[entries.length - 1].key;
      return context.enqueue([{ kind: "sweep", map: name, task, after: last, isCdnCurrent }]);
    }
  }
  await finishSweepTask(context, name, task, { isCdnCurrent });
}

/** A tile's metadata is read, and returned as `stored`, only if the last sweep may not have seen the tile. */
async function checkTile(
  { derived }: JobContext,
  record: MapRecord,
  history: ChangeHistory,
  { entry, address }: CachedTile,
): Promise<{ isStale: boolean; stored?: ObjectInfo }> {
  if (wasSwept(entry, record)) return { isStale: await history.touchesTile(address, record.swept.generation) };
  const stored = await derived.stat(entry.key);
  if (!stored) return { isStale: false };
  const generation = generationOf(stored, record);
  return { isStale: generation === undefined || (await history.touchesTile(address, generation)), stored };
}

/** A request may already have redrawn a changed tile in the cache, while the CDN still holds the old one. */
async function isAnyTouched(record: MapRecord, history: ChangeHistory, tiles: readonly CachedTile[]): Promise<boolean> {
  if (!isSweepPending(record)) return false;
  for (const { entry, address } of tiles) {
    if (!wasSwept(entry, record) && (await history.touchesTile(address, record.swept.generation))) return true;
  }
  return false;
}

function redrawJobs(map: string, addresses: readonly CachedTileAddress[]): ((task: Task) => Job)[] {
  const block = (position: number): number => Math.floor(position / BLOCK_SIDE);
  const sorted = addresses.toSorted((a, b) => a.z - b.z || block(a.x) - block(b.x) || a.y - b.y);
  const keys = sorted.map((address) => tileKey(map, address));
  return chunksOf(keys, TILES_PER_JOB).map((group) => (task) => ({ kind: "redraw", map, task, keys: group }));
}
