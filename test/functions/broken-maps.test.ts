// Tests how the logs and metrics of the Lambda handlers report maps whose files are missing or broken.
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { updateRecord } from "../../core/state/record.ts";
import { startAws } from "../support/aws.ts";
import { movableClock } from "../support/clock.ts";
import { deploy } from "../support/deployment.ts";
import { area, buildings, sld, townFiles } from "../support/town.ts";

const clock = movableClock();
let aws;
beforeAll(async () => (aws = await startAws()));
afterAll(() => aws.stop());

const SOURCE = "data/buildings.fgb";
const STYLE = "styles/buildings.sld";
const MAP_FILE = "town.map.json";
const FILES = await townFiles(buildings(2));

/** Uploads files and runs the jobs that are ready, without moving the clock. Returns the last publish's log line. */
async function uploaded(stack, files) {
  await stack.put(files);
  await stack.deliverEvents();
  await stack.work();
  return stack.logs.findLast(({ Operation }) => Operation === "publish");
}

async function scheduled(stack, afterSeconds = 0) {
  clock.pass(afterSeconds);
  await stack.tick();
  return stack.logs.at(-1);
}

describe("a map that was never published", () => {
  it("waits for each file of a first sync, and does not count as bad input", async () => {
    const stack = await deploy(aws, clock);
    const { waitingFor: first, level } = await uploaded(stack, { [MAP_FILE]: FILES[MAP_FILE] });
    const second = first === SOURCE ? STYLE : SOURCE;
    expect([level, [SOURCE, STYLE]]).toEqual(["INFO", expect.arrayContaining([first])]);
    expect(await uploaded(stack, { [first]: FILES[first] })).toMatchObject({ level: "INFO", waitingFor: second });
    expect(await uploaded(stack, { [second]: FILES[second] })).not.toHaveProperty("waitingFor");
    expect([stack.total("BadInput"), (await scheduled(stack, 3600)).BrokenMaps]).toEqual([0, 0]);
  });

  it.each(["a.geojson", "a.csv", "a.shp", "a.zip", "a.tif", "a.gpkg"])("waits for %s", async (source) => {
    const line = await uploaded(await deploy(aws, clock), { [MAP_FILE]: { layers: [{ source }] } });
    expect(line).toMatchObject({ level: "INFO", waitingFor: source });
  });

  it.each([
    ["a style that is not XML", { [STYLE]: "<broken" }],
    ["a database that is not set", { [MAP_FILE]: { layers: [{ source: "db:unset/roads" }] } }],
  ])("is bad input with %s", async (_, files) => {
    const line = await uploaded(await deploy(aws, clock), { ...FILES, ...files });
    expect([line.level, line.BadInput, line.waitingFor]).toEqual(["WARN", 1, undefined]);
  });

  it("counts as broken when its file has not come in 10 minutes", async () => {
    const stack = await deploy(aws, clock);
    await uploaded(stack, { [MAP_FILE]: FILES[MAP_FILE] });
    expect(await scheduled(stack, 300)).toMatchObject({ level: "INFO", BrokenMaps: 0 });
    expect(await scheduled(stack, 300)).toMatchObject({ level: "WARN", BrokenMaps: 1, broken: ["town"] });
  });
});

describe("the schedule", () => {
  it("reports both gauges as metrics when they are 0", async () => {
    const { _aws, ...line } = await scheduled(await deploy(aws, clock));
    expect(line).toMatchObject({ level: "INFO", Operation: "schedule", BrokenMaps: 0, MissingMaps: 0 });
    expect(_aws.CloudWatchMetrics[0].Metrics.map(({ Name }) => Name)).toEqual([
      "Duration",
      "BrokenMaps",
      "MissingMaps",
    ]);
  });

  it("reports both gauges even if it fails to send the parked jobs", async () => {
    const stack = await deploy(aws, clock);
    await stack.publish(FILES);
    aws.proxy.intercept = ({ query }) => (query.includes("parked") ? "denied" : undefined);
    await expect(stack.tick()).rejects.toThrow(/denied/i);
    expect(stack.logs.at(-1)).toMatchObject({ level: "ERROR", BrokenMaps: 0, MissingMaps: 0 });
  });

  it("counts from a map's first fault through later ones, and afresh once it was fixed", async () => {
    const stack = await deploy(aws, clock);
    await stack.publish(FILES);
    await uploaded(stack, { [STYLE]: "<broken" });
    clock.pass(400);
    await uploaded(stack, { [STYLE]: "<still broken" });
    expect((await scheduled(stack, 200)).BrokenMaps).toBe(1);
    await uploaded(stack, { [STYLE]: sld(area("#0000ff")) });
    await uploaded(stack, { [STYLE]: "<broken" });
    expect((await scheduled(stack)).BrokenMaps).toBe(0);
  });

  it("counts a fault that the first tilepress recorded, with no time, as old", async () => {
    const stack = await deploy(aws, clock);
    await uploaded(stack, { [MAP_FILE]: "{" });
    await updateRecord(stack.stores.derived, "town", (record) => ({
      ...record,
      problem: { ...record.problem, since: undefined },
    }));
    expect((await scheduled(stack)).BrokenMaps).toBe(1);
    await uploaded(stack, { [MAP_FILE]: "{{" });
    expect((await scheduled(stack)).BrokenMaps).toBe(1);
  });
});
