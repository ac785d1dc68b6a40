// Sources as the layers of a map: other formats, their indexed copies, features in memory and the graticule.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openMap, openSource } from "../../core/index.ts";
import { openFeatureSource } from "../../core/sources/open.ts";
import { prepareSource } from "../../core/sources/prepare.ts";
import { openStorage } from "../../core/storage/open.ts";
import { flatGeobuf } from "../support/flatgeobuf.ts";
import { decode, pixelAt } from "../support/pictures.ts";
import { scratchFolder } from "../support/scratch.ts";
import { fill, line, rule, sld, where } from "../support/styles.ts";
import { COLLECTION, listOf, PLACES, placesAsCsv } from "./places.ts";

const FILES = {
  "a.fgb": await flatGeobuf(PLACES),
  "unindexed.fgb": await flatGeobuf(PLACES, { index: false }),
  "a.kml": "<kml><Document/></kml>",
  "a.geojson": COLLECTION,
  "a.csv": placesAsCsv(),
  "a.sld": sld(rule(where("kind", "town"), fill("#ff0000")), rule(line("#000000"))),
};

async function draw(layer, options) {
  const folder = scratchFolder({ ...FILES, "a.map.json": { layers: [{ style: "a.sld", ...layer }] } });
  return (await openMap(join(folder, "a.map.json"), options)).render({ width: 200 });
}

/** Returns the folder under a new location, so that nothing is cached for it, and a list of the keys that are read. */
function watched(folder) {
  const storage = openStorage(folder);
  const reads = [];
  const read = (key, options) => (reads.push(key), storage.read(key, options));
  return {
    reads,
    storage: { location: `${folder}?${Math.random()}`, remote: false, read, stat: (key) => storage.stat(key) },
  };
}

test.each([
  [{ source: "a.geojson" }],
  [{ source: "a.csv", options: { geometry: "WKT" } }],
  [{ source: "memory:", options: COLLECTION }],
  [{ source: "memory:places" }, { features: { places: PLACES } }],
])("a layer of %# draws what FlatGeobuf does", async (layer, options = {}) => {
  expect(await draw(layer, options)).toEqual(await draw({ source: "a.fgb" }));
});

test("a layer's faults name its source", async () => {
  await expect(draw({ source: "memory:places" })).rejects.toThrow(/^memory:places: has no features/);
  await expect(draw({ source: "a.csv", options: { delimeter: ";" } })).rejects.toThrow(/^a\.csv: .*"delimiter"/);
  await expect(draw({ source: "a.fgb", options: { x: "east" } })).rejects.toThrow(/^a\.fgb: there is no option "x"/);
  await expect(draw({ source: "a.kml" })).rejects.toThrow(/^a\.kml: .*convert it to GeoJSON/);
  await expect(draw({ source: "b.shp" })).rejects.toThrow(/^b\.shp: the file was not found/);
});

test("a prepared copy is read in place of its original, until that changes", async () => {
  const folder = scratchFolder({ "a.csv": placesAsCsv() });
  const derived = openStorage(scratchFolder());
  const direct = await openFeatureSource(openStorage(folder), "a.csv");
  await prepareSource(openStorage(folder), "a.csv", { derived });

  const { storage, reads } = watched(folder);
  await prepareSource(storage, "a.csv", { derived });
  const copy = await openFeatureSource(storage, "a.csv", { derived });
  expect(reads).toEqual([]);
  expect(copy).toMatchObject({
    name: "a.csv",
    version: direct.version,
    schema: direct.schema,
    warnings: [{ line: 19 }],
  });

  writeFileSync(join(folder, "a.csv"), "x,y\n1,2\n");
  expect((await openFeatureSource(storage, "a.csv", { derived })).schema.count).toBe(1);
  await prepareSource(storage, "a.csv", { derived });
  expect(await listOf(derived.list(""))).toHaveLength(1);
});

test("FlatGeobuf is copied only if it has no index", async () => {
  const [storage, derived] = [openStorage(scratchFolder(FILES)), openStorage(scratchFolder())];
  for (const reference of ["a.fgb", "graticule:", "db:main/live"]) await prepareSource(storage, reference, { derived });
  expect(await listOf(derived.list(""))).toEqual([]);
  await prepareSource(storage, "unindexed.fgb", { derived });
  const { version } = await storage.stat("unindexed.fgb");
  expect(await openFeatureSource(storage, "unindexed.fgb", { derived })).toMatchObject({ indexed: true, version });
});

test("a graticule has a line at each multiple of its steps", async () => {
  const source = await openSource("graticule:0.5,30");
  const found = await listOf(source.features({ bbox: [-30.2, -0.6, -29.9, 0.1] }));
  expect(found.map(({ properties }) => properties)).toEqual([
    { kind: "meridian", value: -30, step: 30, label: "30°W" },
    { kind: "parallel", value: -0.5, step: 0.5, label: "0°30′S" },
    { kind: "parallel", value: 0, step: 30, label: "0°" },
  ]);
  const grid = await openSource("graticule:1000", {
    options: { crs: "EPSG:2056", bbox: [2599500, 1199500, 2601500, 1200500] },
  });
  expect(await grid.aggregate({ aggregates: ["unique(label)"] })).toEqual([
    { "unique(label)": ["1200000", "2600000", "2601000"] },
  ]);
  await expect(openSource("graticule:0.000001")).rejects.toMatchObject({ fault: "limit" });
  await expect(openSource("graticule:ten")).rejects.toThrow("steps");
});

test("a graticule is drawn", async () => {
  const folder = scratchFolder({
    "a.map.json": { layers: [{ source: "graticule:10", style: "a.sld" }] },
    "a.sld": sld(rule(line("#000000", 4))),
  });
  const picture = await decode(
    await (await openMap(join(folder, "a.map.json"))).render({ bbox: [5, 5, 25, 25], width: 100 }),
  );
  expect(
    [
      [25, 10],
      [50, 75],
      [50, 50],
    ].map(([x, y]) => pixelAt(picture, x, y)[3]),
  ).toEqual([255, 255, 0]);
});
