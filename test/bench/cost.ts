// Estimates what the example map would cost on AWS, from the time and the requests of the bundled functions against a
// local S3 and SQS.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { openStorage } from "../../core/storage/open.ts";
import { FUNCTION_NAMES } from "../../infra/bundle/layout.ts";
import { DEFAULT_MAX_RENDERS, DEFAULT_MAX_WORKERS, MEMORY_MB } from "../../infra/sizes.ts";
import { startAws } from "../support/aws.ts";
import { assembleLocally, filesOf, getEvent, invokeBundle, workThrough } from "../support/lambda.ts";

/** US dollars in us-east-1, with no free tier. */
const PRICE = {
  gigabyteSecond: 0.0000133334,
  invocation: 0.2e-6,
  read: 0.4e-6,
  writeOrList: 5e-6,
  queueRequest: 0.4e-6,
  cdnRequest: 1e-6,
  cdnGigabyte: 0.085,
};
const LATENCY_MS = 20;
const SEEDED_ZOOM = 4;
/** The shortest refresh, of a minute, is due after half that time. */
const REFRESH_DUE_MS = 30_000;
const HOUR_MS = 3_600_000;
const SCHEDULE_RUNS_A_MONTH = 30 * 24 * 12;

const folder = mkdtempSync(join(tmpdir(), "tilepress-"));
const aws = await startAws();
const queue = await aws.createQueue("jobs");
const files = filesOf("examples/world");
const env = {
  ...aws.env,
  TILEPRESS_DATA: await aws.createBucket("data", files),
  TILEPRESS_TILES: await aws.createBucket("tiles"),
  TILEPRESS_QUEUE_URL: queue.url,
};
const invoke = (name, events) => invokeBundle(join(folder, name), events, env);
const sum = (values) => values.reduce((total, value) => total + value, 0);

/** Runs `work`, which resolves to the log lines of a function, and prices its time and its requests. */
async function metered(name, work) {
  aws.proxy.reset();
  aws.proxy.latency = LATENCY_MS;
  const logs = await work();
  const failure = logs.find(({ error }) => error);
  if (failure) throw new Error(failure.error);
  const onS3 = aws.proxy.requests.filter(({ service }) => service === "s3");
  const reads = onS3.filter(({ method, key }) => /GET|HEAD/.test(method) && key !== "").length;
  const others = onS3.length - reads;
  // Lambda receives and deletes each job.
  const onQueue = aws.proxy.requests.length - onS3.length + (name === "worker" ? 2 * logs.length : 0);
  const milliseconds = sum(logs.map(({ Duration }) => Duration));
  const lambda =
    (milliseconds / 1000) * (MEMORY_MB[name] / 1024) * PRICE.gigabyteSecond + logs.length * PRICE.invocation;
  const dollars = lambda + reads * PRICE.read + others * PRICE.writeOrList + onQueue * PRICE.queueRequest;
  return { logs, milliseconds, reads, others, dollars };
}

async function publish(changes) {
  await openStorage(env.TILEPRESS_DATA).write(
    "world.map.json",
    Buffer.from(JSON.stringify({ ...JSON.parse(files["world.map.json"]), ...changes })),
  );
  await invoke("upload", [{ Records: [{ s3: { object: { key: "world.map.json" } } }] }]);
  return metered("worker", () => workThrough(aws, queue, join(folder, "worker"), env));
}

function report(what, { milliseconds, reads, others, dollars }, count, times, unit) {
  const each = [`${(milliseconds / count).toFixed(0)} ms`, (reads / count).toFixed(1), (others / count).toFixed(1)];
  console.log(`| ${what} | ${each.join(" | ")} | $${((dollars / count) * times).toFixed(2)} ${unit} |`);
}

function reportHour(what, name, instances, { milliseconds, dollars }, tiles) {
  const repeats = (instances * HOUR_MS) / milliseconds;
  const lambda = instances * (HOUR_MS / 1000) * (MEMORY_MB[name] / 1024) * PRICE.gigabyteSecond;
  const millions = ((tiles * repeats) / 1e6).toFixed(1);
  console.log(`| ${what} | ${millions} million | $${(dollars * repeats).toFixed(0)} | $${lambda.toFixed(2)} |`);
}

try {
  for (const name of FUNCTION_NAMES) assembleLocally(name, join(folder, name));
  console.log("| work | time in Lambda | S3 reads | S3 writes and lists | cost |\n|---|---|---|---|---|");
  report("a first publish, with its overviews", await publish({}), 1, 1000, "a thousand");

  const seeding = await publish({ seed: { maxzoom: SEEDED_ZOOM } });
  const seeded = sum(seeding.logs.map(({ DrawnTiles = 0 }) => DrawnTiles));
  report(`a seeded tile (mean of ${seeded})`, seeding, seeded, 1e6, "a million");

  const europe = Array.from({ length: 100 }, (_, i) =>
    getEvent(`/tiles/world/6/${30 + (i % 10)}/${16 + Math.floor(i / 10)}.png`),
  );
  let tileBytes;
  const drawing = await metered("tile", async () => {
    const { logs, results } = await invoke("tile", europe);
    tileBytes = sum(results.map(({ answer }) => Buffer.byteLength(answer.body, "base64"))) / europe.length;
    return logs;
  });
  report(`a tile drawn on request (mean of ${europe.length})`, drawing, europe.length, 1e6, "a million");

  const schedule = await metered("schedule", async () => (await invoke("schedule", [{}])).logs);
  report("a run of the schedule", schedule, 1, SCHEDULE_RUNS_A_MONTH, "a month");

  await publish({ refresh: "1m" });
  await sleep(REFRESH_DUE_MS);
  await invoke("schedule", [{}]);
  const refresh = await metered("worker", () => workThrough(aws, queue, join(folder, "worker"), env));
  const refreshed = sum(refresh.logs.map(({ DrawnTiles = 0 }) => DrawnTiles));
  report(`a cached tile redrawn by a refresh (mean of ${refreshed})`, refresh, refreshed, 1e6, "a million");
  report(
    "a tile fetched from the bucket by the CDN",
    { milliseconds: 0, reads: 1, others: 0, dollars: PRICE.read },
    1,
    1e6,
    "a million",
  );
  const dollars = PRICE.cdnRequest + (tileBytes / 2 ** 30) * PRICE.cdnGigabyte;
  const sent = `a tile of ${(tileBytes / 1000).toFixed(0)} kB sent by the CDN`;
  report(sent, { milliseconds: 0, reads: 0, others: 0, dollars }, 1, 1e6, "a million");

  // A miss is also a request to the CDN, and one to the bucket that finds nothing.
  const misses = { ...drawing, dollars: drawing.dollars + europe.length * (dollars + PRICE.read) };
  console.log("\n| at full load | tiles an hour | cost an hour | of which Lambda's time |\n|---|---|---|---|");
  reportHour(`${DEFAULT_MAX_RENDERS} tile functions`, "tile", DEFAULT_MAX_RENDERS, misses, europe.length);
  reportHour(`${DEFAULT_MAX_WORKERS} workers that refresh`, "worker", DEFAULT_MAX_WORKERS, refresh, refreshed);
} finally {
  await aws.stop();
  rmSync(folder, { recursive: true });
}
