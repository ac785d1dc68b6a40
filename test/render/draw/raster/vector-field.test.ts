import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { WGS84 } from "../../../../core/crs/crs.ts";
import { createTransform } from "../../../../core/crs/transform.ts";
import { loadMap } from "../../../../core/map/load.ts";
import { imageView, tileView } from "../../../../core/map/views.ts";
import { identify } from "../../../../core/render/identify.ts";
import { drawLegendEntries } from "../../../../core/render/legend/entries.ts";
import { drawBitmap } from "../../../../core/render/render.ts";
import { openStorage } from "../../../../core/storage/open.ts";
import { hasGdal } from "../../../support/gdal.ts";
import { colourMap, rasterSld, writeTiff } from "../../../support/rasters.ts";
import { scratchFolder } from "../../../support/scratch.ts";
import { property, rule, sld } from "../../../support/styles.ts";

const barbs = `<PointSymbolizer><Graphic>
  <Mark><WellKnownName>windbarbs://default(\${speed})[m/s]?hemisphere=\${hemisphere}</WellKnownName><Stroke/></Mark><Size>20</Size>
  <Rotation><ogc:Add>${property("rotation")}<ogc:Literal>180</ogc:Literal></ogc:Add></Rotation></Graphic></PointSymbolizer>`;
const folder = scratchFolder({
  "barbs.sld": sld(rule(barbs)),
  "speed.sld": rasterSld(colourMap("ramp", [0, "#000000"], [10, "#c80000"])),
});
const WORLD = { size: [36, 18], bbox: [-180, -90, 180, 90] };
const UV = { u: 1, v: 2 };

function load(layer) {
  writeFileSync(
    join(folder, "m.map.json"),
    JSON.stringify({ layers: [{ source: "steady.tif", options: UV, ...layer }] }),
  );
  return loadMap(openStorage(folder), "m");
}

async function pointsIn(map, view) {
  const points = [];
  for await (const batch of map.layers[0].field.scan(view, [0, 0, view.width, view.height])) {
    for (const feature of batch) {
      const [speed, direction, rotation, hemisphere] = [0, 1, 2, 3].map((column) => feature.value(column));
      points.push({ position: [...feature.geometry().xy], speed, direction, rotation, hemisphere });
    }
  }
  expect(points.length).toBeGreaterThan(0);
  return points;
}
const angleBetween = (a, b) => Math.abs(((a - b + 540) % 360) - 180);

describe.skipIf(!hasGdal)("a vector field", () => {
  beforeAll(() => {
    writeTiff(folder, "steady", { ...WORLD, bands: [() => 3, () => 4, () => 5, (column) => (column % 2 ? 350 : 10)] });
    writeTiff(folder, "half", { ...WORLD, bands: [(column) => (column < 18 ? -1 : 3), () => 4] }, "-a_nodata -1");
  });

  test("has its points on a grid that is tied to the world, and none where there is no data", async () => {
    const map = await load({ source: "half.tif", options: { ...UV, spacing: 64 } });
    const points = await pointsIn(map, tileView(map, { z: 0, x: 0, y: 0 }));
    expect([...new Set(points.map(({ position }) => Math.round(position[0]) + 0))]).toEqual(
      expect.arrayContaining([0, 90]),
    );
    expect(points.every(({ position }) => position[0] >= 0 && position[0] % 90 < 1e-9)).toBe(true);
    const closer = (await pointsIn(map, tileView(map, { z: 1, x: 1, y: 0 }))).map(({ position }) =>
      position.map(Math.round).join(),
    );
    expect(closer).toEqual(expect.arrayContaining(["90,67", "45,41"]));
    expect(points.map(({ position }) => position.map(Math.round).join())).toContain("90,67");
  });

  test("reads speed with either kind of direction, and never averages 350 and 10 to 180", async () => {
    for (const [key, bearing] of [
      ["towards", 0],
      ["from", 180],
    ]) {
      const map = await load({ options: { speed: 3, [key]: 4, spacing: 7 } });
      const points = await pointsIn(map, tileView(map, { z: 0, x: 0, y: 0 }));
      expect(
        points.filter(
          ({ speed, direction }) => Math.abs(speed - 5) > 0.08 || angleBetween(direction, bearing) > 10.001,
        ),
      ).toEqual([]);
    }
  });

  test.each(["EPSG:3857", "EPSG:4326", "EPSG:3413", "EPSG:3031", "ESRI:54009", "+proj=ortho +lat_0=40 +lon_0=170"])(
    "rotates each point to its direction of flow in %s",
    async (crs) => {
      const map = await load({});
      const bbox = crs.startsWith("EPSG:3") ? [-4e6, -4e6, 4e6, 4e6] : undefined;
      const view = await imageView(map, { crs, bbox, width: 400, height: 300 });
      const toMap = await createTransform(WGS84, view.crs);
      const [from, to] = [new Float64Array(2), new Float64Array(2)];
      const points = (await pointsIn(map, view)).filter(
        ({ position }) => Math.abs(position[0]) < 179 && Math.abs(position[1]) < 89,
      );
      for (const { position, speed, rotation, hemisphere } of points) {
        toMap(position[0], position[1], from);
        toMap(position[0] + 3e-5 / Math.cos((position[1] * Math.PI) / 180), position[1] + 4e-5, to);
        const track = Math.atan2((to[0] - from[0]) / view.resolutionX, (to[1] - from[1]) / view.resolutionY);
        expect(angleBetween(rotation, (track * 180) / Math.PI)).toBeLessThan(0.1);
        expect([speed, hemisphere]).toEqual([5, position[1] < 0 ? "s" : "n"]);
      }
    },
  );

  test("is drawn by ordinary rules: a barb's staff points to where the wind comes from", async () => {
    const map = await load({ style: "barbs.sld", options: { ...UV, spacing: 128 } });
    const view = tileView(map, { z: 2, x: 1, y: 1 });
    const { data } = await drawBitmap(map, view);
    const alphaAt = (x, y) => data[(y * 256 + x) * 4 + 3];
    expect([alphaAt(128 - 8, 128 + 10) > 100, alphaAt(128 + 7, 128 - 10)]).toEqual([true, 0]);
    const [{ feature }] = await identify(map.layers, view, 122, 136);
    expect(feature.value(1)).toBeCloseTo(36.87, 2);
  });

  test("has arrows and a legend without a style, and takes a filter", async () => {
    const isPainted = async (layer) => {
      const map = await load(layer);
      return (await drawBitmap(map, tileView(map, { z: 0, x: 0, y: 0 }))).data.some(Boolean);
    };
    expect([await isPainted({}), await isPainted({ filter: "speed > 5.1" })]).toEqual([true, false]);
    const [{ entries }] = await drawLegendEntries((await load({})).layers);
    expect(entries.map(({ title }) => title)).toEqual(["0", "2.5", "5"]);
  });

  test("is a raster of speeds under a RasterSymbolizer", async () => {
    const map = await load({ style: "speed.sld" });
    expect([...(await drawBitmap(map, tileView(map, { z: 0, x: 0, y: 0 }))).data.subarray(0, 4)]).toEqual([
      100, 0, 0, 255,
    ]);
  });

  test("refuses options that name no two bands", async () => {
    await expect(load({ options: { u: 1 } })).rejects.toThrow(
      'steady.tif: a vector field needs the options "u" and "v"',
    );
    await expect(load({ options: { u: 1, v: 9 } })).rejects.toThrow('has no band "9"');
    await expect(load({ options: { ...UV, spaceing: 9 } })).rejects.toThrow('"spacing"');
  });
});
