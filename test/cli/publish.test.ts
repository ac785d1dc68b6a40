// `tilepress publish` and `tilepress seed`, run as a user runs them, on folders and on a local S3.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { openMap } from "../../core/index.ts";
import { openStores } from "../../functions/open-stores.ts";
import { startAws } from "../support/aws.ts";
import { flatGeobuf } from "../support/flatgeobuf.ts";
import { folderStores, publish } from "../support/jobs.ts";
import { readArchive } from "../support/pmtiles.ts";
import { scratchFolder } from "../support/scratch.ts";
import { CLI } from "../support/serve.ts";
import { area, buildings, keysUnder, repainted, sld, staleTiles, townFiles } from "../support/town.ts";

let aws;
beforeAll(async () => (aws = await startAws()));
afterAll(() => aws.stop());

const VILLAGE = buildings(6);

function start(...args) {
  const child = spawn(process.execPath, [CLI, ...args, "--threads", "1"]);
  const parts = Promise.all([once(child, "close"), text(child.stdout), text(child.stderr)]);
  return { child, ended: parts.then(([[status], stdout, stderr]) => ({ status, stdout, stderr })) };
}

const run = (...args) => start(...args).ended;

describe("publish", () => {
  it("reports what an edit redrew, with each map's warnings, and a broken map stops no other", async () => {
    const stores = folderStores(await townFiles(VILLAGE, { seed: { minzoom: 16, maxzoom: 17 } }));
    const first = await run("publish", stores.workspace.location);
    const { length: seeded } = await keysUnder(stores.derived, "tiles/");
    expect(first.stdout).toMatch(
      new RegExp(`^town: revision \\w{16}, 36 features changed, ${seeded} tiles drawn, 0 kept\n$`),
    );

    await stores.put({
      "data/buildings.fgb": await flatGeobuf(repainted(VILLAGE, 35, "#ff0000")),
      "odd.map.json": { layers: [{ source: "data/buildings.fgb", style: "odd.sld" }] },
      "odd.sld": sld(`${area("#0000ff")}<RasterSymbolizer/>`),
      "broken.fgb": "id,name",
    });
    const { length: stale } = await staleTiles(stores, "town");
    const { status, stdout, stderr } = await run("publish", stores.workspace.location, "--json");
    const revision = expect.stringMatching(/^\w{16}$/);
    const untouched = { changedFeatures: 0, redrawnTiles: 0, keptTiles: 0 };
    const warning = { file: "odd.sld", line: 2, message: expect.stringMatching(/draws nothing/) };
    expect(JSON.parse(stdout).maps).toEqual([
      { name: "broken", revision: null, ...untouched, error: expect.stringMatching(/^broken.fgb: /) },
      { name: "odd", revision, ...untouched, changedFeatures: 36, warnings: [warning] },
      { name: "town", revision, changedFeatures: 1, redrawnTiles: stale, keptTiles: seeded - stale },
    ]);
    expect(stderr).toMatch(/^odd.sld:2: warning: .*\ntilepress: broken.fgb: .*\n$/m);
    expect([status, await staleTiles(stores, "town")]).toEqual([1, []]);
  });

  it("escapes the control characters that a file puts into a message", async () => {
    const layers = [{ source: "\u001b[2J\u009b.fgb" }];
    const workspace = scratchFolder({ "a.map.json": { layers, background: "\u001b[2J\u009b" } });
    for (const flags of [[], ["--json"]]) {
      const { stdout, stderr } = await run("publish", workspace, ...flags);
      expect(stderr).toContain("\\u001b[2J\\u009b");
      expect(stdout + stderr).not.toMatch(/[^\P{Cc}\n]/u);
    }
  });

  it("does not take every map for deleted when the workspace is mistyped", async () => {
    const tiles = scratchFolder({ "state/records/town.json": "{}", "tiles/town/0/0/0.png": "a tile" });
    const { status, stderr } = await run("publish", scratchFolder(), "--tiles", tiles);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/found no map in/)]);
    expect(readFileSync(join(tiles, "tiles/town/0/0/0.png"), "utf8")).toBe("a tile");
  });

  it("keeps the maps of another workspace in a tile store, even one that it is given by name", async () => {
    const files = await townFiles(VILLAGE, { seed: { minzoom: 15, maxzoom: 15 } });
    const stores = openStores({ workspace: scratchFolder(files), tiles: scratchFolder() });
    await publish(stores, "town");
    const before = await keysUnder(stores.derived, "tiles/");
    const args = [
      "publish",
      scratchFolder({ "lake.fgb": await flatGeobuf(VILLAGE) }),
      "--tiles",
      stores.derived.location,
    ];
    const refusal = { status: 1, stderr: expect.stringMatching(/"town".* Nothing of it was deleted/) };
    expect(await run(...args)).toMatchObject({ ...refusal, stdout: expect.stringMatching(/^lake: revision .*\n$/) });
    expect(await run(...args, "--map", "town")).toMatchObject(refusal);
    expect(await keysUnder(stores.derived, "tiles/")).toEqual(before);
  });

  it("removes a deleted map when each run is from another copy of the workspace", async () => {
    const [tiles, data] = [scratchFolder(), await flatGeobuf(VILLAGE)];
    await run("publish", scratchFolder({ "lake.fgb": data, "town.fgb": data }), "--tiles", tiles);
    const { status, stdout } = await run("publish", scratchFolder({ "lake.fgb": data }), "--tiles", tiles);
    expect([status, stdout]).toEqual([0, expect.stringMatching(/^lake: .*\ntown: removed/)]);
  });

  it("removes a map of another workspace once it has been published from this workspace", async () => {
    const tiles = scratchFolder();
    await publish(openStores({ workspace: scratchFolder({ "town.fgb": await flatGeobuf(VILLAGE) }), tiles }), "town");
    const stores = openStores({ workspace: scratchFolder({ "town.map.json": "" }), tiles });
    await publish(stores, "town");
    await stores.workspace.delete(["town.map.json"]);
    const { status } = await run("publish", stores.workspace.location, "--tiles", tiles, "--map", "town");
    expect([status, await keysUnder(stores.derived)]).toEqual([0, []]);
  });

  it("removes the last map of an empty folder only when it is named", async () => {
    const stores = folderStores({ "town.fgb": await flatGeobuf(VILLAGE) });
    await publish(stores, "town");
    const before = await keysUnder(stores.derived);
    await stores.workspace.delete(["town.fgb"]);
    const { status, stderr } = await run("publish", stores.workspace.location);
    expect([status, stderr, await keysUnder(stores.derived)]).toEqual([1, expect.stringMatching(/--map/), before]);
    const removal = await run("publish", stores.workspace.location, "--map", "town");
    expect(removal).toMatchObject({ status: 0, stdout: "town: removed, with 0 tiles\n" });
    expect(await keysUnder(stores.derived)).toEqual([]);
  });

  it("removes a renamed map from a folder that was moved with its tiles", async () => {
    const parent = scratchFolder({ "old/town.fgb": await flatGeobuf(VILLAGE) });
    await publish(openStores({ workspace: join(parent, "old") }), "town");
    renameSync(join(parent, "old"), join(parent, "new"));
    renameSync(join(parent, "new/town.fgb"), join(parent, "new/city.fgb"));
    const { status, stdout } = await run("publish", join(parent, "new"));
    expect([status, stdout]).toEqual([0, expect.stringMatching(/^city: revision .*\ntown: removed/)]);
  });
});

describe("seed", () => {
  it("goes on in a bucket from where it was interrupted, or killed, and draws no tile twice", async () => {
    const workspace = await aws.createBucket("maps", await townFiles(VILLAGE));
    const tiles = await aws.createBucket("tiles");
    const stores = openStores({ workspace, tiles });
    const args = ["seed", `${workspace}/town.map.json`, "--tiles", tiles, "--minzoom=17", "--maxzoom=19", "--json"];
    const endings = [];
    for (const signal of ["SIGINT", "SIGKILL"]) {
      const { child, ended } = start(...args);
      let writes = 0;
      aws.proxy.intercept = ({ method, key }) => {
        if (method === "PUT" && key.startsWith("tiles/") && ++writes === 5) child.kill(signal);
      };
      endings.push(await ended);
    }
    aws.proxy.reset();
    expect(endings[0]).toEqual({
      status: 1,
      stdout: "",
      stderr: expect.stringMatching(/interrupted: run the same command again/),
    });

    const { drawnTiles, keptTiles } = JSON.parse((await run(...args)).stdout);
    expect(keptTiles).toBeGreaterThanOrEqual(10);
    expect(drawnTiles).toBeGreaterThan(0);
    expect(await keysUnder(stores.derived, "tiles/")).toHaveLength(drawnTiles + keptTiles);
    expect(await staleTiles(stores, "town")).toEqual([]);
  });

  it("exports an archive in which the pmtiles package finds the tiles of `map.tile`, empty ones too", async () => {
    const settings = { title: "Zürich", attribution: "© Us", background: "#f2efe9" };
    const folder = scratchFolder(await townFiles(VILLAGE, settings));
    const [location, output] = [join(folder, "town.map.json"), join(folder, "town.pmtiles")];
    const area = ["--minzoom=14", "--maxzoom=16", "--bbox=9.49,47.09,9.52,47.11"];
    const report = JSON.parse((await run("seed", location, ...area, "-o", output, "--json")).stdout);
    expect(Math.min(report.drawnTiles, report.emptyTiles)).toBeGreaterThan(0);

    const archive = readArchive(readFileSync(output));
    const bounds = { minLon: 9.49, minLat: 47.09, maxLon: 9.52, maxLat: 47.11 };
    expect(await archive.getHeader()).toMatchObject({ ...bounds, minZoom: 14, maxZoom: 16, tileType: 2 });
    expect(await archive.getMetadata()).toEqual({ name: "Zürich", attribution: "© Us", type: "baselayer" });
    const map = await openMap(location);
    let found = 0;
    for (let z = 14; z <= 16; z++) {
      const zoomed = (position) => position << (z - 14);
      for (let x = zoomed(8622); x < zoomed(8627); x++) {
        for (let y = zoomed(5753); y < zoomed(5758); y++) {
          const tile = await archive.getZxy(z, x, y);
          if (!tile) continue;
          found++;
          expect(Buffer.from(tile.data).equals(await map.tile({ z, x, y })), `${z}/${x}/${y}`).toBe(true);
        }
      }
    }
    expect([report.archivedTiles, report.drawnTiles + report.emptyTiles]).toEqual([found, found]);
  });
});
