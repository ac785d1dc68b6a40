// Draws a list of tiles and writes them to the tile cache, for both redrawing and seeding. Writes overlap with drawing,
// and the work stops if a newer generation is published.
import { InputError } from "../../base/errors.ts";
import { drawTile } from "../../map/draw-tile.ts";
import type { LoadedMap } from "../../map/load.ts";
import type { CachedTileAddress } from "../../state/keys.ts";
import { readRecord, type MapRecord } from "../../state/record.ts";
import { storeTile } from "../../state/tile-cache.ts";
import { recordFailures } from "../commit/record-failures.ts";
import type { JobContext } from "../queue/job.ts";

const WRITES_IN_FLIGHT = 16;
/** How long the record is trusted between tiles. With a write's time-out, it bounds how late a stale tile is stored. */
const RECORD_MAX_AGE = 5_000;

/** `outdated`: a newer generation was published meanwhile, and some tiles are left. */
export type RenderOutcome = "done" | "failed" | "outdated";

/** A tile that cannot be drawn stays as it is, and the reason is written to the record. */
export async function renderAndStoreTiles(
  context: JobContext,
  map: LoadedMap,
  record: MapRecord,
  addresses: readonly CachedTileAddress[],
): Promise<RenderOutcome> {
  if (addresses.length === 0) return "done";
  const { derived, signal } = context;
  const tileRevision = { revision: map.revision, fullRefreshAt: record.fullRefreshAt };
  const isOutdated = async (): Promise<boolean> =>
    (await readRecord(derived, map.name)).generation !== record.generation;
  const writes: Promise<void>[] = [];
  let checkedAt = -Infinity;
  let failure: InputError | undefined;
  try {
    for (const address of addresses) {
      let bytes: Uint8Array;
      try {
        bytes = await drawTile(map, { ...address, signal });
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        failure ??= error;
        continue;
      }
      await writes.at(-WRITES_IN_FLIGHT);
      if (performance.now() - checkedAt > RECORD_MAX_AGE) {
        checkedAt = performance.now();
        if (await isOutdated()) return "outdated";
      }
      const write = storeTile(derived, map.name, address, tileRevision, bytes).then(() =>
        context.report({ drawnTiles: 1 }),
      );
      // A failure is thrown when the write is awaited, some tiles later. Until then it must not count as unhandled.
      write.catch(() => undefined);
      writes.push(write);
    }
    await Promise.all(writes);
  } finally {
    await Promise.allSettled(writes);
    // The newer generation's sweep may have finished before these tiles were stored.
    if (writes.length > 0 && (await isOutdated())) await context.enqueue([{ kind: "sweep", map: map.name }]);
  }
  if (failure) await recordFailures(context, map.name, "tiles", [failure]);
  return failure ? "failed" : "done";
}
