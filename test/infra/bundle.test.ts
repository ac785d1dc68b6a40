// Tests the bundled Lambda functions, each confined to its own folder, against a local S3 and SQS.

import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { openMap } from "../../core/map/open-map.ts";
import { openStorage } from "../../core/storage/open.ts";
import { compileFunctions, FIRST_TILE } from "../../infra/bundle/compile.ts";
import { FUNCTION_NAMES } from "../../infra/bundle/layout.ts";
import { chunksFor } from "../../infra/bundle/merge-chunks.ts";
import { startAws } from "../support/aws.ts";
import { hasGdal } from "../support/gdal.ts";
import { assembleLocally, filesOf, getEvent, invokeBundle, workThrough } from "../support/lambda.ts";
import { decode, differingPixels } from "../support/pictures.ts";
import { hills, writeTiff } from "../support/rasters.ts";
import { scratchFolder } from "../support/scratch.ts";

const LAMBDA_UNZIPPED_BYTES = 250e6;
const bundles = scratchFolder();
let contents, aws, env, queue;

const CITIES = {
  layers: [{ source: "data/cities.fgb", style: "styles/cities.sld", filter: "strMatches(name, '[A-P].*') = true" }],
  seed: { minzoom: 4, maxzoom: 4, bbox: [5, 45, 10, 50] },
  outputs: [{ path: "cities.pdf", crs: "EPSG:3035", bbox: [3e6, 2e6, 5e6, 4e6], size: [400, 400] }],
};

beforeAll(async () => {
  contents = await compileFunctions(scratchFolder());
  for (const name of FUNCTION_NAMES) assembleLocally(name, join(bundles, name));
  aws = await startAws();
  queue = await aws.createQueue("jobs");
  const { "world.map.json": world, ...files } = filesOf("examples/world");
  env = {
    ...aws.env,
    TILEPRESS_DATA: await aws.createBucket("data", { ...files, "cities.map.json": CITIES }),
    TILEPRESS_TILES: await aws.createBucket("tiles"),
    TILEPRESS_QUEUE_URL: queue.url,
  };
  env.WORLD = await aws.createBucket("world", { ...files, "world.map.json": world });
});
afterAll(() => aws.stop());

/** Node refuses to read any file outside the function's own folder. */
function invoke(name, events, settings) {
  const folder = join(bundles, name);
  const confined = ["--permission", `--allow-fs-read=${folder}`, "--allow-addons", "--no-warnings"];
  aws.proxy.reset();
  return invokeBundle(folder, events, { ...env, ...settings }, confined);
}

async function get(...urls) {
  const { results } = await invoke("tile", urls.map(getEvent), {
    TILEPRESS_DATA: env.WORLD,
    TILEPRESS_TILES: "s3://tiles/w",
  });
  return results.map(({ answer }) => ({ ...answer, body: Buffer.from(answer.body, "base64") }));
}

const writes = () => aws.proxy.requests.filter(({ service, method }) => service === "s3" && !/GET|HEAD/.test(method));

test("the tile function draws a labelled tile from outside the checkout, and writes only that", async () => {
  const [{ statusCode, body }] = await get("/tiles/world/4/8/5.png");
  expect(statusCode).toBe(200);
  expect(writes().map(({ key }) => key)).toEqual(["w/tiles/world/4/8/5.png"]);
  const [drawn, expected] = [
    await decode(body),
    await (await openMap("examples/world/world.map.json")).tile({ z: 4, x: 8, y: 5 }),
  ];
  expect(differingPixels(drawn, await decode(expected))).toEqual([]);
  const unlabelled = filesOf("examples/world");
  for (const key of Object.keys(unlabelled).filter((name) => name.endsWith(".sld"))) {
    unlabelled[key] = String(unlabelled[key]).replace(/<(\w+:)?TextSymbolizer[^]*?TextSymbolizer>/g, "");
  }
  const bare = await (await openMap(join(scratchFolder(unlabelled), "world.map.json"))).tile({ z: 4, x: 8, y: 5 });
  expect(differingPixels(drawn, await decode(bare), 40).length).toBeGreaterThan(1000);
});

test.skipIf(!hasGdal)("the tile function has the decoders that rasters load on demand", async () => {
  const folder = scratchFolder();
  const layers = ["PACKBITS", "LERC", "WEBP"].map((name) => {
    const cells = { size: [64, 64], type: "Byte", bands: [hills, hills, () => name.length * 30], bbox: [0, 0, 60, 60] };
    writeTiff(folder, name, cells, `-co COMPRESS=${name}`);
    return { source: `${name}.tif`, opacity: 0.5 };
  });
  const TILEPRESS_DATA = await aws.createBucket("rasters", { ...filesOf(folder), "all.map.json": { layers } });
  const { results } = await invoke("tile", [getEvent("/tiles/all/1/1/0.png")], {
    TILEPRESS_DATA,
    TILEPRESS_TILES: "s3://tiles/r",
  });
  writeFileSync(join(folder, "all.map.json"), JSON.stringify({ layers }));
  const expected = await (await openMap(join(folder, "all.map.json"))).tile({ z: 1, x: 1, y: 0 });
  expect(differingPixels(await decode(Buffer.from(results[0].answer.body, "base64")), await decode(expected))).toEqual(
    [],
  );
});

test("the tile function has what its other routes need", async () => {
  const wms = "/wms?service=WMS&version=1.3.0&request=";
  const routes = {
    "/tiles/world/2/2/1@2x.webp": "image/webp",
    "/tiles/world.json": "application/json",
    [`${wms}GetCapabilities`]: "xml",
    [`${wms}GetMap&layers=world&styles=&crs=EPSG:3035&bbox=2e6,3e6,4e6,5e6&width=99&height=99&format=image/png`]:
      "image/png",
    [`${wms}GetLegendGraphic&layer=world&format=image/png`]: "image/png",
    "/wmts/1.0.0/WMTSCapabilities.xml": "xml",
    "/health": "application/json",
    "/": "text/html",
  };
  const answers = await get(...Object.keys(routes));
  expect(answers.map(({ statusCode, headers }) => [statusCode, headers["content-type"]])).toEqual(
    Object.values(routes).map((type) => [200, expect.stringContaining(type)]),
  );
  expect(JSON.parse(answers[1].body).tiles[0]).toMatch(/^https:\/\/cdn.test\/tiles\/world\//);
});

test("an upload is published, seeded and made into outputs by the other three functions", async () => {
  await invoke("upload", [{ Records: [{ s3: { object: { key: "cities.map.json" } } }] }]);
  expect(writes()).toEqual([]);
  const logs = await workThrough(aws, queue, join(bundles, "worker"), env);
  expect(logs.filter(({ error }) => error)).toEqual([]);
  const keys = (await Array.fromAsync(openStorage(env.TILEPRESS_TILES).list(""))).map(({ key }) => key);
  expect(keys).toEqual(expect.arrayContaining(["outputs/cities/cities.pdf", "tiles/cities/4/8/5.png"]));
  expect((await invoke("schedule", [{}])).logs).toMatchObject([{ level: "INFO", maps: [] }]);
  expect(writes()).toEqual([]);
});

test("no bundle holds OpenLayers, or is too large for Lambda", () => {
  for (const name of FUNCTION_NAMES) {
    expect(Object.keys(contents[name].inputs).filter((path) => path.includes("node_modules/ol/"))).toEqual([]);
    const sizes = readdirSync(join(bundles, name), { recursive: true }).map(
      (file) => statSync(join(bundles, name, file)).size,
    );
    expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(LAMBDA_UNZIPPED_BYTES / 2);
  }
});

test("the tile function starts without the heavy libraries", () => {
  const { outputs } = contents.tile;
  const eager = chunksFor(contents.tile, FIRST_TILE);
  const inputs = [...eager].flatMap((path) => Object.keys(outputs[path].inputs));
  expect(inputs).toEqual(expect.arrayContaining(FIRST_TILE));
  expect(
    inputs.filter((path) => /node_modules\/(@aws-sdk|@smithy|proj4|geotiff|iconv-lite|re2js|pg|mysql2)\//.test(path)),
  ).toEqual([]);
});

test("the licences of the packages that are compiled in go with them", () => {
  const licences = readFileSync("dist/lambda/LICENSES.txt", "utf8");
  for (const name of ["proj4", "@aws-sdk/client-s3", "pg", "harfbuzzjs"])
    expect(licences).toMatch(RegExp(`^${name} \\d`, "m"));
  expect(licences).toContain("Apache License");
});
