// The status routes, `/maps` and `/maps/{map}`, in a folder and in buckets.
import { HeadObjectCommand } from "@aws-sdk/client-s3";
import { build } from "esbuild";
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { openStorage } from "../../core/storage/open.ts";
import { startAws } from "../support/aws.ts";
import { movableClock } from "../support/clock.ts";
import { hasPostgis, startPostgis } from "../support/databases.ts";
import { flatGeobuf } from "../support/flatgeobuf.ts";
import { folderStores, publish } from "../support/jobs.ts";
import { openService } from "../support/service.ts";
import { area, buildings, property, sld, townFiles } from "../support/town.ts";

const SOURCE = "data/buildings.fgb";
const STYLE = "styles/buildings.sld";
const OUTPUTS = [{ path: "all.png", size: [40, 40] }];
const TIME = expect.stringMatching(/^\d{4}-\d\d-\d\dT.*Z$/);
const files = await townFiles(buildings(3), { outputs: OUTPUTS });
const clock = movableClock();
afterEach(() => vi.unstubAllEnvs());

/** Asks a service that has just started, and so has no earlier state of the map in memory. */
async function report(stores, name = "town") {
  const answer = await openService(stores.workspace.location).get(`/maps/${encodeURIComponent(name)}`);
  expect(answer.status, answer.text).toBe(200);
  return answer.json();
}

async function publishedTown() {
  const stores = folderStores(files);
  await publish(stores, "town");
  return { stores, before: await report(stores) };
}

test("a map before and after it is published, and after its source changes", async () => {
  const stores = folderStores(files);
  const { version } = await stores.workspace.stat(SOURCE);
  const unpublished = {
    name: "town",
    state: "ok",
    revision: expect.stringMatching(/^\w{16}$/),
    published: null,
    sources: [{ source: SOURCE, version, publishedVersion: null }],
    outputs: [{ path: "all.png", modified: null }],
    outputsTruncated: false,
    faults: [],
    warnings: [],
  };
  expect(await report(stores)).toEqual(unpublished);

  await publish(stores, "town");
  const published = await report(stores);
  expect(published).toEqual({
    ...unpublished,
    published: { revision: published.revision, at: TIME, pending: false },
    sources: [{ source: SOURCE, version, publishedVersion: version }],
    outputs: [{ path: "all.png", modified: TIME }],
  });

  await stores.put({ [SOURCE]: await flatGeobuf(buildings(2)) });
  const changed = await report(stores);
  expect(changed.revision).not.toBe(published.revision);
  expect(changed).toMatchObject({
    published: published.published,
    sources: [{ version: (await stores.workspace.stat(SOURCE)).version, publishedVersion: version }],
  });
});

describe("a published map is still described", () => {
  test.each([
    ["a broken style", STYLE, "<Styled", "stale"],
    ["a missing style", STYLE, null, "stale"],
    ["a style that names no column", STYLE, sld(area(property("color"))), "broken"],
    ["a broken map file", "town.map.json", "{ layers", "stale"],
    ["a missing map file", "town.map.json", null, "missing"],
    ["a broken source", SOURCE, "no FlatGeobuf", "broken"],
    ["a missing source", SOURCE, null, "broken"],
  ])("with %s", async (_, file, content, state) => {
    const { stores, before } = await publishedTown();
    await (content === null ? stores.workspace.delete([file]) : stores.put({ [file]: content }));
    const after = await report(stores);
    const version = (await stores.workspace.stat(SOURCE))?.version ?? null;
    expect(after).toMatchObject({ state, published: before.published, outputs: before.outputs, faults: [{ file }] });
    expect(after.sources).toEqual([{ source: SOURCE, version, publishedVersion: before.sources[0].version }]);
    expect(after.faults[0].message).not.toContain(`${file}:`);
    expect((await openService(stores.workspace.location).get("/maps")).json()).toEqual({ maps: [after] });
  });

  test("with a fault that a publish has found too, which is reported once", async () => {
    const { stores, before } = await publishedTown();
    await stores.put({ [STYLE]: sld(area(property("color"))) });
    await publish(stores, "town");
    const faults = [{ file: STYLE, line: 2, message: expect.stringContaining('"color"') }];
    expect(await report(stores)).toMatchObject({ state: "stale", revision: before.revision, faults });
  });
});

test("a map that has never loaded lists the sources that it names", async () => {
  const layers = [{ source: `./${SOURCE}` }, { source: SOURCE }, { source: "gone.shp" }, { source: "db:city/roads" }];
  const stores = folderStores({ ...files, "town.map.json": { layers }, "lone.fgb": "broken", "bad.map.json": "[" });
  const { sources, ...town } = await report(stores);
  expect(town).toMatchObject({ state: "broken", revision: null, published: null });
  expect(sources.map(({ source, version }) => [source, version])).toEqual([
    [SOURCE, expect.any(String)],
    ["gone.shp", null],
    ["db:city/roads", null],
  ]);
  expect(await report(stores, "lone")).toMatchObject({ state: "broken", sources: [{ source: "lone.fgb" }] });
  expect(await report(stores, "bad")).toMatchObject({ sources: [], faults: [{ file: "bad.map.json", line: 1 }] });
});

test("converted and generated sources have versions too", async () => {
  const layers = [{ source: "wells.csv" }, { source: "graticule:" }];
  const stores = folderStores({ "wells.csv": "lon,lat\n9,47\n", "town.map.json": { layers } });
  await publish(stores, "town");
  await stores.put({ "wells.csv": "lon,lat\n9,48\n" });
  const [wells, graticule] = (await report(stores)).sources;
  expect([wells.publishedVersion, graticule.version]).toEqual([expect.any(String), expect.any(String)]);
  expect(wells.version).not.toBe(wells.publishedVersion);
  expect(graticule.version).toBe(graticule.publishedVersion);
});

test.skipIf(!hasPostgis())("a snapshot's version follows its rows, and a live table's does not", async () => {
  const server = await startPostgis();
  onTestFinished(() => server.stop());
  vi.stubEnv("TILEPRESS_DB_CITY", server.url);
  await server.run(`CREATE TABLE wells AS SELECT 1 AS id, ST_Point(9, 47, 4326) AS geom;
    CREATE VIEW pumps AS SELECT * FROM wells`);
  const layers = [{ source: "db:city/wells", snapshot: true }, { source: "db:city/pumps" }];
  const stores = folderStores({ "town.map.json": { layers } });
  await publish(stores, "town");
  const before = (await report(stores)).sources;
  await server.run("INSERT INTO wells VALUES (2, ST_Point(9, 48, 4326))");
  await publish(stores, "town", { refresh: "databases" });
  const after = (await report(stores)).sources;
  expect(after.map(({ version }, index) => version === before[index].version)).toEqual([false, true]);

  vi.stubEnv("TILEPRESS_DB_CITY", `${server.url}-gone`);
  const down = await report(stores);
  expect(down).toMatchObject({ state: "broken", faults: [{ file: "db:city/pumps" }] });
  expect(down.sources).toEqual(
    after.map(({ source, version }) => ({ source, version: null, publishedVersion: version })),
  );
  expect(JSON.stringify(down)).not.toMatch(/s3cret|cartographer|tilepress-db-/);
});

test("an output that a publish could not make is a fault, and an unknown font a warning", async () => {
  const font = '<Font><CssParameter name="font-family">Nowhere</CssParameter></Font>';
  const stores = folderStores({
    ...(await townFiles(buildings(3), { outputs: [{ path: "{id}.png", each: "roads" }] })),
    [STYLE]: sld(`<TextSymbolizer><Label>A</Label>${font}</TextSymbolizer>`),
  });
  await publish(stores, "town");
  expect(await report(stores)).toMatchObject({
    state: "ok",
    outputs: [{ path: "{id}.png", modified: null }],
    faults: [{ file: "town.map.json", message: expect.stringContaining("roads") }],
    warnings: [{ file: STYLE, message: expect.stringContaining("Nowhere") }],
  });
});

test("only declared outputs are listed, and no more than 100", async () => {
  const stores = folderStores(
    await townFiles(buildings(1), { outputs: [{ path: "a/{id}_{colour}x.png", each: "b" }] }),
  );
  const store = (paths) =>
    stores.put(Object.fromEntries(paths.map((path) => [`.tilepress/outputs/town/${path}`, "."])));
  await store(["a/1_redx.png", "a/1_redx-2.png", "a/1x.png", "a/1_redx.pgw", "old.png"]);
  const paths = (await report(stores)).outputs.map(({ path }) => path);
  expect(paths).toEqual(["a/1_redx-2.png", "a/1_redx.png"]);
  await store(Array.from({ length: 99 }, (_, id) => `a/${id}_bluex.png`));
  expect(await report(stores)).toMatchObject({ outputs: { length: 100 }, outputsTruncated: true });
});

test.each(["nowhere", "..%2Ftown", ".hidden", "town/x"])("/maps/%s is a 404", async (name) => {
  const { get } = openService(folderStores({ ...files, ".hidden.fgb": files[SOURCE] }).workspace.location);
  expect((await get(`/maps/${name}`)).status).toBe(404);
});

test("no URL, password or local path is shown", async () => {
  vi.stubEnv("TILEPRESS_DB_CITY", "postgres://maps:hunter2@127.0.0.1:9/city");
  const stores = folderStores(files);
  const outside = ["postgres://maps:hunter2@127.0.0.1:9/x", "s3://hunter2/a.fgb", `${stores.workspace.location}/a.fgb`];
  const layers = [
    ...[...outside, `db:${outside[0]}`, "db:city/roads"].map((source) => ({ source })),
    ...outside.map((style) => ({ source: SOURCE, style })),
  ];
  await stores.put(Object.fromEntries(layers.map((layer, index) => [`m${index}.map.json`, { layers: [layer] }])));
  const { text, json } = await openService(stores.workspace.location).get("/maps");
  expect(json().maps.filter(({ faults }) => faults.length === 1)).toHaveLength(layers.length);
  expect(text).not.toMatch(/hunter2|127\.0\.0\.1/);
  expect(text).not.toContain(stores.workspace.location);
});

test("the tile function does not import the status code on a cold start", async () => {
  const options = { bundle: true, write: false, metafile: true, packages: "external", platform: "node", format: "esm" };
  const { inputs } = (await build({ ...options, entryPoints: ["functions/tile.ts"], logLevel: "silent" })).metafile;
  const eager = new Set(["functions/tile.ts"]);
  for (const file of eager) {
    for (const { path, kind, external } of inputs[file].imports)
      if (kind === "import-statement" && !external) eager.add(path);
  }
  const isStatus = (path) => /publish\/status\/|http\/maps\.ts/.test(path);
  expect(Object.keys(inputs).some(isStatus)).toBe(true);
  expect([...eager].filter(isStatus)).toEqual([]);
});

describe("in buckets", () => {
  let aws, stores;
  beforeAll(async () => {
    aws = await startAws();
    const [workspace, derived] = [await aws.createBucket("data-bucket", files), await aws.createBucket("tile-bucket")];
    stores = { workspace: openStorage(workspace), derived: openStorage(derived) };
    await publish(stores, "town");
  });
  afterAll(() => aws.stop());

  async function requestsFor(get, path) {
    aws.proxy.reset();
    await get(path);
    return aws.proxy.requests.length;
  }

  test("a source's version is its ETag, no bucket is named, and the CDN keeps the answer for seconds", async () => {
    const { text, json, headers } = await openService(".", { stores }).get("/maps");
    const { ETag } = await aws.s3.send(new HeadObjectCommand({ Bucket: "data-bucket", Key: SOURCE }));
    expect(json().maps[0].sources[0].version).toBe(JSON.parse(ETag));
    expect(text).not.toContain("-bucket");
    expect(headers["cache-control"]).toBe("public, max-age=5");
  });

  test("a status costs a bounded number of S3 requests", async () => {
    const { get } = openService(".", { stores });
    const counts = { cold: await requestsFor(get, "/maps/town"), warm: await requestsFor(get, "/maps/town") };
    counts.list = await requestsFor(get, "/maps");
    clock.pass(6);
    counts.later = await requestsFor(get, "/maps/town");
    counts.unknown = await requestsFor(get, "/maps/nowhere");
    await stores.workspace.write(STYLE, Buffer.from("<Styled"));
    clock.pass(6);
    counts.broken = await requestsFor(get, "/maps/town");
    for (const [name, most] of Object.entries({ cold: 7, warm: 1, list: 3, later: 6, unknown: 11, broken: 22 })) {
      expect(counts[name], name).toBeLessThanOrEqual(most);
    }
  });
});
