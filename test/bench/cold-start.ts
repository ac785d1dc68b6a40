// Measures a cold start: the time from starting Node until the bundled tile function has drawn its first labelled tile,
// reading from a local S3 and storing the tile there.

import { execFile } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { openStorage } from "../../core/storage/open.ts";
import { startAws } from "../support/aws.ts";
import { assembleLocally, filesOf, getEvent, invokeBundle } from "../support/lambda.ts";

const ROUNDS = 11;
const LATENCY_MS = 150;
const TILE = "4/8/5.png";
const MAPS = { cities: "one labelled layer", world: "eight layers, three of them labelled" };

const folder = mkdtempSync(join(tmpdir(), "tilepress-"));
const aws = await startAws();
const cities = { layers: [{ source: "data/cities.fgb", style: "styles/cities.sld" }] };
const env = {
  ...aws.env,
  TILEPRESS_DATA: await aws.createBucket("data", { ...filesOf("examples/world"), "cities.map.json": cities }),
  TILEPRESS_TILES: await aws.createBucket("tiles"),
};
assembleLocally("tile", folder);

async function timed(work) {
  const began = performance.now();
  await work();
  return performance.now() - began;
}

async function coldTile(map, { settings = {}, latency = 0 } = {}) {
  await openStorage(env.TILEPRESS_TILES).delete([`tiles/${map}/${TILE}`]);
  aws.proxy.reset();
  aws.proxy.latency = latency;
  return timed(async () => {
    const { results } = await invokeBundle(folder, [getEvent(`/tiles/${map}/${TILE}`)], { ...env, ...settings });
    const { statusCode, headers } = results[0].answer;
    if (statusCode !== 200 || headers["x-tilepress-cache"] !== "miss")
      throw new Error(`${map} was not drawn: ${statusCode}`);
  });
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

try {
  for (const [map, description] of Object.entries(MAPS)) {
    const [bare, cold, throughSdk] = [[], [], []];
    for (let round = 0; round < ROUNDS; round++) {
      bare.push(await timed(() => promisify(execFile)(process.execPath, ["-e", "0"], { env })));
      cold.push(await coldTile(map));
      // Setting any of the SDK's endpoint variables makes all requests go through the SDK.
      if (round % 2 === 0) throughSdk.push(await coldTile(map, { settings: { AWS_USE_FIPS_ENDPOINT: "false" } }));
    }
    await coldTile(map, { latency: LATENCY_MS });
    const times = (values) => `${median(values).toFixed(0)} ms, ${(median(values) / median(bare)).toFixed(1)} times`;
    console.log(`cold start, ${description}: ${times(cold)} node -e 0`);
    console.log(`  ${aws.proxy.requests.length} requests to S3, ${aws.proxy.roundTrips()} in sequence`);
    console.log(`  with all requests made by the AWS SDK: ${times(throughSdk)}`);
  }
} finally {
  await aws.stop();
  rmSync(folder, { recursive: true });
}
