import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { checkMap } from "../../../../core/map/check.ts";
import { loadMap } from "../../../../core/map/load.ts";
import { imageView } from "../../../../core/map/views.ts";
import { drawLegendEntries } from "../../../../core/render/legend/entries.ts";
import { drawBitmap } from "../../../../core/render/render.ts";
import { openStorage } from "../../../../core/storage/open.ts";
import { hasGdal } from "../../../support/gdal.ts";
import { colourMap, gdal, rasterSld, writeCells, writeTiff } from "../../../support/rasters.ts";
import { scratchFolder } from "../../../support/scratch.ts";
import { rule, sld } from "../../../support/styles.ts";

const folder = scratchFolder();
const row = (type, ...bands) => ({
  size: [bands[0].length, 1],
  type,
  bands: bands.map((values) => (column) => values[column]),
  crs: "EPSG:32632",
  bbox: [500_000, 5e6, 500_000 + bands[0].length, 5e6 + 1],
});
const contrast = (content) => `<ContrastEnhancement>${content}</ContrastEnhancement>`;
const options = (values) =>
  Object.entries(values)
    .map(([name, value]) => `<VendorOption name="${name}">${value}</VendorOption>`)
    .join("");
const channel = (name, band, more = "") =>
  `<${name}Channel><SourceChannelName>${band}</SourceChannelName>${more}</${name}Channel>`;

function load(name, style, layer = {}, file = {}) {
  if (style) writeFileSync(join(folder, "s.sld"), style);
  const layers = [{ source: `${name}.tif`, style: style && "s.sld", ...layer }];
  writeFileSync(join(folder, "m.map.json"), JSON.stringify({ layers, ...file }));
  return loadMap(openStorage(folder), "m");
}

/** Draws one pixel for each cell, or `width` pixels. Returns them as premultiplied RGBA in hexadecimal. */
async function colours(loading, width) {
  const map = await loading;
  const { source, envelope } = map.layers[0];
  const { data } = await drawBitmap(
    map,
    await imageView(map, { bbox: envelope, width: width ?? source.levels[0].width, height: 1 }),
  );
  return Buffer.from(data).toString("hex").match(/.{8}/g);
}
const greys = async (loading) => (await colours(loading)).map((colour) => parseInt(colour.slice(0, 2), 16));
const titles = async (loading) =>
  (await drawLegendEntries((await loading).layers)).flatMap(({ entries }) => entries.map(({ title }) => title));

describe.skipIf(!hasGdal)("a RasterSymbolizer", () => {
  beforeAll(() => {
    writeTiff(folder, "depths", row("Float32", [-10, 0, 0.1, 5, 10, 20, -999]), "-a_nodata -999");
    writeTiff(folder, "dim", row("Byte", [50, 60, 70, 150]));
    writeTiff(folder, "bands", row("Int16", [0, 1000], [1000, 0], [0, 500], [2000, 0]));
    writeTiff(
      folder,
      "glass",
      row("Byte", [200, 200, 200], [100, 100, 100], [0, 0, 0], [255, 51, 0]),
      "-co PHOTOMETRIC=RGB -co ALPHA=YES",
    );
    writeCells(folder, "classes", row("Byte", [0, 2, 2, 3]));
    const entries = [
      [255, 0, 0],
      [0, 255, 0],
      [0, 0, 255],
      [9, 9, 9],
    ].map(([r, g, b]) => `<Entry c1="${r}" c2="${g}" c3="${b}" c4="255"/>`);
    const table = `<ColorInterp>Palette</ColorInterp><ColorTable>${entries.join("")}</ColorTable><SourceFilename`;
    writeFileSync(
      join(folder, "classes.vrt"),
      readFileSync(join(folder, "classes.vrt"), "utf8").replace("<SourceFilename", table),
    );
    gdal(folder, "gdal_translate", "-q -a_nodata 3 -co NBITS=2 classes.vrt classes.tif");
  });

  const STOPS = [
    [0, "#ff0000"],
    [10, "#0000ff"],
  ];
  const [RED, BLUE, NONE] = ["ff0000ff", "0000ffff", "00000000"];

  test("maps colours by ramp, by intervals and by values", async () => {
    const drawn = (...map) => colours(load("depths", rasterSld(colourMap(...map))));
    expect(await drawn("ramp", ...STOPS)).toEqual([RED, RED, "fc0003ff", "800080ff", BLUE, BLUE, NONE]);
    expect(await drawn("intervals", ...STOPS)).toEqual([RED, BLUE, BLUE, BLUE, NONE, NONE, NONE]);
    expect(await drawn("values", [0.1, "#ff0000"], [10, "#0000ff", 'opacity="0.2"'])).toEqual([
      NONE,
      NONE,
      RED,
      NONE,
      "00003333",
      NONE,
      NONE,
    ]);
  });

  test("shows its colour map in the legend", async () => {
    const legend = (...map) => titles(load("depths", rasterSld(colourMap(...map))));
    expect(await legend("ramp", [-99, "#000000", 'opacity="0"'], ...STOPS)).toEqual(["0", "10"]);
    expect(await legend("intervals", ...STOPS, ["inf", "#ffffff"])).toEqual(["< 0", "0 – 10", "≥ 10"]);
    expect(await legend("values", [1, "#00ff00", 'label="Forest"'])).toEqual(["Forest"]);
    const [{ entries }] = await drawLegendEntries(
      (await load("depths", rasterSld(colourMap("ramp", ...STOPS)))).layers,
    );
    const reds = entries.flatMap(({ swatch }) => [...swatch.data.filter((_, at) => at % 80 === 0)]);
    expect(reds).toEqual(reds.toSorted((a, b) => b - a));
    expect(new Set(reds).size).toBe(22);
  });

  test("enhances contrast", async () => {
    const drawn = (content, file) => greys(load("dim", rasterSld(contrast(content)), {}, file));
    const range = (algorithm) => `<Normalize>${options({ algorithm, minValue: 55, maxValue: 106 })}</Normalize>`;
    expect(await drawn("")).toEqual([50, 60, 70, 150]);
    expect(await drawn("<Normalize/>")).toEqual([0, 26, 51, 255]);
    expect(await drawn(range("StretchToMinimumMaximum"))).toEqual([0, 25, 75, 255]);
    expect(await drawn(range("ClipToMinimumMaximum"))).toEqual([55, 60, 70, 106]);
    expect(await drawn(range("ClipToZero"))).toEqual([0, 60, 70, 0]);
    expect(await drawn("<Histogram/>")).toEqual([0, 85, 170, 255]);
    expect(await drawn("<Logarithmic/>")).toEqual([74, 87, 99, 178]);
    expect(await drawn("<Exponential/>")).toEqual([32, 39, 47, 119]);
    expect(await drawn("<GammaValue>2</GammaValue>")).toEqual([113, 124, 134, 196]);
    expect(await drawn("<GammaValue>2</GammaValue>", { compatibility: "geoserver" })).toEqual([10, 14, 19, 88]);
  });

  test("selects channels, each with its own contrast", async () => {
    const half = contrast(`<Normalize>${options({ minValue: 0, maxValue: 5000 })}</Normalize>`);
    const selection = `<ChannelSelection>${channel("Red", 4, half)}${channel("Green", 1)}${channel("Blue", 2)}</ChannelSelection>`;
    expect(await colours(load("bands", rasterSld(selection)))).toEqual(["6600ffff", "00ff00ff"]);
  });

  test("keeps a palette's classes apart, unless it is told to blend their colours", async () => {
    expect(await colours(load("classes"))).toEqual([RED, BLUE, BLUE, NONE]);
    expect(new Set(await colours(load("classes"), 40))).toEqual(new Set([RED, BLUE, NONE]));
    const blended = await colours(load("classes", undefined, { interpolation: "bilinear" }), 8);
    expect(blended).toEqual([RED, "bf0040ff", "4000bfff", BLUE, BLUE, BLUE, NONE, NONE]);
    expect(await titles(load("classes"))).toEqual(["0", "2"]);
  });

  test("applies an alpha band, its own opacity, the layer's, and a blend mode", async () => {
    expect(await colours(load("glass"))).toEqual(["c86400ff", "28140033", NONE]);
    expect((await colours(load("glass", rasterSld("<Opacity>0.4</Opacity>"), { opacity: 0.5 })))[0]).toBe("28140033");
    const multiplied = sld(rule("<RasterSymbolizer/>") + options({ composite: "multiply" }));
    expect((await colours(load("glass", multiplied, {}, { background: "#00ffff" })))[0]).toBe("006400ff");
  });

  test("shades slopes and leaves level ground its colour, in its own layer or in those beneath", async () => {
    writeTiff(folder, "ridge", row("Float32", [0, 0, 0, 1, 2, 1, 0]));
    const own = await greys(load("ridge", rasterSld(colourMap("ramp", [0, "#808080"]), "<ShadedRelief/>")));
    const over = rasterSld("<ShadedRelief><BrightnessOnly>true</BrightnessOnly></ShadedRelief>");
    expect([own[0], Math.sign(own[3] - 128), Math.sign(own[5] - 128)]).toEqual([128, 1, -1]);
    expect(await greys(load("ridge", over, {}, { background: "#808080" }))).toEqual(own);
  });

  test("obeys scale ranges and zoom ranges", async () => {
    const far = sld(rule("<MinScaleDenominator>1e6</MinScaleDenominator><RasterSymbolizer/>"));
    expect(
      new Set([...(await colours(load("dim", far))), ...(await colours(load("dim", undefined, { maxzoom: 5 })))]),
    ).toEqual(new Set([NONE]));
  });

  test("defaults to a ramp with round steps for measurements", async () => {
    const drawn = await colours(load("depths"));
    expect([drawn[0], drawn[5], drawn[6]]).toEqual(["440154ff", "fde725ff", NONE]);
    expect(await titles(load("depths"))).toEqual(["-10", "-5", "0", "5", "10", "15", "20"]);
  });

  test("reports its errors", async () => {
    const faults = async (...parts) =>
      (await checkMap(await load("dim", rasterSld(...parts)))).map(
        ({ file, line, message }) => `${file}:${line} ${message}`,
      );
    expect(await faults()).toEqual([]);
    expect(await faults(`<ChannelSelection>${channel("Gray", 2)}</ChannelSelection>`)).toEqual([
      's.sld:2 layer "dim": dim.tif has no band "2": it has 1, counted from 1',
    ]);
    expect((await faults(contrast("<GammaValue>0</GammaValue>"))).join()).toMatch("GammaValue must be above 0");
    expect((await faults("<Opacity><ogc:PropertyName>depth</ogc:PropertyName></Opacity>")).join()).toMatch("depth");
    await expect(load("dim", undefined, { filter: "a = 1" })).rejects.toThrow("no features to filter");
  });
});
