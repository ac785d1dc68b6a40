// Draws world data in many projections, and checks the pictures, the seams between tiles and the fills at the poles.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { openMap } from "../../../core/index.ts";
import { flatGeobuf } from "../../support/flatgeobuf.ts";
import { decode, differingPixels, expectPicture, pixelAt } from "../../support/pictures.ts";
import { scratchFolder } from "../../support/scratch.ts";

const parameters = (values) =>
  Object.entries(values)
    .map(([name, value]) => `<CssParameter name="${name}">${value}</CssParameter>`)
    .join("");
const style = (
  symbolizer,
) => `<StyledLayerDescriptor version="1.0.0" xmlns="http://www.opengis.net/sld"><NamedLayer><UserStyle>
  <FeatureTypeStyle><Rule>${symbolizer}</Rule></FeatureTypeStyle></UserStyle></NamedLayer></StyledLayerDescriptor>`;
const area = (fill, stroke = "") =>
  style(`<PolygonSymbolizer><Fill>${parameters({ fill })}</Fill>${stroke}</PolygonSymbolizer>`);
const steps = (from, to) => Array.from({ length: (to - from) / 30 + 1 }, (_, step) => from + step * 30);
const line = (...coordinates) => ({ type: "LineString", coordinates });
const polygon = (...ring) => ({ type: "Polygon", coordinates: [[...ring, ring[0]]] });

const grid = (id, crs, west, north, cellSize) => ({
  id,
  crs,
  orderedAxes: ["E", "N"],
  tileMatrices: [
    {
      id: "0",
      cellSize,
      pointOfOrigin: [west, north],
      tileWidth: 128,
      tileHeight: 128,
      matrixWidth: 3,
      matrixHeight: 3,
    },
  ],
});
const GRIDS = [
  grid("Antarctic", "EPSG:3031", -3e6, 3e6, 15_625),
  grid("Bering", "EPSG:3413", -2.6e6, 2.9e6, 3333.3),
  grid("Britain", "EPSG:27700", 0, 1e6, 896),
  grid("Edge", "EPSG:8859", -1.75e7, 9e6, 30_000),
  grid("Limb", "+proj=ortho +lat_0=35 +lon_0=100", -6.6e6, 5e6, 12_000),
];

const layer = (name) => ({ source: `data/${name}.fgb`, style: `${name}.sld` });
const folder = scratchFolder({
  "data/countries.fgb": readFileSync("examples/world/data/countries.fgb"),
  "data/sea.fgb": await flatGeobuf([polygon([-180, -90], [180, -90], [180, 90], [-180, 90])]),
  "data/graticule.fgb": await flatGeobuf([
    ...steps(-180, 150).map((x) => line([x, -80], [x, 80])),
    ...steps(-60, 60).map((y) => line([-180, y], [180, y])),
  ]),
  "data/cap.fgb": await flatGeobuf([polygon([0, -70], [120, -71], [-120, -72])]),
  "data/polar-cap.fgb": await flatGeobuf([polygon([-2e6, -2e6], [2e6, -2e6], [2e6, 2e6], [-2e6, 2e6])], {
    crs: "EPSG:3031",
  }),
  "sea.sld": area("#c8e0ea"),
  "countries.sld": area("#e8dcb8", `<Stroke>${parameters({ stroke: "#554433", "stroke-width": 0.6 })}</Stroke>`),
  "graticule.sld": style(
    `<LineSymbolizer><Stroke>${parameters({ stroke: "#3366aa", "stroke-dasharray": "4 3" })}</Stroke></LineSymbolizer>`,
  ),
  "world.map.json": { background: "#ffffff", grids: GRIDS, layers: ["sea", "countries", "graticule"].map(layer) },
  "sea.map.json": { layers: [layer("sea")] },
  "cap.map.json": { layers: [{ ...layer("cap"), style: "sea.sld" }] },
  "polar-cap.map.json": { layers: [{ ...layer("polar-cap"), style: "sea.sld" }] },
});
const open = (name) => openMap(join(folder, `${name}.map.json`));

describe("the world's countries", { timeout: 30_000 }, () => {
  it.each([
    ["mercator", "EPSG:3857", [-2e7, -2e7, 2e7, 2e7]],
    ["pacific-mercator", "EPSG:3832", [-2.2e7, -1.6e7, 2.2e7, 1.8e7]],
    ["robinson", "ESRI:54030", [-1.75e7, -9e6, 1.75e7, 9e6]],
    ["pacific-equal-earth", "EPSG:8859", [-1.75e7, -9e6, 1.75e7, 9e6]],
    ["north-polar", "EPSG:3413", [-5e6, -5e6, 5e6, 5e6]],
    ["south-polar", "EPSG:3031", [-5e6, -5e6, 5e6, 5e6]],
    ["laea-europe", "EPSG:3035", [1.9e6, 1e6, 7.4e6, 6e6]],
    ["utm-33", "EPSG:32633", [-3e6, 3e6, 4e6, 1.1e7]],
    ["globe", "+proj=ortho +lat_0=35 +lon_0=100", [-6.6e6, -6.6e6, 6.6e6, 6.6e6]],
  ])("look right in %s", async (name, crs, bbox) => {
    const png = await (await open("world")).render({ crs, bbox, width: 400 });
    await expectPicture(png, join(import.meta.dirname, "pictures", `${name}.png`));
  });

  it.each(GRIDS)(
    "stitch from the tiles of the grid $id into one picture",
    async ({ id, crs, tileMatrices: [matrix] }) => {
      const [west, north] = matrix.pointOfOrigin;
      const bbox = [west, north - 384 * matrix.cellSize, west + 384 * matrix.cellSize, north];
      const map = await open("world");
      const whole = await decode(await map.render({ crs, bbox, width: 384, height: 384 }));
      const stitched = { ...whole, data: new Uint8ClampedArray(whole.data.length) };
      for (let tile = 0; tile < 9; tile++) {
        const [x, y] = [tile % 3, Math.floor(tile / 3)];
        const { data } = await decode(await map.tile({ grid: id, z: 0, x, y }));
        for (let row = 0; row < 128; row++)
          stitched.data.set(data.subarray(row * 512, row * 512 + 512), ((y * 128 + row) * 384 + x * 128) * 4);
      }
      expect(new Set(whole.data).size).toBeGreaterThan(50);
      expect(differingPixels(stitched, whole, 8)).toEqual([]);
    },
  );
});

describe("fills", () => {
  it.each([
    ["EPSG:4326", [101, -30, 300, 30]],
    ["EPSG:3832", [1.1e7, -3e6, 3e7, 3e6]],
    ["EPSG:3031", [-3e6, -3.1e6, 3.3e6, 3e6]],
    ["EPSG:32633", [-4e6, 5e6, 4e6, 1.5e7]],
  ])("have no hairline where they were cut in %s", async (crs, bbox) => {
    const { data } = await decode(await (await open("sea")).render({ crs, bbox, width: 200, height: 200 }));
    expect(data.filter((value, at) => at % 4 === 3 && value < 235).length).toBe(0);
  });

  it.each([
    ["cap", "EPSG:3857", [1e6, -1.9e7, 2e6, -1.8e7]],
    ["cap", "EPSG:3031", [-1e3, -1e3, 1e3, 1e3]],
    ["polar-cap", "EPSG:3857", [-2.01e7, -1.9e7, -1.99e7, -1.8e7]],
    ["polar-cap", "EPSG:3976", [-1e3, -1e3, 1e3, 1e3]],
  ])("reach the pole that the ring of %s winds round, in %s", async (name, crs, bbox) => {
    const image = await decode(await (await open(name)).render({ crs, bbox, width: 16, height: 16 }));
    expect([pixelAt(image, 2, 2)[3], pixelAt(image, 13, 12)[3]]).toEqual([255, 255]);
  });
});
