// Tests that the clients for S3 and SQS recover from idle connections that died unnoticed, as they do on Lambda.

import { once } from "node:events";
import { createServer } from "node:http";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { openStorage } from "../../core/storage/open.ts";
import { sendJobs } from "../../functions/aws/queue.ts";

/** This is more than the number of attempts that any client makes. */
const CONNECTIONS = 24;

let server, sockets, dead, resets, held;

/** A server whose connections can die unnoticed: the client learns of it only when it next sends on one. */
beforeEach(async () => {
  [sockets, dead, resets, held] = [new Set(), new Set(), 0, undefined];
  server = createServer({ keepAliveTimeout: 0 }, async (request, response) => {
    if (dead.has(request.socket)) return void (resets++, request.socket.resetAndDestroy());
    sockets.add(request.socket);
    await request.toArray();
    if (sockets.size === held?.count) held.resolve();
    await held?.promise;
    response.writeHead(200, { etag: '"1"', "content-length": 2 }).end("{}");
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const endpoint = `http://127.0.0.1:${server.address().port}`;
  vi.stubEnv("AWS_ENDPOINT_URL", endpoint);
  vi.stubEnv("TILEPRESS_QUEUE_URL", `${endpoint}/jobs`);
});

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllEnvs();
  server.close().closeAllConnections();
});

describe.each([
  ["direct requests to S3", {}, () => openStorage("s3://maps").stat("a")],
  ["the SDK's requests to S3", { AWS_USE_FIPS_ENDPOINT: "false" }, () => openStorage("s3://maps").stat("a")],
  ["requests to SQS", {}, () => sendJobs(undefined, [{ hops: 0 }])],
])("%s", (_name, settings, request) => {
  beforeEach(async () => {
    for (const [name, value] of Object.entries(settings)) vi.stubEnv(name, value);
    held = { count: CONNECTIONS, ...Promise.withResolvers() };
    await Promise.all(Array.from({ length: CONNECTIONS }, request));
    await new Promise(setImmediate);
  });

  it("reuse connections that are alive", async () => {
    await request();
    expect(sockets.size).toBe(CONNECTIONS);
  });

  it("lose one attempt, and no more, when every idle connection has died", async () => {
    dead = new Set(sockets);
    await request();
    expect(resets).toBe(1);
  });

  it("lose none after the process was frozen for a minute", async () => {
    dead = new Set(sockets);
    vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + 60_000 });
    await request();
    expect([resets, sockets.size]).toEqual([0, CONNECTIONS + 1]);
  });
});
