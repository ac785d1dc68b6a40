// The `redraw` job draws stale tiles from the latest release and replaces them in place, so no tile is ever missing.
import { parseTileKey } from "../../state/keys.ts";
import { loadRelease } from "../../state/load-release.ts";
import { readRecord } from "../../state/record.ts";
import { generationOf } from "../../state/tile-cache.ts";
import { markBatchFailed } from "../queue/batch.ts";
import type { JobContext, JobOf } from "../queue/job.ts";
import { finishSweepTask } from "./finish-sweep.ts";
import { renderAndStoreTiles } from "./render-and-store.ts";

export async function redraw(context: JobContext, job: JobOf<"redraw">): Promise<void> {
  const { derived } = context;
  const record = await readRecord(derived, job.map);
  if (!record.release) return;
  const map = await loadRelease(context, job.map, record.release);
  const tiles = await Promise.all(job.keys.map((key) => derived.stat(key)));
  const stale = tiles.flatMap((tile) =>
    tile && generationOf(tile, record) !== record.generation ? (parseTileKey(job.map, tile.key) ?? []) : [],
  );
  const outcome = await renderAndStoreTiles(context, map, record, stale);
  if (outcome === "outdated") return context.enqueue([job]);
  if (outcome === "failed") await markBatchFailed(derived, job.map, job.task);
  context.report({ finishedTiles: tiles.length, keptTiles: tiles.length - stale.length });
  await finishSweepTask(context, job.map, job.task);
}
