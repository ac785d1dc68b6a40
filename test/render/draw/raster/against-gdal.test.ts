import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { loadMap } from "../../../../core/map/load.ts";
import { imageView, tileView } from "../../../../core/map/views.ts";
import { drawBitmap } from "../../../../core/render/render.ts";
import { openStorage } from "../../../../core/storage/open.ts";
import { hasGdal } from "../../../support/gdal.ts";
import { colourMap, gdal, hills, planesFrom, rasterSld, writeTiff } from "../../../support/rasters.ts";
import { scratchFolder } from "../../../support/scratch.ts";

// The tolerances are those stated in docs/rasters.md. REPORT=1 prints what was measured.

const RAMP = [
  [0, "#003366"],
  [700, "#66cc99"],
  [1300, "#ffee88"],
  [2000, "#993300"],
];
const folder = scratchFolder({
  "plain.sld": rasterSld(),
  "relief.sld": rasterSld("<ShadedRelief><ReliefFactor>0.5</ReliefFactor></ShadedRelief>"),
  "ramp.sld": rasterSld(colourMap("ramp", ...RAMP)),
  "ramp.txt": RAMP.map(([value, colour]) => [value, ...Buffer.from(colour.slice(1), "hex")].join(" ")).join("\n"),
});
const UTM = { size: [600, 500], crs: "EPSG:32632", bbox: [500_000, 5_200_000, 530_000, 5_225_000] };
const grey = (column, row) => 1 + hills(column, row) / 8;
const METHODS = { nearest: "near", bilinear: "bilinear", bicubic: "cubic" };

async function draw(layer, framing) {
  writeFileSync(join(folder, "m.map.json"), JSON.stringify({ layers: [layer] }));
  const map = await loadMap(openStorage(folder), "m");
  const view = "z" in framing ? tileView(map, framing) : await imageView(map, framing);
  return { view, ...(await drawBitmap(map, view)) };
}

/** Warps a file to the same view with gdalwarp. The last plane of the result is alpha. */
function warp(name, bands, { view }, interpolation, more = "") {
  const { crs, bbox, width, height } = view;
  const framing = `-t_srs ${crs.id} -te ${bbox.join(" ")} -ts ${width} ${height}`;
  return planesFrom(
    folder,
    bands + 1,
    "gdalwarp",
    `-overwrite -et 0 -dstalpha -r ${METHODS[interpolation]}`,
    framing,
    more,
    name,
  );
}

/**
 * Measures the differences, from 0 to 255, in the pixels that both draw. `uncovered` is the fraction of all pixels that
 * only one of the two draws.
 */
function compare({ data }, planes) {
  const alphas = planes.at(-1);
  const differences = [];
  let uncovered = 0;
  alphas.forEach((alpha, at) => {
    if (alpha > 0 !== data[at * 4 + 3] > 0) uncovered++;
    else if (alpha > 0)
      differences.push(
        Math.max(...planes.slice(0, -1).map((plane, band) => Math.abs(plane[at] - data[at * 4 + band]))),
      );
  });
  differences.sort((a, b) => a - b);
  expect(differences.length).toBeGreaterThan(alphas.length / 10);
  const mean = differences.reduce((sum, each) => sum + each) / differences.length;
  const measured = {
    mean,
    percentile99: differences[Math.floor(differences.length * 0.99)],
    uncovered: uncovered / alphas.length,
  };
  if (process.env.REPORT) console.log(expect.getState().currentTestName, JSON.stringify(measured));
  return measured;
}

function expectClose(ours, theirs) {
  const measured = compare(ours, theirs);
  expect(measured.mean).toBeLessThan(TOLERANCE.mean);
  expect(measured.percentile99).toBeLessThanOrEqual(TOLERANCE.percentile99);
  expect(measured.uncovered).toBeLessThan(0.001);
}

const TOLERANCE = { mean: 0.6, percentile99: 3 };

describe.skipIf(!hasGdal)("against GDAL", () => {
  beforeAll(() => {
    const holed = (column, row) => (Math.hypot(column - 200, row - 250) < 30 ? 0 : grey(column, row));
    writeTiff(folder, "utm", { ...UTM, type: "Byte", bands: [holed] }, "-a_nodata 0 -of COG -co BLOCKSIZE=128");
    writeTiff(folder, "heights", { ...UTM, bands: [hills] });
    const round = (column, row) => 128 + 60 * Math.sin((column * Math.PI) / 45) + 60 * Math.cos(row / 9);
    writeTiff(folder, "world", { size: [720, 360], type: "Byte", bands: [round], bbox: [0, -90, 360, 90] });
    writeTiff(folder, "fiji", { size: [200, 200], type: "Byte", bands: [grey], bbox: [175, -22, 185, -12] });
    const transform = [505_000, 40, 15, 5_220_000, 12, -45];
    const colours = [grey, (column, row) => grey(row, column), (column) => column / 2];
    writeTiff(
      folder,
      "turned",
      { ...UTM, size: [400, 400], transform, type: "Byte", bands: colours },
      "-co PHOTOMETRIC=RGB",
    );
  });

  describe.each(Object.keys(METHODS))("%s", (interpolation) => {
    test.each([
      ["enlarged, around a hole", "utm", 1, { z: 12, x: 2151, y: 1439 }],
      ["from an overview", "utm", 1, { z: 10, x: 538, y: 359 }],
      ["of a rotated colour image", "turned", 3, { z: 12, x: 2152, y: 1439 }],
      ["of a world from 0 to 360", "world", 1, { z: 2, x: 1, y: 1 }],
      ["east of the dateline", "fiji", 1, { z: 6, x: 0, y: 34 }],
    ])("a tile %s", async (name, source, bands, tile) => {
      const ours = await draw({ source: `${source}.tif`, style: "plain.sld", interpolation }, tile);
      const centred = { world: "--config CENTER_LONG 180", fiji: "--config CENTER_LONG 180" }[source];
      expectClose(ours, warp(`${source}.tif`, bands, ours, interpolation, centred));
    });
  });

  test("the world around a pole", async () => {
    const ours = await draw(
      { source: "world.tif", style: "plain.sld" },
      { crs: "EPSG:3031", bbox: [-3e6, -3e6, 3e6, 3e6], width: 400 },
    );
    expectClose(ours, warp("world.tif", 1, ours, "bilinear", "--config CENTER_LONG 180 -wo XSCALE=1 -wo YSCALE=1"));
  });

  test.each([
    ["hillshade", "relief.sld", 1, "hillshade -z 0.5 -compute_edges heights.tif"],
    ["color-relief", "ramp.sld", 3, "color-relief heights.tif ramp.txt"],
  ])("gdaldem %s", async (name, style, bands, args) => {
    gdal(folder, "gdaldem", args, `${name}.tif -q`);
    for (const framing of [{ width: 600 }, { z: 12, x: 2151, y: 1439 }]) {
      const ours = await draw({ source: "heights.tif", style }, framing);
      expectClose(ours, warp(`${name}.tif`, bands, ours, "bilinear"));
    }
  });

  test("relief in degrees is that of the same ground in metres", async () => {
    const degree = 111_319.49;
    const bbox = [0, 60 - 2500 / degree, 10_000 / degree, 60 + 2500 / degree];
    writeTiff(folder, "degrees", { size: [100, 100], bands: [hills], bbox });
    gdal(folder, "gdaldem", "hillshade -z 0.5 -compute_edges heights.tif metres.tif -q");
    const theirs = planesFrom(folder, 2, "gdal_translate", "-srcwin 0 0 100 100 -b 1 -b mask metres.tif");
    const ours = await draw({ source: "degrees.tif", style: "relief.sld" }, { bbox, width: 100, height: 100 });
    expect(compare(ours, theirs).mean).toBeLessThan(TOLERANCE.mean);
  });
});
