import { execFile } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { promisify } from "node:util";
import { assembleFunction } from "../../infra/bundle/assemble.ts";
import { findLocalSkia } from "../../infra/bundle/skia.ts";

/** Lambda starts Node with these, so what works only without them would fail there. */
export const LAMBDA_FLAGS = ["--no-experimental-require-module", "--no-experimental-detect-module"];

const INVOKE = `
  const [events, results] = [JSON.parse(process.argv[1]), []];
  const { handler } = await import("./index.mjs");
  for (const event of events) {
    const began = performance.now();
    const answer = await handler(event, { awsRequestId: "1", getRemainingTimeInMillis: () => 300_000 });
    results.push({ answer, milliseconds: performance.now() - began });
  }
  process.stdout.write(JSON.stringify(results), () => process.exit());`;

/** Fills a folder with a function as `npm run build` compiled it, and with Skia for this machine. */
export function assembleLocally(name, folder) {
  assembleFunction(name, folder, { root: join(import.meta.dirname, "../.."), skia: findLocalSkia() });
}

/** Starts a bundled function in a new process, with no environment but `env`, and gives it the events in turn. */
export async function invokeBundle(folder, events, env, flags = []) {
  const words = [...LAMBDA_FLAGS, ...flags, "--input-type=module", "-e", INVOKE, JSON.stringify(events)];
  const { stdout } = await promisify(execFile)(process.execPath, words, { cwd: folder, env, maxBuffer: 1 << 28 });
  const lines = stdout.split("\n").map((line) => JSON.parse(line));
  return { results: lines.pop(), logs: lines };
}

/** The event that a function URL sends for a GET through the CDN. */
export function getEvent(url) {
  const [rawPath, rawQueryString = ""] = url.split("?");
  const headers = { host: "tile.lambda-url.test", "x-forwarded-host": "cdn.test" };
  return {
    version: "2.0",
    rawPath,
    rawQueryString,
    headers,
    requestContext: { requestId: "1", http: { method: "GET" } },
  };
}

/** The files of a workspace, by key. */
export function filesOf(folder) {
  const entries = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const keys = entries.map(({ parentPath, name }) => relative(folder, join(parentPath, name)));
  return Object.fromEntries(keys.filter((key) => key[0] !== ".").map((key) => [key, readFileSync(join(folder, key))]));
}

/** Gives the worker's bundle the queue's jobs until none is ready. Resolves to its log lines. */
export async function workThrough(aws, queue, folder, env) {
  const logs = [];
  for (let records; (records = await aws.receive(queue)).length > 0; await aws.acknowledge(queue, records)) {
    logs.push(
      ...(
        await invokeBundle(
          folder,
          records.map((record) => ({ Records: [record] })),
          env,
        )
      ).logs,
    );
  }
  return logs;
}
