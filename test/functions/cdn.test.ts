// Tests when a publish invalidates the CDN, and how long the CDN may keep a tile of an upload that is not published.
import { HeadObjectCommand } from "@aws-sdk/client-s3";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { firstMessage } from "../../core/publish/queue/job.ts";
import { runJob } from "../../core/publish/queue/run-job.ts";
import { TileService } from "../../core/service/tile-service.ts";
import { tileKey } from "../../core/state/keys.ts";
import { createApp } from "../../functions/http/app.ts";
import { startAws } from "../support/aws.ts";
import { movableClock } from "../support/clock.ts";
import { deploy } from "../support/deployment.ts";
import { flatGeobuf } from "../support/flatgeobuf.ts";
import { hostFor } from "../support/jobs.ts";
import { area, buildings, keysUnder, repainted, sld, square, staleTiles, townFiles } from "../support/town.ts";

const clock = movableClock();
let aws;
beforeAll(async () => (aws = await startAws()));
afterAll(() => aws.stop());

const SOURCE = "data/buildings.fgb";
const STYLE = "styles/buildings.sld";
const FARM = 36;
const TOWN = [...buildings(6), square(9.7, 47.2, 0.0005, { colour: "#ccbbaa" })];
/** This tile shows the first building, and is far from the farm. */
const TILE = { z: 14, x: 8624, y: 5755, format: "png", scale: 1 };
const KEY = tileKey("town", TILE);
const WMTS_PATH = "/wmts/1.0.0/town/default/WebMercatorQuad/14/5755/8624.png";
const A_DAY = "public, max-age=60, s-maxage=86400";
const A_MINUTE = "public, max-age=60";
const INVALIDATED = ["/tiles/town/*"];

const original = async () => ({ [SOURCE]: await flatGeobuf(TOWN) });
const edited = async (index, colour = "#ff0000") => ({ [SOURCE]: await flatGeobuf(repainted(TOWN, index, colour)) });
const isTileWrite = ({ method, key }) => method === "PUT" && key.startsWith("tiles/");

async function publishedTown({ cached = [], settings } = {}) {
  const stack = await deploy(aws, clock);
  await stack.publish(await townFiles(TOWN, settings));
  for (const address of cached) await new TileService(stack.stores).tile("town", address);
  stack.cdn.paths.length = stack.logs.length = 0;
  return stack;
}

/** Asks a new instance of the tile function, and returns the answer's `Cache-Control`. */
async function request({ stores }, path) {
  const app = createApp({ stores: stores, publicUrl: "https://cdn.test", log() {} });
  const { status, headers } = await app(
    { id: "1", method: "GET", path, query: "", headers: {} },
    new AbortController().signal,
  );
  expect(status).toBe(200);
  return headers["cache-control"];
}

async function storedLifetime({ stores }) {
  const Bucket = stores.derived.location.slice("s3://".length);
  return (await aws.s3.send(new HeadObjectCommand({ Bucket, Key: KEY }))).CacheControl;
}

describe("a publish leaves the CDN alone", () => {
  it("when an edit is far from every cached tile", async () => {
    const stack = await publishedTown({ cached: [TILE] });
    await stack.publish(await edited(FARM));
    expect([stack.total("ChangedFeatures"), stack.cdn.paths]).toEqual([1, []]);
  });

  it("when no tile is cached", async () => {
    const stack = await publishedTown();
    await stack.publish({ [STYLE]: sld(area("#0000ff")) });
    expect(stack.cdn.paths).toEqual([]);
  });

  it("when only TileJSON and an output change, which the CDN keeps for a minute", async () => {
    const stack = await publishedTown({ cached: [TILE] });
    const settings = { title: "Town", outputs: [{ path: "all.png", size: [32, 32] }] };
    await stack.publish({ ...(await townFiles(TOWN, settings)), ...(await edited(FARM)) });
    expect([stack.total("madeOutputs"), stack.cdn.paths]).toEqual([1, []]);
    expect(await request(stack, "/tiles/town.json")).toBe(A_MINUTE);
    expect(await request(stack, "/outputs/town/all.png")).toBe(A_MINUTE);
  });
});

describe("a publish invalidates the CDN", () => {
  it("the first time, since it cannot know what was served before", async () => {
    const stack = await deploy(aws, clock);
    await stack.publish(await townFiles(TOWN));
    expect(stack.cdn.paths).toEqual(INVALIDATED);
  });

  it("when a request has already redrawn the one tile that changed", async () => {
    const stack = await publishedTown({ cached: [TILE] });
    await stack.put(await edited(0));
    await request(stack, WMTS_PATH);
    await stack.drain();
    expect([stack.total("DrawnTiles"), stack.cdn.paths]).toEqual([0, INVALIDATED]);
  });

  it("when it only deletes the tiles of a grid", async () => {
    const cached = [{ ...TILE, z: 0, x: 1, y: 0, grid: "WorldCRS84Quad" }];
    const stack = await publishedTown({ cached, settings: { grids: ["WorldCRS84Quad"] } });
    await stack.publish(await townFiles(TOWN));
    expect([stack.total("removedTiles"), stack.cdn.paths]).toEqual([1, INVALIDATED]);
  });

  it("even if the queue refuses the job at first", async () => {
    const stack = await publishedTown({ cached: [TILE] });
    await stack.put(await edited(0));
    await request(stack, WMTS_PATH);
    await stack.deliverEvents();
    const sweep = await stack.work({ until: "sweep" });
    aws.proxy.intercept = ({ service }) => (service === "sqs" ? "denied" : undefined);
    expect(await stack.invoke([sweep])).toHaveLength(1);
    aws.proxy.reset();
    await stack.drain();
    expect(stack.cdn.paths).toEqual(INVALIDATED);
  });
});

it.each([
  ["near", 0, 1],
  ["far from", FARM, 0],
])("a sweep that runs out of time remembers that an edit was %s the cached tile", async (_, index, invalidations) => {
  const stack = await publishedTown({ cached: [TILE] });
  await stack.put(await edited(index));
  await request(stack, WMTS_PATH);
  const queue = [firstMessage({ kind: "publish", map: "town" })];
  for (const message of queue) {
    const host = hostFor(stack.stores, queue);
    await runJob(message.job.kind === "sweep" ? { ...host, signal: AbortSignal.abort() } : host, message);
  }
  expect(queue.filter(({ job }) => job.after)).toHaveLength(1);
  expect(queue.filter(({ job }) => job.kind === "invalidate")).toHaveLength(invalidations);
});

describe("a tile of an upload that is not yet published", () => {
  it("leaves the CDN within a minute, so that a reverted upload cannot stay there", async () => {
    const stack = await publishedTown();
    await stack.put(await edited(0));
    const [drawn, found] = [await request(stack, `/${KEY}`), await request(stack, `/${KEY}`)];
    expect([drawn, found, await storedLifetime(stack)]).toEqual([A_MINUTE, A_MINUTE, A_MINUTE]);

    await stack.put(await original());
    await request(stack, WMTS_PATH);
    await stack.drain();
    expect([await staleTiles(stack.stores, "town"), await storedLifetime(stack)]).toEqual([[], A_DAY]);
  });

  it.each([
    ["that upload", []],
    ["a later upload too", ["#00ff00"]],
  ])("gets its full lifetime, with no drawing or invalidation, from the publish of %s", async (_, laterColours) => {
    const stack = await publishedTown();
    await stack.put(await edited(FARM));
    expect(await request(stack, `/${KEY}`)).toBe(A_MINUTE);
    for (const colour of laterColours) {
      await stack.deliverEvents();
      await aws.acknowledge(stack.jobs, [await stack.work({ until: "sweep" })]);
      await stack.put(await edited(FARM, colour));
    }
    await stack.drain();
    expect([await storedLifetime(stack), await request(stack, `/${KEY}`)]).toEqual([A_DAY, A_DAY]);
    expect([stack.total("DrawnTiles"), stack.cdn.paths, await staleTiles(stack.stores, "town")]).toEqual([0, [], []]);
  });

  it("gets its full lifetime when the whole publish runs while it is drawn", async () => {
    const stack = await publishedTown();
    await stack.put(await edited(0));
    aws.proxy.intercept = async (sent) => {
      if (!isTileWrite(sent)) return;
      aws.proxy.intercept = undefined;
      await stack.drain();
    };
    expect([await request(stack, `/${KEY}`), await storedLifetime(stack)]).toEqual([A_DAY, A_DAY]);
  });

  it("is stored with one request", async () => {
    const stack = await publishedTown();
    await stack.put(await edited(0));
    aws.proxy.reset();
    await request(stack, `/${KEY}`);
    expect(aws.proxy.requests.filter(({ key }) => key === KEY).map(({ method }) => method)).toEqual(["GET", "PUT"]);
  });

  it("stays where it replaced a cached one, so that the publish sees what the CDN may hold", async () => {
    const stack = await publishedTown({ cached: [TILE] });
    await stack.put(await edited(0));
    let isStored = false;
    aws.proxy.intercept = (sent) => {
      isStored ||= isTileWrite(sent);
      return isStored && sent.key.startsWith("state/records/") ? "denied" : undefined;
    };
    await request(stack, WMTS_PATH);
    aws.proxy.reset();
    expect(await keysUnder(stack.stores.derived, "tiles/")).toEqual([KEY]);
    await stack.drain();
    expect([stack.cdn.paths, await storedLifetime(stack)]).toEqual([INVALIDATED, A_DAY]);
  });
});
