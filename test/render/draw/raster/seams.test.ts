import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { loadMap } from "../../../../core/map/load.ts";
import { imageView, tileView } from "../../../../core/map/views.ts";
import { drawBitmap } from "../../../../core/render/render.ts";
import { partOfView } from "../../../../core/render/view.ts";
import { openStorage } from "../../../../core/storage/open.ts";
import { hasGdal } from "../../../support/gdal.ts";
import { seeded } from "../../../support/random.ts";
import { colourMap, hills, rasterSld, writeTiff } from "../../../support/rasters.ts";
import { scratchFolder } from "../../../support/scratch.ts";
import { property, rule, sld } from "../../../support/styles.ts";

const ROUNDS = Number(process.env.FUZZ ?? 1);
const RAMP = colourMap("ramp", [0, "#003366"], [900, "#66cc99", 'opacity="0.5"'], [2000, "#993300"]);
const RELIEF = "<ShadedRelief><ReliefFactor>20</ReliefFactor></ShadedRelief>";
const growing = `<ogc:Div>${property("speed")}<ogc:Literal>40</ogc:Literal></ogc:Div>`;
const STYLES = {
  "relief.sld": rasterSld(RAMP, RELIEF),
  "normalize.sld": rasterSld("<ContrastEnhancement><Normalize/><GammaValue>1.5</GammaValue></ContrastEnhancement>"),
  "histogram.sld": rasterSld("<ContrastEnhancement><Histogram/></ContrastEnhancement>"),
  "arrows.sld": sld(
    rule(`<PointSymbolizer><Graphic><Mark><WellKnownName>extshape://arrow</WellKnownName><Fill/></Mark>
      <Size>${growing}</Size><Rotation>${property("rotation")}</Rotation></Graphic></PointSymbolizer>`),
  ),
};
const folder = scratchFolder(STYLES);

/** For each raster, the position around which tiles are drawn, and a range of zooms that both reduce and enlarge it. */
const RASTERS = {
  "utm.tif": { position: [9.2, 47.05], zooms: [8, 13] },
  "world.tif": { position: [180, 60], zooms: [1, 5] },
  "strips.tif": { position: [0, -30], zooms: [1, 4] },
};

/** Draws the four tiles that meet nearest to a position, and the single image that covers them. */
async function drawBothWays(map, [longitude, latitude], z, scale) {
  const x = Math.round(((longitude + 180) / 360) * 2 ** z);
  const y = Math.round((0.5 - Math.asinh(Math.tan((latitude * Math.PI) / 180)) / 2 / Math.PI) * 2 ** z) || 1;
  const viewOf = (across, down) => tileView(map, { z, x: (x - 1 + across) % 2 ** z, y: y - 1 + down, scale });
  const side = 256 * scale;
  const whole = await drawBitmap(map, partOfView(viewOf(0, 0), 0, 0, side * 2, side * 2));
  const stitched = new Uint8Array(whole.data.length);
  for (const [across, down] of [
    [0, 0],
    [1, 0],
    [0, 1],
    [1, 1],
  ]) {
    const { data } = await drawBitmap(map, viewOf(across, down));
    for (let row = 0; row < side; row++) {
      stitched.set(
        data.subarray(row * side * 4, (row + 1) * side * 4),
        ((down * side + row) * side * 2 + across * side) * 4,
      );
    }
  }
  return [whole.data, stitched];
}

describe.skipIf(!hasGdal)("tiles drawn separately stitch into the image drawn whole", () => {
  beforeAll(() => {
    const holed = (column, row) => ((column >> 4) % 7 === (row >> 4) % 5 ? -1 : hills(column, row));
    const bands = [holed, (column, row) => hills(row, column) - 1000];
    const utm = { size: [900, 800], crs: "EPSG:32632", bbox: [470_000, 5_170_000, 560_000, 5_250_000], bands };
    const cog = "-a_nodata -1 -of COG -co BLOCKSIZE=128 -co COMPRESS=NONE";
    writeTiff(folder, "utm", utm, cog);
    writeTiff(folder, "world", { size: [1441, 721], bbox: [-180.125, -90.125, 180.125, 90.125], bands }, cog);
    writeTiff(folder, "strips", { size: [2050, 1025], bbox: [0, -90, 360, 90], type: "Int16", bands }, "-a_nodata -1");
  });

  test.each([
    ["relief.sld", "bicubic"],
    ["relief.sld", "nearest"],
    ["normalize.sld", "bilinear"],
    ["histogram.sld", "bicubic"],
    [undefined, undefined],
    ["arrows.sld", undefined],
  ])("with %s and %s", { timeout: ROUNDS * 60_000 }, async (style, interpolation) => {
    const random = seeded(`${style}${interpolation}`.length);
    for (let round = 0; round < ROUNDS; round++) {
      for (const [source, { position, zooms }] of Object.entries(RASTERS)) {
        const options = style === "arrows.sld" ? { u: 1, v: 2, spacing: random.integer(20, 50) } : undefined;
        writeFileSync(
          join(folder, "m.map.json"),
          JSON.stringify({ layers: [{ source, style, interpolation, options }] }),
        );
        const z = random.integer(...zooms);
        const [whole, stitched] = await drawBothWays(
          await loadMap(openStorage(folder), "m"),
          position,
          z,
          random() < 0.1 ? 2 : 1,
        );
        let [drawn, differing] = [0, 0];
        for (let at = 0; at < whole.length; at++) {
          if (whole[at] > 0) drawn++;
          // An arrow's coordinates are relative to the image's corner, so its edge pixels may round differently.
          if (Math.abs(whole[at] - stitched[at]) > (options ? 1 : 0)) differing++;
        }
        expect(drawn, `${source} at ${z}`).toBeGreaterThan(1000);
        expect(differing, `${source} at ${z}`).toBe(0);
      }
    }
  });
});

test.skipIf(!hasGdal)("a global raster has no seam where its first and last columns meet", async () => {
  const wave = (shift) => (column, row) => 1000 + 900 * Math.sin(((column + shift) * Math.PI) / 6 + row);
  const images = [];
  for (const west of [-180, 0]) {
    writeTiff(folder, `from${west}`, { size: [36, 18], bbox: [west, -90, west + 360, 90], bands: [wave(west / 10)] });
    const layers = [{ source: `from${west}.tif`, style: "relief.sld", interpolation: "bicubic" }];
    writeFileSync(join(folder, "ends.map.json"), JSON.stringify({ layers }));
    const map = await loadMap(openStorage(folder), "ends");
    images.push((await drawBitmap(map, await imageView(map, { bbox: [-180, -90, 180, 90], width: 250 }))).data);
  }
  expect(new Set(images[0]).size).toBeGreaterThan(100);
  expect(images[0].filter((level, at) => Math.abs(level - images[1][at]) > 1)).toHaveLength(0);
});
