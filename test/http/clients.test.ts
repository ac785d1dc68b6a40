// Real clients (OWSLib and GDAL) against a running `serve`. They must get the same pixels as the library draws.
import { execFile } from "node:child_process";
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { openMap } from "../../core/index.ts";
import { decode, differingPixels } from "../support/pictures.ts";
import { hasProgram } from "../support/programs.ts";
import { scratchFolder } from "../support/scratch.ts";
import { startServe } from "../support/serve.ts";
import { farm } from "../support/service.ts";

const PYTHON = "/usr/bin/python3";
const HALF_WORLD = 20037508.342789244;

/** One geographic CRS, one projected CRS with x first, and one with y first. */
const VIEWS = [
  { crs: "EPSG:4326", bbox: [0, 40, 22.5, 51.25], width: 512, height: 256 },
  { crs: "EPSG:32632", bbox: [0, 4800000, 1024000, 5568000], width: 400, height: 300 },
  { crs: "EPSG:3035", bbox: [3500000, 2000000, 5100000, 3200000], width: 400, height: 300 },
];

const folder = scratchFolder(await farm());
const output = scratchFolder();
const example = join(import.meta.dirname, "../../examples/world");
cpSync(example, folder, { recursive: true, filter: (path) => !path.includes(".tilepress") });
const map = await openMap(join(folder, "world.map.json"));
const server = await startServe(folder, { args: ["--threads", "1"] });
afterAll(() => server.stop());

/** Runs a client with no proxy between it and loopback, and with its disk caches turned off. */
function run(command, args) {
  const env = { ...process.env, no_proxy: "127.0.0.1", GDAL_ENABLE_WMS_CACHE: "NO", GDAL_PAM_ENABLED: "NO" };
  return promisify(execFile)(command, args, { env, cwd: output });
}

async function expectSamePixels(file, expected) {
  const picture = await decode(await expected);
  expect(new Set(new Uint32Array(picture.data.buffer)).size).toBeGreaterThan(10);
  expect(differingPixels(await decode(readFileSync(join(output, file))), picture).length).toBe(0);
}

describe.skipIf(!hasProgram(PYTHON, ["-c", "import owslib"]))("OWSLib", () => {
  let report;
  beforeAll(async () => {
    const script = join(import.meta.dirname, "owslib-client.py");
    report = JSON.parse((await run(PYTHON, [script, server.url, output, JSON.stringify(VIEWS)])).stdout);
  });

  describe.each(["1.1.1", "1.3.0"])("with WMS %s", (version) => {
    test.each(VIEWS)("gets the library's pixels in $crs", (view) =>
      expectSamePixels(`${version} ${view.crs}.png`, map.render(view)),
    );

    test("reads the capabilities, feature info and exceptions", async () => {
      expect(report[version]).toMatchObject({
        title: "Fields & <wells>",
        children: ["farm:fields", "farm:wells"],
        bounds: [8, 46, 11, 47],
        box: [8, 46, 11, 47],
        systems: ["CRS:84", "EPSG:3857", "EPSG:4326"],
        found: ["wells.0", "fields.0"],
        refusal: expect.stringContaining("there is no layer"),
      });
      expect((await fetch(report[version].legend)).headers.get("content-type")).toBe("image/png");
    });
  });

  test("with WMTS gets the library's tile", async () => {
    expect(report.wmts).toEqual({ layers: ["farm", "pond", "world"], sets: ["WebMercatorQuad", "WorldCRS84Quad"] });
    await expectSamePixels("tile.png", map.tile({ z: 4, x: 8, y: 5 }));
  });
});

describe.skipIf(!hasProgram("gdal_translate"))("GDAL", () => {
  const translate = (source, ...args) => run("gdal_translate", ["-q", "-of", "PNG", ...args, source, "gdal.png"]);

  describe.each(["1.1.1", "1.3.0"])("with WMS %s", (version) => {
    test.each(VIEWS)("gets the library's pixels in $crs", async (view) => {
      const [west, south, east, north] = view.bbox;
      const isLatest = version === "1.3.0";
      const order = isLatest && view.crs !== "EPSG:32632" ? "yxYX" : "xyXY";
      const key = isLatest ? "CRS" : "SRS";
      await translate(`<GDAL_WMS>
        <Service name="WMS"><Version>${version}</Version><ServerUrl>${server.url}/wms?</ServerUrl><Layers>world</Layers>
          <${key}>${view.crs}</${key}><BBoxOrder>${order}</BBoxOrder><ImageFormat>image/png</ImageFormat></Service>
        <DataWindow><UpperLeftX>${west}</UpperLeftX><UpperLeftY>${north}</UpperLeftY><LowerRightX>${east}</LowerRightX>
          <LowerRightY>${south}</LowerRightY><SizeX>${view.width}</SizeX><SizeY>${view.height}</SizeY></DataWindow>
      </GDAL_WMS>`);
      await expectSamePixels("gdal.png", map.render(view));
    });

    test("finds a layer in the capabilities, and reads its bounds", async () => {
      const info = async (source) => JSON.parse((await run("gdalinfo", ["-json", source])).stdout);
      const { metadata } = await info(`WMS:${server.url}/wms?VERSION=${version}`);
      const pond = Object.values(metadata.SUBDATASETS).find((name) => name.includes("LAYERS=pond"));
      expect((await info(pond)).cornerCoordinates).toMatchObject({ lowerLeft: [10.5, 45.5], upperRight: [11.5, 46.5] });
    });
  });

  test("with WMTS gets the library's tile", async () => {
    const side = HALF_WORLD / 8;
    const source = `WMTS:${server.url}/wmts/1.0.0/WMTSCapabilities.xml,layer=world,zoom_level=4`;
    await translate(source, "-projwin", ...[0, 3 * side, side, 2 * side].map(String));
    await expectSamePixels("gdal.png", map.tile({ z: 4, x: 8, y: 5 }));
  });

  test("with WMTS gets the library's tile in a second grid", async () => {
    const source = `WMTS:${server.url}/wmts?request=GetCapabilities,layer=farm,tilematrixset=WorldCRS84Quad,zoom_level=8`;
    const side = 180 / 256;
    await translate(source, "-projwin", ...[12 * side, 67 * side, 13 * side, 66 * side].map(String));
    const tile = (await openMap(join(folder, "farm.map.json"))).tile({ grid: "WorldCRS84Quad", z: 8, x: 268, y: 61 });
    const [actual, expected] = [await decode(readFileSync(join(output, "gdal.png"))), await decode(await tile)];
    expect([differingPixels(actual, expected).length, expected.data.includes(255)]).toEqual([0, true]);
  });
});
