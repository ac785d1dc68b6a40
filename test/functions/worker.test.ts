// Tests the worker and the schedule against a local S3 and SQS, under races, crashes, lost events and S3 faults.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { SendMessageBatchCommand, SendMessageCommand, SQSClient } from "@aws-sdk/client-sqs";
import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import { firstMessage } from "../../core/publish/queue/job.ts";
import { TileService } from "../../core/service/tile-service.ts";
import { isSweepPending, readRecord } from "../../core/state/record.ts";
import { sendJobs } from "../../functions/aws/queue.ts";
import { handler as upload } from "../../functions/upload.ts";
import { startAws } from "../support/aws.ts";
import { movableClock } from "../support/clock.ts";
import { deploy, lambda } from "../support/deployment.ts";
import { flatGeobuf } from "../support/flatgeobuf.ts";
import { seeded } from "../support/random.ts";
import { area, buildings, keysUnder, repainted, sld, square, staleTiles, townFiles } from "../support/town.ts";

const clock = movableClock();
let aws;
beforeAll(async () => (aws = await startAws()));
afterAll(() => aws.stop());

const SOURCE = "data/buildings.fgb";
const STYLE = "styles/buildings.sld";
const VILLAGE = buildings(6);
const isTileWrite = ({ method, key }) => method === "PUT" && key.startsWith("tiles/");
const edited = async (index) => ({ [SOURCE]: await flatGeobuf(repainted(VILLAGE, index, "#ff0000")) });

async function seededVillage(settings = {}) {
  const stack = await deploy(aws, clock);
  await stack.publish(await townFiles(VILLAGE, { seed: { minzoom: 16, maxzoom: 17 }, ...settings }));
  stack.seeded = await keysUnder(stack.stores.derived, "tiles/");
  stack.logs.length = 0;
  return stack;
}

async function expectCaughtUp(stack) {
  expect(await staleTiles(stack.stores, "town")).toEqual([]);
  expect(await keysUnder(stack.stores.derived, "tiles/")).toEqual(expect.arrayContaining(stack.seeded));
  expect(isSweepPending(await readRecord(stack.stores.derived, "town"))).toBe(false);
}

/** Delays the next request that `matches` until `meanwhile` has run. */
function before(matches, meanwhile) {
  aws.proxy.intercept = async (request) => {
    if (!matches(request)) return undefined;
    aws.proxy.intercept = undefined;
    return meanwhile();
  };
}

/** Runs one job in a worker that has nothing cached, and can be killed. */
function workerProcess(record) {
  const script = `const { handler } = await import(process.argv[1]);
    await handler({ Records: [JSON.parse(process.argv[2])] }, { getRemainingTimeInMillis: () => 900000 });`;
  const entry = new URL("../../functions/worker.ts", import.meta.url).href;
  return spawn(process.execPath, ["--input-type=module", "-e", script, entry, JSON.stringify(record)]);
}

describe("no stale tile survives", () => {
  it("events and jobs that come twice, out of order and at once", async () => {
    const stack = await seededVillage();
    for (const files of [await edited(0), { [STYLE]: sld(area("#00ff00")) }, await edited(35)]) await stack.put(files);
    const events = await stack.takeEvents();
    await Promise.all([...events, ...events].toReversed().map((event) => upload(event)));
    for (let records; (records = await aws.receive(stack.jobs)).length > 0;) {
      const twins = records.filter(({ attributes }) => attributes.ApproximateReceiveCount === "1").slice(0, 1);
      await Promise.all([...twins, ...records].toReversed().map((record) => stack.invoke([record])));
    }
    await stack.drain();
    await expectCaughtUp(stack);
  });

  it("an upload that is published while a worker is about to store a tile of the previous upload", async () => {
    const stack = await seededVillage();
    await stack.put(await edited(0));
    await stack.deliverEvents();
    const redraw = await stack.work({ until: "redraw" });
    before(isTileWrite, async () => {
      await stack.put({ [SOURCE]: await flatGeobuf(VILLAGE) });
      await stack.deliverEvents();
      await stack.work();
    });
    await stack.invoke([redraw]);
    await stack.work();
    await expectCaughtUp(stack);
  });

  it("an upload in the middle of a tile's reads", async () => {
    const stack = await deploy(aws, clock);
    const town = buildings(30);
    await stack.publish(await townFiles(town));
    const service = new TileService(stack.stores);
    await stack.put({ [SOURCE]: await flatGeobuf(repainted(town, 0, "#00ff00")) });
    const allRed = await flatGeobuf(town.map((building) => ({ ...building, properties: { colour: "#ff0000" } })));
    before(
      ({ key, range }) => key === SOURCE && range && !range.startsWith("bytes=0-"),
      () => stack.put({ [SOURCE]: allRed }),
    );
    await service.tile("town", { z: 11, x: 1078, y: 719, format: "png", scale: 1 });
    expect(aws.proxy.requests.some(({ status }) => status === 412)).toBe(true);
    expect(await staleTiles(stack.stores, "town")).toEqual([]);
  });

  it("a tile function that stores an old tile after the sweep, and crashes before it can delete the tile", async () => {
    const stack = await seededVillage();
    const service = new TileService(stack.stores);
    before(isTileWrite, async () => {
      await stack.put(await edited(0));
      await stack.deliverEvents();
      await stack.work();
      aws.proxy.intercept = ({ query }) => (query.startsWith("delete") ? "denied" : undefined);
    });
    await expect(service.tile("town", { z: 14, x: 8624, y: 5755, format: "png", scale: 2 })).rejects.toThrow();
    aws.proxy.reset();
    expect(await staleTiles(stack.stores, "town")).toEqual(["tiles/town/14/8624/5755@2x.png"]);
    stack.cdn.paths.length = 0;
    await stack.drain();
    await expectCaughtUp(stack);
    expect(stack.cdn.paths).toEqual(["/tiles/town/*"]);
  });

  it("a version that was served and then replaced before it was ever published", async () => {
    const stack = await seededVillage();
    await stack.put(await edited(0));
    await new TileService(stack.stores).tile("town", { z: 14, x: 8624, y: 5755, format: "webp", scale: 1 });
    await stack.publish({ [SOURCE]: await flatGeobuf(VILLAGE) });
    expect(stack.total("DrawnTiles")).toBe(1);
    await expectCaughtUp(stack);
  });

  it.each([
    ["publish", ({ method, key }) => method === "PUT" && key.startsWith("state/records/"), 1],
    ["redraw", isTileWrite, 5],
  ])("a worker that is killed in a %s job", async (kind, matches, count) => {
    const stack = await seededVillage();
    await stack.put({ [STYLE]: sld(area("#0000ff")) });
    await stack.deliverEvents();
    const record = await stack.work({ until: kind });
    const child = workerProcess(record);
    let seen = 0;
    before(
      (request) => matches(request) && ++seen === count,
      () => void child.kill("SIGKILL"),
    );
    expect((await once(child, "exit"))[1]).toBe("SIGKILL");
    await stack.work();
    expect(await staleTiles(stack.stores, "town")).not.toEqual([]);
    await stack.drain();
    await expectCaughtUp(stack);
  });

  it("errors, throttling, broken bodies and lost answers from S3, nor an outage that outlasts the retries", async () => {
    const stack = await seededVillage();
    const random = seeded(1);
    let denials = 3;
    aws.proxy.intercept = (request) => {
      if (isTileWrite(request) && denials-- > 0) return "denied";
      if (request.service !== "s3" || random() > 0.15) return undefined;
      return random.pick(["error", "throttle", "lost", request.method === "GET" ? "cut" : "error"]);
    };
    await stack.publish({ ...(await edited(7)), [STYLE]: sld(area("#0000ff")) });
    expect(stack.total("Faults")).toBeGreaterThan(0);
    aws.proxy.reset();
    await expectCaughtUp(stack);
  });
});

describe("seeding", () => {
  it("skips empty space, and after an edit goes only where something changed", async () => {
    const stack = await deploy(aws, clock);
    const farApart = [square(9.5, 47.1, 0.0002, { colour: "#ff0000" }), square(11, 48, 0.0002, { colour: "#00ff00" })];
    await stack.publish(await townFiles(farApart, { seed: { minzoom: 16, maxzoom: 17 } }));
    expect(stack.total("DrawnTiles")).toBeLessThanOrEqual(8);
    expect(stack.logs.filter(({ Operation }) => Operation === "seed").length).toBeLessThan(20);

    const before = await keysUnder(stack.stores.derived, "tiles/");
    aws.proxy.reset();
    await stack.publish({ [SOURCE]: await flatGeobuf([...farApart, square(10, 47.5, 0.0002, { colour: "#0000ff" })]) });
    const touched = aws.proxy.requests.filter(({ key }) => key.startsWith("tiles/")).map(({ key }) => key);
    expect(touched.filter((key) => before.includes(key))).toEqual([]);
    expect(stack.total("DrawnTiles")).toBeGreaterThanOrEqual(2);
    expect(await staleTiles(stack.stores, "town")).toEqual([]);
  });

  it("reads a block's features in a few requests, and not again for each of its tiles", async () => {
    const stack = await deploy(aws, clock);
    const block = { z: 17, minX: 69000, minY: 46032, maxX: 69007, maxY: 46039 };
    await stack.publish(await townFiles(buildings(50)));
    aws.proxy.reset();
    const job = firstMessage({ kind: "seed", map: "town", block, format: "png", scale: 1 });
    await once(workerProcess({ body: JSON.stringify(job) }), "exit");
    const reads = aws.proxy.requests.filter(({ method, key }) => method === "GET" && key === SOURCE);
    expect(aws.proxy.requests.filter(isTileWrite)).toHaveLength(64);
    expect(reads.length).toBeLessThanOrEqual(4);
  });

  it("refuses an area that would take millions of jobs, and publishes the map all the same", async () => {
    const stack = await deploy(aws, clock);
    await stack.publish(await townFiles(VILLAGE, { seed: { maxzoom: 20, bbox: [0, 40, 20, 55] } }));
    const { state, warnings } = await new TileService(stack.stores).status("town");
    expect([state, stack.total("DrawnTiles"), stack.total("BadInput")]).toEqual(["ok", 0, 1]);
    expect(warnings[0].message).toMatch(/over the limit of 100,000,000/);
  });
});

describe("the worker", () => {
  it("reports just the messages of a batch that failed", async () => {
    const stack = await seededVillage();
    const bodies = [
      firstMessage({ kind: "outputs", map: "town" }),
      { format: 2 },
      firstMessage({ kind: "sweep", map: "town" }),
    ];
    for (const body of bodies) {
      await aws.sqs.send(new SendMessageCommand({ QueueUrl: stack.jobs.url, MessageBody: JSON.stringify(body) }));
    }
    const records = await aws.receive(stack.jobs);
    const { messageId } = records.find(({ body }) => JSON.parse(body).format === 2);
    expect(await stack.invoke(records)).toEqual([{ itemIdentifier: messageId }]);
    expect(stack.logs.map(({ level, Operation }) => `${level} ${Operation}`).sort()).toEqual([
      "ERROR job",
      "INFO outputs",
      "INFO sweep",
    ]);
  });

  it("retries a failed job after 30 seconds, and then after 2 minutes", async () => {
    const stack = await deploy(aws, clock);
    await aws.sqs.send(
      new SendMessageCommand({
        QueueUrl: stack.jobs.url,
        MessageBody: JSON.stringify(firstMessage({ kind: "unknown" })),
      }),
    );
    const faults = [];
    for (const seconds of [0, 20, 15, 100, 25]) {
      clock.pass(seconds);
      await stack.work();
      faults.push(stack.total("Faults"));
    }
    expect(faults).toEqual([1, 1, 2, 2, 3]);
  });

  it("sends again just the jobs that SQS refused inside a 200", async () => {
    const stack = await deploy(aws, clock);
    const batches = [];
    const send = SQSClient.prototype.send;
    const spy = vi.spyOn(SQSClient.prototype, "send").mockImplementation(async function ({ input }) {
      const refused = batches.push(input.Entries.length) === 1 ? input.Entries.slice(0, 3) : [];
      await send.call(this, new SendMessageBatchCommand({ ...input, Entries: input.Entries.slice(refused.length) }));
      return refused.length > 0
        ? { Failed: refused.map(({ Id }) => ({ Id, Code: "InternalError", SenderFault: false })) }
        : {};
    });
    const maps = [..."abcdefghijkl"];
    await sendJobs(
      stack.stores.derived,
      maps.map((map) => firstMessage({ kind: "outputs", map })),
    ).finally(() => spy.mockRestore());
    await stack.work();
    expect([batches, stack.logs.map(({ map }) => map).sort()]).toEqual([[10, 2, 3], maps]);
  });

  it("queues what is left when its time runs out, and draws no tile twice", async () => {
    const stack = await seededVillage();
    await stack.put({ [STYLE]: sld(area("#0000ff")) });
    await stack.deliverEvents();
    const redraw = await stack.work({ until: "redraw" });
    aws.proxy.intercept = (request) => isTileWrite(request) && new Promise((resolve) => setTimeout(resolve, 1000));
    expect(await stack.invoke([redraw], lambda(1000))).toEqual([]);
    expect(stack.total("DrawnTiles")).toBeLessThan(stack.seeded.length);
    aws.proxy.reset();
    await stack.work();
    expect(stack.total("DrawnTiles")).toBe(stack.seeded.length);
    await expectCaughtUp(stack);
  });

  it("parks a job before its chain looks like a loop, and the schedule starts a new chain", async () => {
    const stack = await seededVillage();
    await stack.put({ [STYLE]: sld(area("#0000ff")) });
    await stack.takeEvents();
    await sendJobs(stack.stores.derived, [{ ...firstMessage({ kind: "publish", map: "town" }), hops: 10 }]);
    await stack.work();
    expect(stack.total("DrawnTiles")).toBe(0);
    await stack.tick();
    await stack.drain();
    await expectCaughtUp(stack);
    expect(Math.max(...stack.logs.map(({ hops = 0 }) => hops))).toBe(11);
    expect(await keysUnder(stack.stores.derived, "state/parked/")).toEqual([]);
  });

  it("logs one line for each job, whose metrics are all in it", async () => {
    const stack = await seededVillage();
    await stack.publish(await edited(0));
    const { _aws, ...line } = stack.logs.find(({ Operation }) => Operation === "redraw");
    const [{ Dimensions, Metrics }] = _aws.CloudWatchMetrics;
    expect(Metrics.map(({ Name }) => [Name, typeof line[Name]])).toEqual([
      ["Duration", "number"],
      ["DrawnTiles", "number"],
    ]);
    expect(Dimensions.flat().map((name) => line[name])).toEqual(["tilepress", "tilepress", "redraw"]);
  });
});

describe("the schedule", () => {
  it("leaves a map alone until its refresh is due, and then redraws it once", async () => {
    const stack = await seededVillage({ refresh: "6h" });
    await stack.tick();
    expect(stack.logs[0].maps).toEqual([]);
    clock.pass(6 * 3600);
    await Promise.all([stack.tick(), stack.tick()]);
    await stack.drain();
    expect(stack.total("DrawnTiles")).toBe(stack.seeded.length);
    await expectCaughtUp(stack);
  });

  it("recovers from lost events", async () => {
    const stack = await seededVillage();
    await stack.put({ ...(await edited(0)), "new.fgb": await flatGeobuf(VILLAGE) });
    await stack.takeEvents();
    await stack.tick();
    expect(stack.logs[0].maps).toEqual(["new", "town"]);
    await stack.drain();
    await expectCaughtUp(stack);
  });

  it("leaves a broken map alone, though the publish never read its other files", async () => {
    const stack = await seededVillage();
    await stack.publish({ "town.map.json": "{", [STYLE]: sld(area("#0000ff")) });
    await stack.tick();
    expect(stack.logs.at(-1).maps).toEqual([]);
  });

  it("checks a folder of icons with one request", async () => {
    const stack = await deploy(aws, clock);
    const icon = '<svg xmlns="http://www.w3.org/2000/svg" width="4" height="4"/>';
    const icons = Object.fromEntries(Array.from({ length: 20 }, (_, index) => [`icons/${index}.svg`, icon]));
    const graphic = '<ExternalGraphic><OnlineResource href="icons/${colour}.svg"/></ExternalGraphic>';
    await stack.put({
      ...icons,
      "town.fgb": await flatGeobuf(VILLAGE),
      "town.sld": sld(`<PointSymbolizer><Graphic>${graphic}</Graphic></PointSymbolizer>`),
    });
    await stack.takeEvents();
    await stack.tick();
    await stack.work();
    aws.proxy.reset();
    await stack.tick();
    expect([stack.logs.at(-1).maps, aws.proxy.requests.filter(({ key }) => key.startsWith("icons/"))]).toEqual([
      [],
      [],
    ]);
    await stack.put({ "icons/7.svg": null });
    await stack.tick();
    expect(stack.logs.at(-1).maps).toEqual(["town"]);
  });

  it("recovers from a job that went to the dead letters", async () => {
    const stack = await seededVillage();
    await stack.put(await edited(0));
    await stack.deliverEvents();
    await aws.acknowledge(stack.jobs, [await stack.work({ until: "redraw" })]);
    await stack.drain();
    expect(await staleTiles(stack.stores, "town")).not.toEqual([]);
    clock.pass(3600);
    await stack.tick();
    await stack.drain();
    await expectCaughtUp(stack);
  });
});
