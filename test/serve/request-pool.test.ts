// The worker pool as `tilepress serve` uses it: its limits, tile affinity, and threads that die or hang.

import { Worker } from "node:worker_threads";
import { afterEach, expect, test } from "vitest";
import { startRequestPool } from "../../functions/serve/request-pool.ts";
import { scriptedThread } from "../threads/scripted-thread.ts";

/** A thread that does what a request's path says, and responds with its own id. */
const THREAD = scriptedThread(`async ({ path }, signal) => {
  if (path.endsWith("/hold")) await once(signal, "abort");
  if (path === "/throw") await new Promise(() => setImmediate(() => { throw new Error("thrown"); }));
  if (path === "/exit") process.exit(3);
  while (path === "/spin");
  return { status: signal.aborted ? 499 : 200, headers: { threadId } };
}`);

let pool, workers;
let count = 0;
afterEach(() => pool.close());

function open(settings) {
  workers = [];
  const spawn = () => workers[workers.push(new Worker(THREAD)) - 1];
  pool = startRequestPool({
    spawn,
    threads: 1,
    tasksPerThread: 1,
    maxWaiting: 2,
    timeoutMs: 60_000,
    graceMs: 0,
    ...settings,
  });
}

/** Resolves to the response or the error. `cancel` is the client going away. */
function ask(path) {
  const controller = new AbortController();
  const response = pool.respond({ id: String(count++), path, query: "" }, controller.signal).catch((error) => error);
  return Object.assign(response, { cancel: () => controller.abort(new Error("gone")) });
}

test("refuses with a 503 and Retry-After once the queue is full, and serves those that wait", async () => {
  open();
  const [held, ...waiting] = [ask("/hold"), ask("/a"), ask("/b")];
  expect(await ask("/c")).toMatchObject({ status: 503, headers: { "retry-after": "1" } });
  held.cancel();
  expect((await Promise.all([held, ...waiting])).map(({ status }) => status)).toEqual([499, 200, 200]);
});

test("frees the place in the queue of a client that has gone", async () => {
  open({ maxWaiting: 1 });
  const [held, gone] = [ask("/hold"), ask("/a")];
  gone.cancel();
  const next = ask("/b");
  held.cancel();
  expect([(await gone).message, (await next).status]).toEqual(["gone", 200]);
});

test("refuses a request that has waited too long", async () => {
  open({ timeoutMs: 50, graceMs: 60_000 });
  void ask("/hold");
  expect(await ask("/a")).toMatchObject({ status: 503 });
});

test("spreads requests over its threads, but keeps those for one tile together", async () => {
  open({ threads: 2, maxWaiting: 10 });
  const paths = ["/tiles/a", "/tiles/b", "/tiles/a", "/tiles/c", "/tiles/b", "/tiles/c"];
  const [a, b, a2, c, b2, c2] = (await Promise.all(paths.map(ask))).map(({ headers }) => headers.threadId);
  expect([a2, b2, c2]).toEqual([a, b, c]);
  expect(a).not.toBe(b);
});

test("does not let many requests for one tile hold up the queue", async () => {
  open();
  const [first, , other] = [ask("/tiles/hold"), ask("/tiles/hold"), ask("/a")];
  first.cancel();
  expect(await other).toMatchObject({ status: 200 });
});

test("replaces a thread that dies, and its request still gets a response", async () => {
  open();
  await ask("/a");
  const dying = workers[0].terminate();
  expect(await ask("/b")).toMatchObject({ status: 200 });
  await dying;
  expect(workers).toHaveLength(2);
});

test.each([
  ["/throw", "thrown"],
  ["/exit", "code 3"],
])("fails %s, which kills any thread that runs it, and no other request", async (path, cause) => {
  open({ tasksPerThread: 2 });
  const [deadly, bystander] = [ask(path), ask("/a")];
  expect((await deadly).message).toContain(cause);
  expect(await bystander).toMatchObject({ status: 200 });
});

test("stops a thread that hangs", async () => {
  open({ timeoutMs: 1500 });
  expect(await ask("/spin")).toMatchObject({ status: 504 });
  expect(await ask("/a")).toMatchObject({ status: 200 });
});
