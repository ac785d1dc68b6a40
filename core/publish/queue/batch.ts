// A queue cannot tell when a set of jobs is done, so related jobs form a batch, in which each job has a task. A task
// has an empty marker object, written before the job is sent and deleted when the job ends. Listings are strongly
// consistent, so the last job to finish finds no marker left.
import { randomUUID } from "node:crypto";
import { mapInChunks, streamInChunks } from "../../base/chunks.ts";
import { tasksPrefix } from "../../state/keys.ts";
import type { Storage } from "../../storage/storage.ts";
import type { Job, JobContext, Task } from "./job.ts";

/** The name of the marker of a failed batch. It sorts after every task's id. */
const FAILED_MARKER = "~spoiled";
const WRITES_AT_ONCE = 32;
/** The longest time for which SQS can keep a message. */
const MAX_AGE = 14 * 86_400_000;
const EMPTY = new Uint8Array();

function markerKey(map: string, { batch }: Task, id: string): string {
  return `${tasksPrefix(map)}${batch}/${id}`;
}

/** Returns the task of the calling job. A job that runs twice starts two independent batches. */
export async function startBatch(derived: Storage, map: string, generation: number): Promise<Task> {
  const task = { batch: randomUUID(), id: randomUUID(), generation, began: 0 };
  const key = markerKey(map, task, task.id);
  await derived.write(key, EMPTY);
  return { ...task, began: (await derived.stat(key))?.modified ?? 0 };
}

/** Adds jobs to the batch of `task` and queues them. Each item of `jobs` makes a job from its new task. */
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

/** Returns the state of the batch once this task is finished. More than one job may see the batch end. */
export async function finishTask(derived: Storage, map: string, task: Task): Promise<"open" | "complete" | "failed"> {
  await derived.delete([markerKey(map, task, task.id)]);
  for await (const { key } of derived.list(markerKey(map, task, "")))
    return key.endsWith(FAILED_MARKER) ? "failed" : "open";
  return "complete";
}

/** A batch that was superseded or interrupted leaves its markers behind. */
export async function deleteOldTasks(derived: Storage, map: string): Promise<void> {
  for await (const entries of streamInChunks(derived.list(tasksPrefix(map)), 1000)) {
    await derived.delete(entries.filter(({ modified }) => modified < Date.now() - MAX_AGE).map(({ key }) => key));
  }
}
