import { readFileSync } from "node:fs";
import { afterAll, beforeAll, expect, it } from "vitest";
import { TileService } from "../../core/service/tile-service.ts";
import { tilesPrefix } from "../../core/state/keys.ts";
import { startAws } from "../support/aws.ts";
import { movableClock } from "../support/clock.ts";
import { deploy } from "../support/deployment.ts";
import { hasGdal } from "../support/gdal.ts";
import { hills, writeTiff } from "../support/rasters.ts";
import { scratchFolder } from "../support/scratch.ts";
import { keysUnder, staleTiles } from "../support/town.ts";

const clock = movableClock();
const folder = scratchFolder();
let aws;
beforeAll(async () => (aws = await startAws()));
afterAll(() => aws.stop());

function raster(bbox, shift) {
  const bands = [(column, row) => hills(column + shift, row), (column, row) => hills(row, column + shift) - 1000];
  return readFileSync(writeTiff(folder, "made", { size: [90, 90], bands, bbox }, "-of COG -co BLOCKSIZE=64"));
}

it.skipIf(!hasGdal)("an upload of a raster or a field redraws the tiles over it, and no others", async () => {
  const stack = await deploy(aws, clock);
  const { derived } = stack.stores;
  const entries = async () => {
    const versions = new Map();
    for await (const { key, version } of derived.list(tilesPrefix("sea"))) versions.set(key, version);
    return versions;
  };
  await stack.publish({
    "depths.tif": raster([10, 10, 20, 20], 0),
    "winds.tif": raster([175, -30, 190, -20], 0),
    "sea.map.json": {
      layers: [{ source: "depths.tif" }, { source: "winds.tif", options: { u: 1, v: 2, spacing: 16 } }],
      seed: { minzoom: 3, maxzoom: 4 },
      outputs: [{ path: "sea.pdf", size: [120, 80] }],
    },
  });
  const pdfKey = (await keysUnder(derived)).find((key) => key.endsWith("sea.pdf"));
  const [first, pdf] = [await entries(), await derived.stat(pdfKey)];
  const changed = async (before) =>
    [...(await entries())].filter(([key, version]) => before.get(key) !== version).map(([key]) => key);
  expect(first.size).toBeGreaterThanOrEqual(4);

  await stack.publish({ "depths.tif": raster([15, 10, 30, 20], 40) });
  expect(await staleTiles(stack.stores, "sea")).toEqual([]);
  expect((await changed(first)).map((key) => /\d+\/\d+\/\d+/.exec(key)[0])).toEqual(["3/4/3", "4/8/7", "4/9/7"]);
  expect((await derived.stat(pdfKey)).version).not.toBe(pdf.version);

  const second = await entries();
  await stack.publish({ "winds.tif": raster([175, -30, 190, -20], 40) });
  expect(await staleTiles(stack.stores, "sea")).toEqual([]);
  expect(await changed(second)).toEqual(
    expect.arrayContaining([expect.stringContaining("4/0/9"), expect.stringContaining("4/15/9")]),
  );
  expect([stack.total("Faults"), stack.total("BadInput")]).toEqual([0, 0]);

  const third = await entries();
  await stack.publish({ "depths.tif": raster([15, 10, 30, 20], 80).subarray(0, -999) });
  expect(await entries()).toEqual(third);
  expect(JSON.stringify(await new TileService(stack.stores).status("sea"))).toMatch("ends too soon");
});
