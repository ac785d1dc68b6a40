// Tests that stored state from the first tilepress still works. frozen/format-1.json is a deployment in the middle of a
// publish, in which one of two buildings has just been repainted. Never regenerate it: a new format gets its own copy.
import { readFileSync } from "node:fs";
import { afterAll, beforeAll, expect, it, vi } from "vitest";
import { RENDERER_VERSION } from "../../core/map/versions.ts";
import { TileService } from "../../core/service/tile-service.ts";
import { readRecord } from "../../core/state/record.ts";
import { fromStoredJson } from "../../core/state/stored-names.ts";
import { sendJobs } from "../../functions/aws/queue.ts";
import { startAws } from "../support/aws.ts";
import { movableClock } from "../support/clock.ts";
import { deploy } from "../support/deployment.ts";
import { flatGeobuf } from "../support/flatgeobuf.ts";
import { buildings, keysUnder, staleTiles } from "../support/town.ts";

const clock = movableClock();
let aws;
beforeAll(async () => (aws = await startAws()));
afterAll(() => aws.stop());

const FROZEN = JSON.parse(readFileSync(new URL("frozen/format-1.json", import.meta.url), "utf8"));
const { record } = fromStoredJson(FROZEN.tiles["state/records/town.json"].text);
const DIRTY = FROZEN.messages.find(({ job }) => job.kind === "redraw").job.keys;

async function deployFrozen() {
  clock.pass((record.checkedAt + 60_000 - Date.now()) / 1000);
  const stack = await deploy(aws, clock);
  for (const [storage, objects] of [
    [stack.stores.workspace, FROZEN.data],
    [stack.stores.derived, FROZEN.tiles],
  ]) {
    for (const [key, { text, base64, metadata }] of Object.entries(objects)) {
      await storage.write(key, text === undefined ? Buffer.from(base64, "base64") : Buffer.from(text), { metadata });
    }
  }
  await stack.takeEvents();
  return stack;
}

it("runs the jobs that were in the queue, and finishes the publish", async () => {
  const stack = await deployFrozen();
  expect(await readRecord(stack.stores.derived, "town")).toMatchObject(record);
  await sendJobs(stack.stores.derived, FROZEN.messages);
  await stack.drain();
  expect([stack.total("Faults"), stack.total("BadInput")]).toEqual([0, 0]);
  expect((await new TileService(stack.stores).status("town")).published.pending).toBe(false);
  expect((await staleTiles(stack.stores, "town")).filter((key) => DIRTY.includes(key))).toEqual([]);
});

it("compares an upload with the features that were published", async () => {
  const stack = await deployFrozen();
  await stack.publish({ "data/buildings.fgb": await flatGeobuf([buildings(6)[0], buildings(6)[35], buildings(6)[1]]) });
  expect(stack.total("ChangedFeatures")).toBe(2);
});

it("loses nothing when the same deploy names an empty data bucket", async () => {
  const stack = await deployFrozen();
  const before = await keysUnder(stack.stores.derived);
  vi.stubEnv("TILEPRESS_DATA", await aws.createBucket("empty"));
  await sendJobs(stack.stores.derived, FROZEN.messages);
  await stack.tick();
  await stack.drain();
  expect([stack.total("MissingMaps"), stack.total("Faults")]).toEqual([1, 0]);
  expect(await keysUnder(stack.stores.derived)).toEqual(
    expect.arrayContaining(before.filter((key) => !key.includes("/tickets/"))),
  );
});

it("draws from the last good files", async () => {
  const stack = await deployFrozen();
  await stack.put({ "town.map.json": "{", "styles/buildings.sld": null });
  expect((await new TileService(stack.stores).status("town")).state).toBe("stale");
});

// Any change to how revisions are computed redraws every tile, and so must raise `RENDERER_VERSION`.
it("keeps the tiles that the change does not touch, unless the renderer version has changed", async () => {
  const stack = await deployFrozen();
  const cached = await keysUnder(stack.stores.derived, "tiles/");
  expect(cached.length).toBeGreaterThan(DIRTY.length);
  await stack.publish({ "town.map.json": FROZEN.data["town.map.json"].text });
  expect(stack.total("DrawnTiles")).toBe(record.release.renderer === RENDERER_VERSION ? DIRTY.length : cached.length);
  expect(await keysUnder(stack.stores.derived, "tiles/")).toEqual(cached);
});
