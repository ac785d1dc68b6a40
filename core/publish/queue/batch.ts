import { randomUUID } from "node:crypto";
import { mapInChunks, streamInChunks } from "../../base/chunks.ts";
import { tasksPrefix } from "../../state/keys.ts";
import type { Storage } from "../../storage/storage.ts";
import type { Job, JobContext, Task } from "./job.ts";

// A queue cannot tell when a set of jobs is done. So each job of a batch has an empty object, written before it is
// sent and deleted when it has finished. Listings are strongly consistent: the last to finish finds none left.

/** It sorts after every task. */
const FAILED_MARKER = "~spoiled";
const WRITES_AT_ONCE = 32;
/** As long as SQS can keep a message. */
const MAX_AGE = 14 * 86_400_000;
const EMPTY = new Uint8Array();

function markerKey(map: string, { batch }: Task, id: string): string {
  return `${tasksPrefix(map)}${batch}/${id}`;
}

/** Resolves to the task of the job that starts it. A job that is run twice starts two, which do not meet. */
export async function startBatch(derived: Storage, map: string, generation: number): Promise<Task> {
  const task = { batch: randomUUID(), id: randomUUID(), generation, began: 0 };
  const key = markerKey(map, task, task.id);
  await derived.write(key, EMPTY);
  return { ...task, began: (await derived.stat(key))?.modified ?? 0 };
}

/** Sends jobs that the holder of `task` leaves to others, each with a task of its own. */
export async function enqueueTasks(
  context: JobContext,
  map: string,
  task: Task,
  jobs: readonly ((task: Task) => Job)[],
): Promise<void> {
  const tasks = jobs.map((): Task => ({ ...task, id: randomUUID() }));
  await mapInChunks(tasks, WRITES_AT_ONCE, ({ id }) => context.derived.write(markerKey(map, task, id), EMPTY));
  await context.enqueue(jobs.map((job, index) => job(tasks[index])));
}

/** Marks that the batch will end with some of its work undone. */
export async function markBatchFailed(derived: Storage, map: string, task: Task): Promise<void> {
  await derived.write(markerKey(map, task, FAILED_MARKER), EMPTY);
}

/** Resolves to how the batch stands without this task. More than one job may see it end. */
export async function finishTask(derived: Storage, map: string, task: Task): Promise<"open" | "complete" | "failed"> {
  await derived.delete([markerKey(map, task, task.id)]);
  for await (const { key } of derived.list(markerKey(map, task, "")))
    return key.endsWith(FAILED_MARKER) ? "failed" : "open";
  return "complete";
}

/** A batch that was overtaken or interrupted leaves tickets behind. */
export async function deleteOldTasks(derived: Storage, map: string): Promise<void> {
  for await (const entries of streamInChunks(derived.list(tasksPrefix(map)), 1000)) {
    await derived.delete(entries.filter(({ modified }) => modified < Date.now() - MAX_AGE).map(({ key }) => key));
  }
}
