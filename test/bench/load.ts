// Measures `tilepress serve` under many clients, with every tile uncached.
// Usage: node test/bench/load.ts [tiles] [clients]

import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { Agent, get } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { seeded } from "../support/random.ts";
import { startServe } from "../support/serve.ts";

const [TILES = 20_000, CLIENTS = 64] = process.argv.slice(2).map(Number);
const STAGES = 10;
/** This is twice as many requests as the server's queue holds. */
const FLOOD = 1024;

/** Returns the paths of distinct random tiles at zooms 6 to 9, over Europe, Africa and Asia. */
function distinctTiles(count) {
  const random = seeded(1);
  const paths = new Set();
  while (paths.size < count) {
    const z = random.integer(6, 9);
    const [x, y] = [random.between(0.47, 0.88), random.between(0.27, 0.55)].map((share) => Math.floor(share * 2 ** z));
    paths.add(`/tiles/world/${z}/${x}/${y}.png`);
  }
  return [...paths];
}

const folder = mkdtempSync(join(tmpdir(), "tilepress-load-"));
const example = join(import.meta.dirname, "../../examples/world");
cpSync(example, folder, { recursive: true, filter: (path) => !path.includes(".tilepress") });
const server = await startServe(folder);
const agent = new Agent({ keepAlive: true });

async function timeRequest(path) {
  const began = performance.now();
  const [response] = await once(get(server.url + path, { agent }), "response");
  await once(response.resume(), "end");
  const { "x-tilepress-cache": cache, "retry-after": retry } = response.headers;
  const outcome = [response.statusCode, cache, retry && "with Retry-After"].filter(Boolean).join(" ");
  return { outcome, duration: performance.now() - began };
}

function countOutcomes(results) {
  const counts = new Map();
  for (const { outcome } of results) counts.set(outcome, (counts.get(outcome) ?? 0) + 1);
  return counts;
}

const ps = (field) => execFileSync("ps", ["-o", `${field}=`, "-p", String(server.pid)], { encoding: "utf8" }).trim();
const formatCounts = (counts) => [...counts].map(([outcome, count]) => `${count} × ${outcome}`).join(", ");

try {
  const paths = distinctTiles(TILES + FLOOD);
  const queue = paths.slice(0, TILES);
  const [results, memory] = [[], []];
  const began = performance.now();
  const client = async () => {
    while (queue.length > 0) {
      const done = results.push(await timeRequest(queue.pop()));
      if (done % Math.ceil(TILES / STAGES) === 0) memory.push(Math.round(Number(ps("rss")) / 1024));
    }
  };
  await Promise.all(Array.from({ length: CLIENTS }, client));
  const seconds = (performance.now() - began) / 1000;
  const durations = results.map(({ duration }) => duration).sort((a, b) => a - b);
  const percentile = (share) => durations[Math.floor(share * (TILES - 1))].toFixed(0);

  console.log(`${CLIENTS} clients: ${formatCounts(countOutcomes(results))}`);
  console.log(
    `${(TILES / seconds).toFixed(0)} tiles a second; median ${percentile(0.5)} ms, 99% ${percentile(0.99)} ms`,
  );
  console.log(`CPU time of the server: ${ps("time")}`);
  console.log(`Resident MB after each tenth: ${memory.join(" ")}`);
  console.log(
    `${FLOOD} at once: ${formatCounts(countOutcomes(await Promise.all(paths.slice(TILES).map(timeRequest))))}`,
  );
  if (countOutcomes(results).get("200 miss") !== TILES) process.exitCode = 1;
} finally {
  agent.destroy();
  await server.stop();
  rmSync(folder, { recursive: true });
}
