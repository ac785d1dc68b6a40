// Tests that a map is removed when it was deleted, and is held with all its tiles when it only looks deleted.
import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import { firstMessage } from "../../core/publish/queue/job.ts";
import { listRecordedMaps, readRecord, updateRecord } from "../../core/state/record.ts";
import { sendJobs } from "../../functions/aws/queue.ts";
import { handler as upload } from "../../functions/upload.ts";
import { startAws } from "../support/aws.ts";
import { movableClock } from "../support/clock.ts";
import { deploy } from "../support/deployment.ts";
import { flatGeobuf } from "../support/flatgeobuf.ts";
import { buildings, keysUnder, townFiles } from "../support/town.ts";

const clock = movableClock();
let aws;
beforeAll(async () => (aws = await startAws()));
afterAll(() => aws.stop());

const VILLAGE = buildings(3);
const SETTINGS = { seed: { minzoom: 15, maxzoom: 15 }, outputs: [{ path: "all.png", size: [32, 32] }] };
const MAP_FILE = "town.map.json";
let buckets = 0;

async function published(files) {
  const stack = await deploy(aws, clock);
  await stack.publish(files ?? (await townFiles(VILLAGE, SETTINGS)));
  stack.cdn.paths.length = stack.logs.length = 0;
  return stack;
}

/** Deploys again with another data bucket, which holds `files` and sends no events. Returns the bucket's name. */
async function repoint(files) {
  const name = `other-${++buckets}`;
  vi.stubEnv("TILEPRESS_DATA", await aws.createBucket(name, files));
  return name;
}

/** The key and version of all that is stored for the map `town`. */
async function storedForTown({ stores }) {
  const entries = [];
  for await (const { key, version } of stores.derived.list("")) if (key.includes("town")) entries.push([key, version]);
  return entries;
}

/** Runs the schedule and its jobs twice, and returns its last line in the log. */
async function schedule(stack) {
  for (let run = 0; run < 2; run++) {
    await stack.tick();
    await stack.drain();
  }
  return stack.logs.findLast(({ Operation }) => Operation === "schedule");
}

async function deleteWithoutEvents(stack, keys) {
  await stack.put(Object.fromEntries(keys.map((key) => [key, null])));
  await stack.takeEvents();
}

/** The first tilepress did not record which workspace a map was published from. */
async function forgetWorkspaces({ stores: { derived } }) {
  for (const map of await listRecordedMaps(derived)) {
    await updateRecord(derived, map, (record) => ({ ...record, workspace: undefined }));
  }
}

describe.each([
  ["this tilepress", async () => {}],
  ["the first tilepress", forgetWorkspaces],
])("a map that %s published", (_, age) => {
  const copy = async () => ({ ...(await townFiles(VILLAGE)), "farm.fgb": await flatGeobuf(VILLAGE) });

  it.each([
    ["is empty", async () => ({})],
    ["holds other maps", async () => ({ "lake.fgb": await flatGeobuf(VILLAGE) })],
    ["is a copy that lacks only its map file so far", () => copy().then(({ [MAP_FILE]: _map, ...others }) => others)],
  ])("is held when the data bucket is replaced by one that %s", async (_what, files) => {
    const stack = await published({ ...(await copy()), ...(await townFiles(VILLAGE, SETTINGS)) });
    await age(stack);
    const before = await storedForTown(stack);
    await repoint(await files());
    const line = await schedule(stack);
    expect(await storedForTown(stack)).toEqual(before);
    expect(line).toMatchObject({ level: "WARN", maps: [], missing: expect.arrayContaining(["town"]) });
    expect(line.MissingMaps).toBe(line.missing.length);
    expect(line.warning).toMatch(/TILEPRESS_DATA/);
    expect(stack.cdn.paths).not.toContain("/tiles/town/*");
  });

  it("keeps its outputs when the new bucket has its source, which has the map's name, and no map file yet", async () => {
    const source = { "town.fgb": await flatGeobuf(VILLAGE) };
    const stack = await published({ ...source, [MAP_FILE]: { layers: [{ source: "town.fgb" }], ...SETTINGS } });
    await age(stack);
    const before = await storedForTown(stack);
    const name = await repoint(source);
    await upload({ Records: [{ s3: { bucket: { name }, object: { key: "town.fgb" } } }] });
    expect((await schedule(stack)).missing).toEqual(["town"]);
    expect(await storedForTown(stack)).toEqual(before);
  });

  it("is removed without an event when its other files are still there", async () => {
    const stack = await published();
    await age(stack);
    await deleteWithoutEvents(stack, [MAP_FILE]);
    expect(await schedule(stack)).toMatchObject({ level: "INFO", MissingMaps: 0 });
    expect(await keysUnder(stack.stores.derived)).toEqual([]);
  });

  it("is removed without an event when another map is still there", async () => {
    const stack = await published(await copy());
    await age(stack);
    await deleteWithoutEvents(stack, Object.keys(await townFiles(VILLAGE)));
    await schedule(stack);
    expect([await storedForTown(stack), await listRecordedMaps(stack.stores.derived)]).toEqual([[], ["farm"]]);
  });

  it("is removed by the events, though it was the last and the bucket is empty", async () => {
    const stack = await published();
    await age(stack);
    await stack.publish(Object.fromEntries((await keysUnder(stack.stores.workspace)).map((key) => [key, null])));
    expect([await keysUnder(stack.stores.derived), stack.cdn.paths]).toEqual([[], ["/tiles/town/*"]]);
  });

  it("belongs to a whole copy of its bucket after one run of the schedule, with nothing drawn", async () => {
    const files = await townFiles(VILLAGE, SETTINGS);
    const stack = await published(files);
    const { workspace } = await readRecord(stack.stores.derived, "town");
    await age(stack);
    await repoint(files);
    expect(await schedule(stack)).toMatchObject({ level: "INFO", maps: [] });
    expect([workspace, undefined]).not.toContain((await readRecord(stack.stores.derived, "town")).workspace);
    expect([stack.total("DrawnTiles"), stack.cdn.paths]).toEqual([0, []]);
  });
});

describe("a missing map", () => {
  it("is held when its bucket is emptied without events, until its map file is uploaded and deleted", async () => {
    const stack = await published();
    const before = await storedForTown(stack);
    await deleteWithoutEvents(stack, await keysUnder(stack.stores.workspace));
    expect(await schedule(stack)).toMatchObject({ MissingMaps: 1, missing: ["town"] });
    expect(await storedForTown(stack)).toEqual(before);

    await stack.put({ [MAP_FILE]: "" });
    await stack.publish({ [MAP_FILE]: null });
    expect(await keysUnder(stack.stores.derived)).toEqual([]);
  });

  it("is held by a job of the first tilepress, which is not sent again", async () => {
    const stack = await published();
    const before = await storedForTown(stack);
    await repoint();
    await sendJobs(stack.stores.derived, [firstMessage({ kind: "publish", map: "town", askedAt: Date.now() })]);
    await stack.drain();
    expect(stack.logs).toMatchObject([{ Operation: "publish", held: true }]);
    expect(await storedForTown(stack)).toEqual(before);
  });

  it("loses nothing to the other jobs that were queued or parked for it", async () => {
    const stack = await published();
    const before = await storedForTown(stack);
    await repoint();
    const messages = ["sweep", "recheck", "outputs", "plan"].map((kind) => firstMessage({ kind, map: "town" }));
    await sendJobs(stack.stores.derived, [...messages, ...messages.map((message) => ({ ...message, hops: 12 }))]);
    await schedule(stack);
    expect([stack.total("released"), stack.total("Faults")]).toEqual([4, 0]);
    expect(await storedForTown(stack)).toEqual(before);
  });

  it("is held by a job for its map file that was queued before the bucket was replaced", async () => {
    const stack = await published();
    const before = await storedForTown(stack);
    await stack.put({ [MAP_FILE]: (await townFiles(VILLAGE, SETTINGS))[MAP_FILE] });
    await stack.deliverEvents();
    await repoint();
    await stack.drain();
    expect(await storedForTown(stack)).toEqual(before);
  });

  it("is held by an event from the bucket that was replaced, or for another of its files", async () => {
    const stack = await published();
    const before = await storedForTown(stack);
    const name = await repoint();
    await stack.put({ [MAP_FILE]: null });
    const keys = ["styles/buildings.sld", "town.fgb"];
    await upload({ Records: keys.map((key) => ({ s3: { bucket: { name }, object: { key } } })) });
    await stack.drain();
    expect(stack.logs.filter(({ held }) => held)).toHaveLength(2);
    expect(await storedForTown(stack)).toEqual(before);
  });

  it("is served again, with nothing drawn, when the right bucket is back", async () => {
    const stack = await published();
    await repoint();
    await schedule(stack);
    vi.stubEnv("TILEPRESS_DATA", stack.stores.workspace.location);
    expect(await schedule(stack)).toMatchObject({ level: "INFO", MissingMaps: 0 });
    expect(stack.total("DrawnTiles")).toBe(0);
  });
});

describe("a removal", () => {
  it("of the last map is finished by the schedule after its job was cut short and lost", async () => {
    const stack = await published({ "town.fgb": await flatGeobuf(VILLAGE) });
    await stack.put({ "town.fgb": null });
    await stack.deliverEvents();
    const job = await stack.work({ until: "publish" });
    aws.proxy.intercept = ({ query }) => (query.includes("prefix=tiles") ? "denied" : undefined);
    expect(await stack.invoke([job])).toHaveLength(1);
    aws.proxy.reset();
    await aws.acknowledge(stack.jobs, [job]);
    await schedule(stack);
    expect(await keysUnder(stack.stores.derived)).toEqual([]);
  });

  it("also deletes a tile that is stored after it", async () => {
    const stack = await published();
    await stack.put({ [MAP_FILE]: null });
    await stack.deliverEvents();
    await stack.work();
    await stack.stores.derived.write("tiles/town/0/0/0.png", Buffer.from("late"));
    await stack.drain();
    expect(await keysUnder(stack.stores.derived)).toEqual([]);
  });

  it("of a map file leaves the FlatGeobuf file of that name as a map without outputs", async () => {
    const map = { layers: [{ source: "town.fgb" }], ...SETTINGS };
    const stack = await published({ "town.fgb": await flatGeobuf(VILLAGE), [MAP_FILE]: map });
    await deleteWithoutEvents(stack, [MAP_FILE]);
    expect((await schedule(stack)).MissingMaps).toBe(0);
    expect(await keysUnder(stack.stores.derived, "outputs/")).toEqual([]);
    expect(await listRecordedMaps(stack.stores.derived)).toEqual(["town"]);
  });
});
