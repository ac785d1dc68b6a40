// Seeding draws tiles ahead of requests. The `plan` job covers the map file's `seed` with blocks. A `seed` job splits a
// large block into more jobs, or draws a small one. Parts that are empty or unchanged are skipped.
import { mapInChunks } from "../../base/chunks.ts";
import { InputError } from "../../base/errors.ts";
import { hashJson } from "../../base/hash-json.ts";
import type { LoadedMap } from "../../map/load.ts";
import { tileKey, tilesPrefix, type CachedTileAddress } from "../../state/keys.ts";
import { loadRelease } from "../../state/load-release.ts";
import { isSweepPending, readRecord, updateRecord, type MapRecord } from "../../state/record.ts";
import { isFresh } from "../../state/tile-cache.ts";
import { BLOCK_SIDE, splitBlock, tileCount, type Block } from "../blocks.ts";
import { recordFailures } from "../commit/record-failures.ts";
import { ChangeHistory } from "../diff/change-history.ts";
import { enqueueTasks, finishTask, markBatchFailed, startBatch } from "../queue/batch.ts";
import type { JobContext, JobOf, Task } from "../queue/job.ts";
import { renderAndStoreTiles } from "../refresh/render-and-store.ts";
import { computeSeedBlocks } from "./area.ts";
import { isOccupied, readAhead } from "./occupancy.ts";

const PROBES_AT_ONCE = 16;

/** If the same `seed` was completed for an earlier generation, only the places that changed since are seeded. */
export async function planSeeding(context: JobContext, { map: name }: JobOf<"plan">): Promise<void> {
  const { derived } = context;
  const record = await readRecord(derived, name);
  if (!record.release || isSweepPending(record)) return;
  const map = await loadRelease(context, name, record.release);
  const { seed } = map.file;
  if (!seed) return;
  const isSameSeed = record.seeded?.seedHash === hashJson(seed) && (await hasTiles(map));
  const since = isSameSeed ? record.seeded?.generation : undefined;
  if (since === record.generation) return;

  let blocks: Block[];
  try {
    blocks = await computeSeedBlocks(map, seed);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return recordFailures(context, name, "seed", [error]);
  }
  const task = await startBatch(derived, name, record.generation);
  const seeding = { id: task.batch, seedHash: hashJson(seed) };
  await updateRecord(derived, name, (latest) =>
    latest.generation === record.generation ? { ...latest, seeding } : undefined,
  );
  context.report({ plannedTiles: tileCount(blocks) });
  await enqueueBlocks(context, blocks, { kind: "seed", map: name, task, format: "png", scale: 1, since });
  await finishSeedTask(context, name, task);
}

async function hasTiles({ derived, name }: LoadedMap): Promise<boolean> {
  for await (const _ of derived.list(tilesPrefix(name))) return true;
  return false;
}

export async function seed(context: JobContext, job: JobOf<"seed">): Promise<void> {
  const { block, task, since } = job;
  const record = await readRecord(context.derived, job.map);
  // A later seeding has taken over, and it skips the tiles that this one drew.
  if (!record.release || (task && task.batch !== record.seeding?.id)) return;
  const map = await loadRelease(context, job.map, record.release);
  const history = new ChangeHistory(map, record);
  const side = sideOfParts(block);
  const parts = splitBlock(block, side);
  const wantedFlags = await mapInChunks(parts, PROBES_AT_ONCE, async (part) => {
    if (since !== undefined && !(await history.touches(part, since))) return false;
    // A layer that cannot be planned counts as occupied. It fails again when it is drawn, and is reported then.
    return isOccupied(map, part, context.signal).catch(
      (error: unknown) => error instanceof InputError || Promise.reject(error),
    );
  });
  const wanted = parts.filter((_, index) => wantedFlags[index]);

  if (side > 1) {
    await enqueueBlocks(context, wanted, job);
  } else {
    const missing = await findMissingTiles(map, record, wanted, job);
    if (missing.length > 1 && map.storage.remote) await readAhead(map, block, context.signal).catch(() => undefined);
    const outcome = await renderAndStoreTiles(context, map, record, missing);
    if (outcome === "outdated") return context.enqueue([job]);
    if (outcome === "failed" && task) await markBatchFailed(context.derived, job.map, task);
  }
  const emptyTiles = tileCount([block]) - tileCount(wanted);
  context.report({ emptyTiles, finishedTiles: side > 1 ? emptyTiles : tileCount([block]) });
  if (task) await finishSeedTask(context, job.map, task);
}

/** Returns the smallest power of `BLOCK_SIDE` that splits a block into about `BLOCK_SIDE` parts each way, or fewer. */
function sideOfParts({ minX, minY, maxX, maxY }: Block): number {
  let side = 1;
  while (side * BLOCK_SIDE <= Math.max(maxX - minX, maxY - minY)) side *= BLOCK_SIDE;
  return side;
}

async function findMissingTiles(
  map: LoadedMap,
  record: MapRecord,
  tiles: readonly Block[],
  { format, scale }: JobOf<"seed">,
): Promise<CachedTileAddress[]> {
  const addresses = tiles.map(({ z, minX, minY, grid }): CachedTileAddress => ({
    z,
    x: minX,
    y: minY,
    grid,
    format,
    scale,
  }));
  const cached = await Promise.all(addresses.map((address) => map.derived.stat(tileKey(map.name, address))));
  return addresses.filter((_, index) => !(cached[index] && isFresh(cached[index], map.revision, record)));
}

function enqueueBlocks(
  context: JobContext,
  blocks: readonly Block[],
  parent: Omit<JobOf<"seed">, "block">,
): Promise<void> {
  if (!parent.task) return context.enqueue(blocks.map((block) => ({ ...parent, block })));
  const jobs = blocks.map((block) => (task: Task) => ({ ...parent, block, task }));
  return enqueueTasks(context, parent.map, parent.task, jobs);
}

async function finishSeedTask({ derived }: JobContext, map: string, task: Task): Promise<void> {
  const batchState = await finishTask(derived, map, task);
  if (batchState === "open") return;
  await updateRecord(derived, map, ({ seeding, ...record }) => {
    if (seeding?.id !== task.batch) return undefined;
    return batchState === "failed"
      ? record
      : { ...record, seeded: { generation: task.generation, seedHash: seeding.seedHash } };
  });
}
