// The side of a worker pool that runs in each thread.

import { parentPort, type MessagePort } from "node:worker_threads";
import { messageOf } from "../../core/api/base.ts";
import type { FromThread, ToThread } from "./protocol.ts";

export interface TaskHandler<Input, Result, Update> {
  /** `signal` aborts when the task is cancelled. `sendUpdate` calls the task's `onUpdate` in the main thread. */
  run(input: Input, signal: AbortSignal, sendUpdate: (update: Update) => void): Promise<Result>;
  /** Returns the buffers of a result that are moved to the main thread instead of being copied. */
  transferList?(result: Result): ArrayBuffer[];
}

/** Runs the tasks that the pool sends to this thread, for as long as the thread lives. */
export function handleTasks<Input, Result, Update = never>(handler: TaskHandler<Input, Result, Update>): void {
  const port = parentPort as MessagePort;
  const running = new Map<number, AbortController>();
  const post = (message: FromThread<Result, Update>, transferList?: ArrayBuffer[]): void =>
    port.postMessage(message, transferList);

  async function run(id: number, input: Input): Promise<void> {
    const controller = new AbortController();
    running.set(id, controller);
    try {
      const result = await handler.run(input, controller.signal, (update) => post({ kind: "update", id, update }));
      post({ kind: "result", id, result }, handler.transferList?.(result));
    } catch (error) {
      // The error itself is not posted, because its cause may hold values that cannot be cloned.
      post({ kind: "error", id, message: messageOf(error), stack: error instanceof Error ? error.stack : undefined });
    } finally {
      running.delete(id);
    }
  }

  port.on("message", (message: ToThread<Input>) => {
    if (message.kind === "cancel") running.get(message.id)?.abort();
    else void run(message.id, message.input);
  });
}
