import { isSweepPending, updateRecord, type MapRecord } from "../../state/record.ts";
import { finishTask } from "../queue/batch.ts";
import type { JobContext, Task } from "../queue/job.ts";

/** Longer than the tile function's time-out and that of a write together. */
export const RECHECK_SECONDS: number = 90;

/** Hands in a task of a sweep. After the last one come the CDN, unless it is current, the seeding and one more look. */
export async function finishSweepTask(
  context: JobContext,
  map: string,
  task: Task,
  { isCdnCurrent = false }: { readonly isCdnCurrent?: boolean } = {},
): Promise<void> {
  const batchState = await finishTask(context.derived, map, task);
  if (batchState === "open") return;
  // This comes first: once the record has caught up, a job that is run again finds no reason to invalidate.
  if (!isCdnCurrent) await context.enqueue([{ kind: "invalidate", map, reference: task.batch }]);
  const isLater = ({ swept }: MapRecord): boolean => (task.generation - swept.generation || task.began - swept.at) > 0;
  const record = await updateRecord(context.derived, map, (latest) => {
    // A record with an earlier generation is that of a map that was deleted and made again.
    if (batchState === "failed" || latest.generation < task.generation || !isLater(latest)) return undefined;
    return { ...latest, swept: { generation: task.generation, at: task.began } };
  });
  if (!record.release || task.isRecheck) return;
  if (!isSweepPending(record)) await context.enqueue([{ kind: "plan", map }]);
  await context.enqueue([{ kind: "recheck", map }], RECHECK_SECONDS);
}
