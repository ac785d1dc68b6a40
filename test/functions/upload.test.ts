// Uploads files to a local S3, runs the Lambda handlers on the events, and checks which tiles are redrawn.
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { TileService } from "../../core/service/tile-service.ts";
import { readRecord } from "../../core/state/record.ts";
import { handler as upload } from "../../functions/upload.ts";
import { startAws } from "../support/aws.ts";
import { movableClock } from "../support/clock.ts";
import { deploy } from "../support/deployment.ts";
import { flatGeobuf } from "../support/flatgeobuf.ts";
import { area, buildings, keysUnder, property, repainted, sld, staleTiles, townFiles } from "../support/town.ts";

const clock = movableClock();
let aws;
beforeAll(async () => (aws = await startAws()));
afterAll(() => aws.stop());

const SOURCE = "data/buildings.fgb";
const STYLE = "styles/buildings.sld";
const VILLAGE = buildings(6);
const SEED = { seed: { minzoom: 15, maxzoom: 16 } };

async function seededVillage(settings = {}) {
  const stack = await deploy(aws, clock);
  await stack.publish(await townFiles(VILLAGE, { ...SEED, ...settings }));
  return stack;
}

async function versions({ derived }) {
  const entries = [];
  for await (const { key, version } of derived.list("tiles/")) entries.push([key, version]);
  return entries;
}

describe("an upload", () => {
  it("of one changed building redraws under 2% of a seeded town, and leaves no stale tile", async () => {
    const stack = await deploy(aws, clock);
    const town = buildings(24);
    await stack.publish(await townFiles(town, { seed: { minzoom: 15, maxzoom: 18 } }));
    const cached = (await keysUnder(stack.stores.derived, "tiles/")).length;
    expect(cached).toBeGreaterThan(500);
    expect(stack.total("DrawnTiles")).toBe(cached);

    stack.cdn.paths.length = 0;
    await stack.publish({ [SOURCE]: await flatGeobuf(repainted(town, 300, "#ff0000")) });
    expect(stack.total("ChangedFeatures")).toBe(1);
    expect(stack.total("DrawnTiles")).toBeGreaterThanOrEqual(4);
    expect(stack.total("DrawnTiles") / cached).toBeLessThan(0.02);
    expect(await staleTiles(stack.stores, "town")).toEqual([]);
    expect(stack.cdn.paths).toEqual(["/tiles/town/*"]);
    expect(stack.total("Faults")).toBe(0);
  });

  it("of a style redraws every tile, and invalidates only when they are all done", async () => {
    const stack = await seededVillage();
    const staleAtInvalidation = [];
    stack.cdn.onInvalidation = async () => staleAtInvalidation.push(await staleTiles(stack.stores, "town"));
    await stack.publish({ [STYLE]: sld(area("#0000ff")) });
    expect(stack.total("DrawnTiles")).toBe((await versions(stack.stores)).length);
    expect(staleAtInvalidation).toEqual([[]]);
  });

  it("of a new title, or of a file that no map uses, draws and invalidates nothing", async () => {
    const stack = await seededVillage();
    stack.cdn.paths.length = 0;
    await stack.publish({ "notes/readme.txt": "hello" });
    expect(stack.logs.map(({ Operation }) => Operation)).toEqual(["upload"]);
    await stack.publish({ "town.map.json": (await townFiles(VILLAGE, { ...SEED, title: "Town" }))["town.map.json"] });
    expect([stack.total("DrawnTiles"), stack.cdn.paths]).toEqual([0, []]);
  });

  it("publishes every map that uses the file, and no other", async () => {
    const stack = await seededVillage();
    await stack.publish({ "plain.map.json": { layers: [{ source: SOURCE }] }, "other.fgb": await flatGeobuf(VILLAGE) });
    await stack.publish({ [SOURCE]: await flatGeobuf(VILLAGE.slice(1)) });
    expect(stack.logs[0]).toMatchObject({ Operation: "upload", keys: [SOURCE], maps: ["plain", "town"] });
    await stack.publish({ "other.sld": sld(area("#00ff00")) });
    expect(stack.logs[0].maps).toEqual(["other"]);
  });

  it("is understood under a prefix, and with spaces and accents in its key", async () => {
    const stack = await deploy(aws, clock, { prefix: "our maps/" });
    await stack.put({ "our maps/Zürich + See.fgb": await flatGeobuf(VILLAGE), "elsewhere.fgb": "not ours" });
    const keys = ["our+maps/Z%C3%BCrich+%2B+See.fgb", "elsewhere.fgb"];
    await stack.takeEvents();
    await upload({ Records: keys.map((key) => ({ s3: { object: { key } } })) });
    await upload({ Service: "Amazon S3", Event: "s3:TestEvent" });
    await stack.drain();
    expect(await keysUnder(stack.stores.derived, "state/records/")).toEqual(["state/records/Zürich + See.json"]);
    expect(stack.cdn.paths).toEqual(["/tiles/Z*"]);
  });

  it("of a map file before its source is published when the source comes", async () => {
    const stack = await deploy(aws, clock);
    const { [SOURCE]: source, ...others } = await townFiles(VILLAGE, SEED);
    await stack.publish(others);
    expect((await readRecord(stack.stores.derived, "town")).problem.message).toMatch(/buildings.fgb: .*not found/);
    await stack.publish({ [SOURCE]: source });
    expect((await readRecord(stack.stores.derived, "town")).problem).toBeUndefined();
    expect(stack.total("DrawnTiles")).toBeGreaterThan(0);
  });

  it("makes the outputs, and again only when what they show changed", async () => {
    const outputs = [{ path: "corner.png", bbox: [9.4995, 47.0995, 9.501, 47.1008], size: [64, 64] }];
    const stack = await seededVillage({ outputs });
    expect(await keysUnder(stack.stores.derived, "outputs/")).toEqual(["outputs/town/corner.png"]);
    await stack.publish({ [SOURCE]: await flatGeobuf(repainted(VILLAGE, 35, "#ff0000")) });
    expect(stack.total("madeOutputs")).toBe(0);
    await stack.publish({ [SOURCE]: await flatGeobuf(repainted(VILLAGE, 0, "#ff0000")) });
    expect(stack.total("madeOutputs")).toBe(1);
  });

  it("of many files at once is published once", async () => {
    const stack = await seededVillage();
    stack.logs.length = 0;
    for (let copy = 0; copy < 12; copy++) await stack.put({ [STYLE]: sld(area(`#0000${copy + 10}`)) });
    await stack.deliverEvents();
    clock.pass(5);
    await stack.drain();
    const count = (kind) => stack.logs.filter(({ Operation }) => Operation === kind).length;
    expect([count("publish"), count("sweep")]).toEqual([12, 1]);
    expect(await staleTiles(stack.stores, "town")).toEqual([]);
  });

  it("of files that cannot be maps starts no job, and does not stop the schedule", async () => {
    const stack = await deploy(aws, clock);
    const names = [
      "a\\b.fgb",
      `${"x".repeat(1015)}.fgb`,
      ".hidden.fgb",
      "deep/down.fgb",
      ".tilepress/tiles/a/0/0/0.png",
    ];
    await stack.publish(Object.fromEntries(names.map((name) => [name, "content"])));
    await stack.tick();
    expect(stack.logs.map(({ maps }) => maps)).toEqual([...names, "schedule"].map(() => []));
  });

  it("of a style with a symbolizer that cannot draw is published, with a warning in the log", async () => {
    const stack = await deploy(aws, clock);
    await stack.publish({
      "town.fgb": await flatGeobuf(VILLAGE),
      "town.sld": sld(`${area("#0000ff")}<RasterSymbolizer/>`),
    });
    expect(stack.logs.flatMap(({ warnings = [] }) => warnings)[0]).toEqual({
      file: "town.sld",
      line: 2,
      message: expect.stringMatching(/draws nothing/),
    });
    expect(stack.total("BadInput")).toBe(0);
  });

  it("in another format is converted once, and tiles are drawn from the copy", async () => {
    const stack = await deploy(aws, clock);
    const map = { layers: [{ source: "a.geojson" }], ...SEED };
    await stack.publish({ "a.geojson": { type: "FeatureCollection", features: VILLAGE }, "a.map.json": map });
    expect(aws.proxy.requests.filter(({ method, key }) => method === "PUT" && key.startsWith("sources/"))).toHaveLength(
      1,
    );
    aws.proxy.reset();
    await stack.publish({ "a.map.json": { ...map, background: "#ffffff" } });
    await new TileService(stack.stores).tile("a", { z: 14, x: 8624, y: 5755, format: "png", scale: 1 });
    expect(stack.total("DrawnTiles")).toBeGreaterThan(0);
    expect(aws.proxy.requests.filter(({ method, key }) => method === "GET" && key === "a.geojson")).toEqual([]);
  });

  it("waits for CloudFront's quota", async () => {
    const stack = await seededVillage();
    Object.assign(stack.cdn, { paths: [], refusals: 2 });
    await stack.publish({ [STYLE]: sld(area("#0000ff")) });
    expect([stack.cdn.paths, stack.total("Faults")]).toEqual([["/tiles/town/*"], 0]);
  });
});

describe("a broken upload", () => {
  const whole = flatGeobuf(repainted(VILLAGE, 0, "#ff0000"));
  const cases = {
    "a style that is not XML": [STYLE, () => "<StyledLayerDescriptor"],
    "a style that names an unknown column": [STYLE, () => sld(area(property("color")))],
    "a map file that is not JSON": ["town.map.json", () => "{"],
    "a source that is not FlatGeobuf": [SOURCE, () => "id,name"],
    "a source that is cut short": [SOURCE, async () => (await whole).slice(0, -300)],
    "a source that is gone": [SOURCE, () => null],
  };

  it.each(Object.entries(cases))("of %s leaves the tiles, and shows in the status", async (_, [key, content]) => {
    const stack = await seededVillage();
    const before = await versions(stack.stores);
    await stack.publish({ [key]: await content() });
    expect([stack.total("BadInput"), stack.total("Faults")]).toEqual([1, 0]);

    const service = new TileService(stack.stores);
    expect((await service.status("town")).error.file).toBe(key);
    const [z, x, y] = before[0][0].match(/\d+/g).map(Number);
    expect((await service.tile("town", { z, x, y, format: "png", scale: 1 })).cache).toBe("hit");
    expect(await versions(stack.stores)).toEqual(before);

    await stack.publish({ [key]: key === SOURCE ? await whole : (await townFiles(VILLAGE, SEED))[key] });
    expect(await new TileService(stack.stores).status("town")).toMatchObject({ state: "ok", error: undefined });
    expect(stack.total("DrawnTiles")).toBeLessThan(before.length);
    expect(await staleTiles(stack.stores, "town")).toEqual([]);
  });

  it("of a style does not hold up new data, which is drawn in the last good style", async () => {
    const stack = await seededVillage();
    await stack.publish({ [STYLE]: "<broken" });
    await stack.publish({ [SOURCE]: await whole });
    expect(stack.total("DrawnTiles")).toBeGreaterThan(0);
    expect((await new TileService(stack.stores).status("town")).state).toBe("stale");
    await stack.put({ [STYLE]: sld(area(property("colour"))) });
    expect(await staleTiles(stack.stores, "town")).toEqual([]);
  });
});

it("deleting a map removes all that was made from it, and nothing of a map with a longer name", async () => {
  const stack = await seededVillage({ outputs: [{ path: "all.png", size: [32, 32] }] });
  await stack.publish({ "town2.map.json": { layers: [{ source: SOURCE }], ...SEED } });
  const others = (await keysUnder(stack.stores.derived)).filter((key) => key.includes("town2"));
  stack.cdn.paths.length = 0;
  await stack.publish({ "town.map.json": null });
  expect(await keysUnder(stack.stores.derived)).toEqual(others);
  expect(stack.cdn.paths).toEqual(["/tiles/town/*"]);
});
