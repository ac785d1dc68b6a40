import { mapInChunks } from "../../base/chunks.ts";
import { InputError } from "../../base/errors.ts";
import type { LoadedMap } from "../../map/load.ts";
import { hashJson } from "../../map/versions.ts";
import { tileKey, tilesPrefix, type CachedTileAddress } from "../../state/keys.ts";
import { loadRelease } from "../../state/load-release.ts";
import { isSweepPending, readRecord, updateRecord, type MapRecord } from "../../state/record.ts";
import { isFresh } from "../../state/tile-cache.ts";
import { BLOCK_SIDE, splitBlock, tileCount, type Block } from "../blocks.ts";
import { History } from "../diff/change-history.ts";
import { delegate, handIn, openCampaign, spoil } from "../queue/batch.ts";
import type { JobContext, JobOf, Task } from "../queue/job.ts";
import { noteFailures, pressTiles } from "../refresh/render-and-store.ts";
import { computeSeedBlocks } from "./area.ts";
import { isOccupied, readAhead } from "./occupancy.ts";

const PROBES_AT_ONCE = 16;

/** Starts the map file's `seed`. If that was completed for an earlier generation, only where the map has changed since. */
export async function planSeeding(context: JobContext, { map: name }: JobOf<"plan">): Promise<void> {
  const { derived } = context;
  const record = await readRecord(derived, name);
  if (!record.release || isSweepPending(record)) return;
  const map = await loadRelease(context, name, record.release);
  const { seed } = map.file;
  if (!seed) return;
  const isSamePlan = record.seeded?.plan === hashJson(seed) && (await hasTiles(map));
  const since = isSamePlan ? record.seeded?.generation : undefined;
  if (since === record.generation) return;

  let blocks: Block[];
  try {
    blocks = await computeSeedBlocks(map, seed);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return noteFailures(context, name, "seed", [error]);
  }
  const ticket = await openCampaign(derived, name, record.generation);
  const seeding = { id: ticket.campaign, plan: hashJson(seed) };
  await updateRecord(derived, name, (latest) =>
    latest.generation === record.generation ? { ...latest, seeding } : undefined,
  );
  context.report({ plannedTiles: tileCount(blocks) });
  await handOut(context, blocks, { kind: "seed", map: name, ticket, format: "png", scale: 1, since });
  await finishShare(context, name, ticket);
}

async function hasTiles({ derived, name }: LoadedMap): Promise<boolean> {
  for await (const _ of derived.list(tilesPrefix(name))) return true;
  return false;
}

export async function seed(context: JobContext, job: JobOf<"seed">): Promise<void> {
  const { block, ticket, since } = job;
  const record = await readRecord(context.derived, job.map);
  // A later seeding has taken over, and passes over the tiles that this one drew.
  if (!record.release || (ticket && ticket.campaign !== record.seeding?.id)) return;
  const map = await loadRelease(context, job.map, record.release);
  const history = new History(map, record);
  const side = sideOfParts(block);
  const parts = splitBlock(block, side);
  const verdicts = await mapInChunks(parts, PROBES_AT_ONCE, async (part) => {
    if (since !== undefined && !(await history.touches(part, since))) return false;
    // A layer that cannot be planned fails again when it is drawn, which is where that is reported.
    return isOccupied(map, part, context.signal).catch(
      (error: unknown) => error instanceof InputError || Promise.reject(error),
    );
  });
  const wanted = parts.filter((_, index) => verdicts[index]);

  if (side > 1) {
    await handOut(context, wanted, job);
  } else {
    const missing = await missingTiles(map, record, wanted, job);
    if (missing.length > 1 && map.storage.remote) await readAhead(map, block, context.signal).catch(() => undefined);
    const outcome = await pressTiles(context, map, record, missing);
    if (outcome === "outdated") return context.enqueue([job]);
    if (outcome === "failed" && ticket) await spoil(context.derived, job.map, ticket);
  }
  const emptyTiles = tileCount([block]) - tileCount(wanted);
  context.report({ emptyTiles, finishedTiles: side > 1 ? emptyTiles : tileCount([block]) });
  if (ticket) await finishShare(context, job.map, ticket);
}

/** The least power of `BLOCK_SIDE` that cuts a block into about that many parts each way. */
function sideOfParts({ minX, minY, maxX, maxY }: Block): number {
  let side = 1;
  while (side * BLOCK_SIDE <= Math.max(maxX - minX, maxY - minY)) side *= BLOCK_SIDE;
  return side;
}

async function missingTiles(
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

function handOut(context: JobContext, blocks: readonly Block[], parent: Omit<JobOf<"seed">, "block">): Promise<void> {
  if (!parent.ticket) return context.enqueue(blocks.map((block) => ({ ...parent, block })));
  const jobs = blocks.map((block) => (ticket: Task) => ({ ...parent, block, ticket }));
  return delegate(context, parent.map, parent.ticket, jobs);
}

async function finishShare({ derived }: JobContext, map: string, ticket: Task): Promise<void> {
  const standing = await handIn(derived, map, ticket);
  if (standing === "open") return;
  await updateRecord(derived, map, ({ seeding, ...record }) => {
    if (seeding?.id !== ticket.campaign) return undefined;
    return standing === "spoiled"
      ? record
      : { ...record, seeded: { generation: ticket.generation, plan: seeding.plan } };
  });
}
