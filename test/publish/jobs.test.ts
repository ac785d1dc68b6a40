// Runs the publishing jobs in this thread on a folder, and compares the cached tiles with fresh renders.
import { describe, expect, it } from "vitest";
import { drawTile } from "../../core/map/draw-tile.ts";
import { loadMap } from "../../core/map/load.ts";
import { workspaceHash } from "../../core/publish/missing-maps.ts";
import { recordingStorage } from "../../core/publish/prepare/recording-storage.ts";
import { firstMessage } from "../../core/publish/queue/job.ts";
import { runJob } from "../../core/publish/queue/run-job.ts";
import { computeSeedBlocks } from "../../core/publish/seed/area.ts";
import { findMapsDue, findMapsUsing } from "../../core/publish/triggers.ts";
import { TileService } from "../../core/service/tile-service.ts";
import { recordKey, tileKey } from "../../core/state/keys.ts";
import { readRecord } from "../../core/state/record.ts";
import { movableClock } from "../support/clock.ts";
import { flatGeobuf } from "../support/flatgeobuf.ts";
import { folderStores, hostFor, publish } from "../support/jobs.ts";
import { seeded } from "../support/random.ts";
import {
  area,
  buildings,
  dot,
  feature,
  keysUnder,
  label,
  property,
  repainted,
  sld,
  staleTiles,
  townFiles,
} from "../support/town.ts";

const clock = movableClock();
const SOURCE = "data/buildings.fgb";
const VILLAGE = buildings(6);
const SEED = { minzoom: 15, maxzoom: 17 };
const TILE = { z: 14, x: 8624, y: 5755, format: "png", scale: 1 };

async function seededVillage(settings = {}) {
  const stores = folderStores(await townFiles(VILLAGE, { seed: SEED, ...settings }));
  return { ...stores, seeded: (await publish(stores, "town")).drawnTiles };
}

describe("publishing", () => {
  it("keeps the far tiles through one edit after another, and the service trusts them", async () => {
    const stores = await seededVillage();
    for (const [round, pause] of [0, 0, 600, 0, 600].entries()) {
      clock.pass(pause);
      await stores.put({ [SOURCE]: await flatGeobuf(repainted(VILLAGE, 0, `#0000${round}0`)) });
      const { length: stale } = await staleTiles(stores, "town");
      expect(await publish(stores, "town")).toMatchObject({ drawnTiles: stale, keptTiles: stores.seeded - stale });
    }
    const service = new TileService(stores);
    for (const key of await keysUnder(stores.derived, "tiles/")) {
      const [z, x, y] = key.match(/\d+/g).map(Number);
      expect((await service.tile("town", { ...TILE, z, x, y })).cache).toBe("hit");
    }
  });

  it("does not let its state grow with the number of edits", async () => {
    const stores = await seededVillage({ seed: { minzoom: 14, maxzoom: 14 } });
    const sizes = [];
    for (let round = 0; round < 6; round++) {
      clock.pass(600);
      await stores.put({ [SOURCE]: await flatGeobuf(repainted(VILLAGE, round, "#ff0000")) });
      await publish(stores, "town");
      sizes.push((await keysUnder(stores.derived, "state/")).length);
    }
    expect(sizes.at(-1)).toBeLessThanOrEqual(sizes[2]);
  });

  it("redraws only near an edit when the export has also gained a column that no style reads", async () => {
    const stores = await seededVillage();
    const exported = repainted(VILLAGE, 35, "#ff0000").map((building, fid) => ({
      ...building,
      properties: { fid, ...building.properties },
    }));
    await stores.put({ [SOURCE]: await flatGeobuf(exported) });
    const { length: stale } = await staleTiles(stores, "town");
    expect(await publish(stores, "town")).toMatchObject({
      changedFeatures: 36,
      drawnTiles: stale,
      keptTiles: stores.seeded - stale,
    });
  });

  const computed =
    '<ogc:Function name="property"><ogc:Function name="strTrim"><ogc:Literal>rank</ogc:Literal></ogc:Function></ogc:Function>';
  it.each([
    ["the layer's filter", { filter: "RANK < 5" }, sld(dot(9))],
    [
      "a rule's filter",
      {},
      sld(
        `<ogc:Filter><ogc:PropertyIsLessThan>${property("rank")}<ogc:Literal>5</ogc:Literal></ogc:PropertyIsLessThan></ogc:Filter>${dot(9)}`,
      ),
    ],
    ["a computed column name", {}, sld(dot(computed))],
    [
      "sortBy",
      {},
      sld(dot(9, property("colour"))).replace("</Rule>", '</Rule><VendorOption name="sortBy">rank</VendorOption>'),
    ],
  ])("sees a change to a column that is read only by %s", async (_, layer, style) => {
    const points = (rank) =>
      flatGeobuf([
        feature("Point", [9.5, 47.1], { rank, colour: "#ff0000" }),
        feature("Point", [9.5, 47.1], { rank: 7, colour: "#0000ff" }),
      ]);
    const map = { layers: [{ source: "data/p.fgb", style: "p.sld", ...layer }], seed: { minzoom: 10, maxzoom: 10 } };
    const stores = folderStores({ "data/p.fgb": await points(3), "p.sld": style, "p.map.json": map });
    await publish(stores, "p");
    await stores.put({ "data/p.fgb": await points(9) });
    expect(await staleTiles(stores, "p")).not.toEqual([]);
    await publish(stores, "p");
    expect(await staleTiles(stores, "p")).toEqual([]);
  });

  it("redraws nothing at the zooms where the changed layer is not shown", async () => {
    const layers = [{ source: SOURCE }, { source: "data/detail.fgb", minzoom: 17 }];
    const stores = folderStores({
      ...(await townFiles(VILLAGE, { seed: { minzoom: 15, maxzoom: 16 }, layers })),
      "data/detail.fgb": await flatGeobuf(VILLAGE),
    });
    await publish(stores, "town");
    await stores.put({ "data/detail.fgb": await flatGeobuf(VILLAGE.slice(3)) });
    expect(await publish(stores, "town")).toMatchObject({ changedFeatures: 3, drawnTiles: 0 });
  });

  it("redraws only near an edit when the tiles come from overviews, though a column was inserted before the others", async () => {
    const random = seeded(2);
    const points = Array.from({ length: 20_000 }, () =>
      feature("Point", [random.between(9, 10), random.between(47, 47.1)], { colour: "#cc3333" }),
    );
    const map = { layers: [{ source: "data/dots.fgb", style: "dots.sld" }], seed: { minzoom: 4, maxzoom: 11 } };
    const stores = folderStores({
      "data/dots.fgb": await flatGeobuf(points),
      "dots.sld": sld(dot(3, property("colour"))),
      "dots.map.json": map,
    });
    await publish(stores, "dots");
    expect((await keysUnder(stores.derived, "overviews/")).length).toBeGreaterThan(1);
    const edited = [...points, feature("Point", [9.01, 47.12], { colour: "#3333cc" })];
    const exported = edited.map((point, fid) => ({ ...point, properties: { fid, ...point.properties } }));
    await stores.put({ "data/dots.fgb": await flatGeobuf(exported) });
    expect((await publish(stores, "dots")).keptTiles).toBeGreaterThan(5);
    expect(await staleTiles(stores, "dots")).toEqual([]);
  });

  it("converts another format once, compares its features, and deletes the copy with the last map that reads it", async () => {
    const collection = (features) => ({ type: "FeatureCollection", features });
    const map = { layers: [{ source: "a.geojson", style: "a.sld" }], seed: SEED };
    const stores = folderStores({
      "a.geojson": collection(VILLAGE),
      "a.sld": sld(area(property("colour"))),
      "a.map.json": map,
      "b.map.json": { layers: map.layers },
    });
    await publish(stores, "a");
    await publish(stores, "b");
    await stores.put({ "a.geojson": collection(repainted(VILLAGE, 0, "#ff0000")) });
    const { changedFeatures, drawnTiles, keptTiles } = await publish(stores, "a");
    expect([changedFeatures, drawnTiles < keptTiles, await staleTiles(stores, "a")]).toEqual([1, true, []]);
    for (const [name, copies] of [
      ["a", 1],
      ["b", 0],
    ]) {
      await stores.workspace.delete([`${name}.map.json`]);
      await publish(stores, name, { mayRemoveIn: workspaceHash(stores.workspace) });
      expect(await keysUnder(stores.derived, "sources/")).toHaveLength(copies);
    }
  });

  it("deletes the tiles of a grid that the map no longer has", async () => {
    const stores = await seededVillage({ grids: ["WorldCRS84Quad"] });
    await new TileService(stores).tile("town", { ...TILE, z: 0, x: 1, y: 0, grid: "WorldCRS84Quad" });
    await stores.put({ "town.map.json": (await townFiles(VILLAGE, { seed: SEED }))["town.map.json"] });
    expect((await publish(stores, "town")).removedTiles).toBe(1);
  });

  it.each([
    [
      "is of a later format",
      (stores) => stores.derived.write(recordKey("town"), Buffer.from('{"format":2,"record":{}}')),
    ],
    ["has lost its files", async (stores) => stores.derived.delete(await keysUnder(stores.derived, "state/maps/"))],
  ])("redraws everything when the state %s", async (_, damage) => {
    const stores = await seededVillage();
    await damage(stores);
    await stores.put({ [SOURCE]: await flatGeobuf(repainted(VILLAGE, 0, "#ff0000")) });
    expect((await publish(stores, "town")).drawnTiles).toBe(stores.seeded);
    expect(await staleTiles(stores, "town")).toEqual([]);
  });

  it("resumes a sweep from where its time ran out", async () => {
    const stores = await seededVillage();
    await stores.put({ "styles/buildings.sld": sld(area("#0000ff")) });
    const queue = [firstMessage({ kind: "publish", map: "town" })];
    for (const message of queue) {
      const host = hostFor(stores, queue);
      await runJob(message.job.kind === "sweep" ? { ...host, signal: AbortSignal.abort() } : host, message);
    }
    expect(queue.filter(({ job }) => job.after)).toHaveLength(1);
    expect(await staleTiles(stores, "town")).toEqual([]);
    expect((await new TileService(stores).status("town")).published.pending).toBe(false);
  });

  it("gives up on a map that never fits in a worker's time, and says so", async () => {
    const stores = folderStores(await townFiles(VILLAGE));
    const queue = [firstMessage({ kind: "publish", map: "town" })];
    for (const message of queue) await runJob({ ...hostFor(stores, queue), signal: AbortSignal.abort() }, message);
    expect((await readRecord(stores.derived, "town")).problem.message).toMatch(/could not be published in 6 runs/);
    expect((await new TileService(stores).status("town")).warnings[0].message).toMatch(/on a larger machine/);
    expect(await findMapsDue(stores)).toEqual([]);
    await stores.put({ [SOURCE]: await flatGeobuf(VILLAGE.slice(1)) });
    expect(await findMapsUsing(stores, [SOURCE])).toEqual(["town"]);
  });

  it("skips overviews after several workers have crashed on them, and says so", async () => {
    const random = seeded(2);
    const points = Array.from({ length: 20_000 }, () =>
      feature("Point", [random.between(9, 10), random.between(47, 47.1)]),
    );
    const stores = folderStores({ "dots.fgb": await flatGeobuf(points) });
    const crashes = 4;
    for (let run = 0; run < crashes; run++) {
      // A worker that is killed never deletes its lease.
      const write = (key, ...rest) =>
        key.startsWith("overviews/") ? Promise.reject(new Error("killed")) : stores.derived.write(key, ...rest);
      const derived = { ...recordingStorage(stores.derived, new Map()), write, delete: async () => {} };
      await expect(publish({ ...stores, derived }, "dots")).rejects.toThrow("killed");
      clock.pass(300);
    }
    await publish(stores, "dots");
    expect(await new TileService(stores).status("dots")).toMatchObject({
      published: { pending: false },
      warnings: [{ message: expect.stringMatching(/overviews could not be built/) }],
    });
    await publish(stores, "dots");
    expect((await new TileService(stores).status("dots")).warnings).toEqual([]);
  });
});

describe("seeding", () => {
  it("leaves out only tiles that are blank, however far symbols and labels hang over", async () => {
    const random = seeded(5);
    const place = () =>
      feature("Point", [random.between(9.5, 9.7), random.between(47, 47.1)], {
        name: "Sankt Luzisteig am langen Hang",
      });
    const map = { layers: [{ source: "data/p.fgb", style: "p.sld" }], seed: { minzoom: 14, maxzoom: 14 } };
    const stores = folderStores({
      "data/p.fgb": await flatGeobuf(Array.from({ length: 8 }, place)),
      "p.sld": sld(dot(60) + label()),
      "p.map.json": map,
    });
    await publish(stores, "p");
    const loaded = await loadMap(stores.workspace, "p");
    const blank = await drawTile(loaded, { ...TILE, x: 0, y: 0 });
    const cached = await keysUnder(stores.derived, "tiles/");
    const [{ minX, minY, maxX, maxY }] = await computeSeedBlocks(loaded, map.seed);
    const skipped = [];
    for (let x = minX - 1; x <= maxX + 1; x++) {
      for (let y = minY - 1; y <= maxY + 1; y++)
        if (!cached.includes(tileKey("p", { ...TILE, x, y }))) skipped.push({ ...TILE, x, y });
    }
    expect(skipped.length).toBeGreaterThan(cached.length);
    for (const tile of skipped) expect(Buffer.compare(await drawTile(loaded, tile), blank)).toBe(0);
  });

  it("starts again when its area grows or the tiles are deleted", async () => {
    const stores = await seededVillage();
    await stores.put({
      "town.map.json": (await townFiles(VILLAGE, { seed: { ...SEED, minzoom: 14 } }))["town.map.json"],
    });
    const { drawnTiles, keptTiles } = await publish(stores, "town");
    expect([drawnTiles > 0, keptTiles]).toEqual([true, stores.seeded]);
    await stores.derived.delete(await keysUnder(stores.derived, "tiles/"));
    expect((await publish(stores, "town")).drawnTiles).toBe(drawnTiles + keptTiles);
  });

  it.each([
    [{ maxzoom: 3, bbox: [1_050_000, 5_950_000, 1_060_000, 5_960_000] }, /in degrees/],
    [{ maxzoom: 3, bbox: [9, 48, 10, 47] }, /west, south, east and north/],
    [{ maxzoom: 30 }, /highest zoom of WebMercatorQuad is 24/],
  ])("refuses %j", async (seed, message) => {
    const map = await loadMap(folderStores(await townFiles(VILLAGE)).workspace, "town");
    await expect(computeSeedBlocks(map, seed)).rejects.toThrow(message);
  });

  it("covers both sides of the dateline, and no tile twice", async () => {
    const map = await loadMap(folderStores(await townFiles(VILLAGE)).workspace, "town");
    const blocks = await computeSeedBlocks(map, { maxzoom: 2, bbox: [170, 1, -170, 10] });
    expect(blocks.map(({ z, minX, maxX }) => `${z}: ${minX}-${maxX}`)).toEqual([
      "0: 0-0",
      "1: 1-1",
      "1: 0-0",
      "2: 3-3",
      "2: 0-0",
    ]);
  });
});
