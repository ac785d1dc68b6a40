// Finishes one task of a sweep. The last task invalidates the CDN if needed, marks the record as swept, starts the
// seeding, and schedules a recheck for the tiles that were still being drawn during the sweep.
import { isSweepPending, updateRecord, type MapRecord } from "../../state/record.ts";
import { finishTask } from "../queue/batch.ts";
import type { JobContext, Task } from "../queue/job.ts";

/** The delay before a recheck. It is longer than the time-outs of the tile function and of a write together. */
export const RECHECK_SECONDS: number = 90;

export async function finishSweepTask(
  context: JobContext,
  map: string,
  task: Task,
  { isCdnCurrent = false }: { readonly isCdnCurrent?: boolean } = {},
): Promise<void> {
  const batchState = await finishTask(context.derived, map, task);
  if (batchState === "open") return;
  // Invalidate first: once the record is marked as swept, a retry of this job would find no reason to invalidate.
  if (!isCdnCurrent) await context.enqueue([{ kind: "invalidate", map, reference: task.batch }]);
  const isLater = ({ swept }: MapRecord): boolean => (task.generation - swept.generation || task.began - swept.at) > 0;
  const record = await updateRecord(context.derived, map, (latest) => {
    // A record with an earlier generation belongs to a map that was deleted and created again.
    if (batchState === "failed" || latest.generation < task.generation || !isLater(latest)) return undefined;
    return { ...latest, swept: { generation: task.generation, at: task.began } };
  });
  if (!record.release || task.isRecheck) return;
  if (!isSweepPending(record)) await context.enqueue([{ kind: "plan", map }]);
  await context.enqueue([{ kind: "recheck", map }], RECHECK_SECONDS);
}
