import { join } from "node:path";
import { scratchFolder } from "../support/scratch.ts";

const HANDLE_TASKS = new URL("../../functions/threads/handle-tasks.ts", import.meta.url);

/** Returns the path of a pool thread whose `run` function has this source, which may use `once` and `threadId`. */
export function scriptedThread(run) {
  const source = `
    import { once } from "node:events";
    import { threadId } from "node:worker_threads";
    import { handleTasks } from "${HANDLE_TASKS}";
    handleTasks({ run: ${run} });`;
  return join(scratchFolder({ "thread.mjs": source }), "thread.mjs");
}
