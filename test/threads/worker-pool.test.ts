// The worker pool with its default settings, as jobs use it. test/serve/request-pool.test.ts covers its limits,
// affinity and retries.

import { getEventListeners } from "node:events";
import { Worker } from "node:worker_threads";
import { afterEach, beforeEach, expect, test } from "vitest";
import { WorkerPool } from "../../functions/threads/worker-pool.ts";
import { scriptedThread } from "./scripted-thread.ts";

const THREAD = scriptedThread(`async (input, signal, sendUpdate) => {
  sendUpdate("started");
  if (input === "hold") await once(signal, "abort");
  if (input === "fail") throw new Error("failed", { cause: () => "a function cannot be cloned" });
  if (input === "exit") process.exit(3);
  sendUpdate("finished");
  return threadId;
}`);

let pool, updates;
beforeEach(() => {
  pool = new WorkerPool({ spawn: () => new Worker(THREAD), threads: 1 });
  updates = [];
});
afterEach(() => pool.close());

const run = (input, signal = new AbortController().signal) =>
  pool.run(input, { signal, onUpdate: (update) => updates.push(`${input} ${update}`) });

test("a cancelled task finishes by itself before the next starts, on the same thread", async () => {
  const controller = new AbortController();
  const tasks = [run("hold", controller.signal), run("next")];
  controller.abort();
  const [first, second] = await Promise.all(tasks);
  expect([second, updates]).toEqual([first, ["hold started", "hold finished", "next started", "next finished"]]);
});

test("a task that throws rejects with its message, and its thread is kept", async () => {
  const before = await run("a");
  await expect(run("fail")).rejects.toMatchObject({ message: "failed", stack: expect.stringContaining("thread.mjs") });
  expect(await run("b")).toBe(before);
});

test("a task whose thread dies is not run again, and the thread is replaced", async () => {
  const before = await run("a");
  await expect(run("exit")).rejects.toThrow("ended with code 3");
  expect(await run("b")).not.toBe(before);
  expect(updates.filter((update) => update.startsWith("exit"))).toEqual(["exit started"]);
});

test("closing rejects running and waiting tasks", async () => {
  const tasks = Promise.allSettled([run("hold"), run("a")]);
  await pool.close();
  expect((await tasks).map(({ reason }) => reason.reason)).toEqual(["closed", "closed"]);
});

test("finished tasks leave no listener on a signal that they share", async () => {
  const { signal } = new AbortController();
  await Promise.allSettled([run("a", signal), run("fail", signal)]);
  expect(getEventListeners(signal, "abort")).toEqual([]);
});
