// Importing a source to FlatGeobuf: queries, feature order, the CRS, failures, and whether GDAL reads the result.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { openSource } from "../../core/index.ts";
import { importSource } from "../../core/sources/import.ts";
import { openStandaloneSource } from "../../core/sources/standalone.ts";
import { openStorage } from "../../core/storage/open.ts";
import { feature, point } from "../support/features.ts";
import { flatGeobuf } from "../support/flatgeobuf.ts";
import { geometriesIn, hasGdal, ogr2ogr, ogrinfo } from "../support/gdal.ts";
import { seeded } from "../support/random.ts";
import { scratchFolder } from "../support/scratch.ts";
import { COLLECTION, idsOf, listOf, PLACES, placesAsCsv } from "./places.ts";

async function convert(input, settings = {}, options = {}) {
  const folder = scratchFolder({ "out.fgb": "earlier" });
  const source = await (await openStandaloneSource(input, { ...options, once: true })).current();
  return { path: join(folder, "out.fgb"), ...(await importSource(source, openStorage(folder), "out.fgb", settings)) };
}
const saved = (name, content) => join(scratchFolder({ [name]: content }), name);

test("takes a query, and reports its progress", async () => {
  const [shares, counts] = [[], []];
  const query = {
    filter: "id < 20",
    properties: ["id"],
    sortBy: "-id",
    crs: "EPSG:2056",
    onFeatures: (count) => counts.push(count),
  };
  const { path, count } = await convert(saved("a.csv", placesAsCsv()), query, {
    onProgress: (share) => shares.push(share),
  });
  const source = await openSource(path);
  expect(await idsOf(source)).toEqual([19, 16, 13, 10]);
  expect(await source.info()).toMatchObject({
    crs: "EPSG:2056",
    columns: [{ name: "id" }],
    bounds: { 0: expect.closeTo(2.49e6, -4) },
  });
  expect([count, counts.at(-1), shares.at(-1)]).toEqual([4, 4, 1]);
});

test("keeps the order, unless many features are scattered", async () => {
  const random = seeded(1);
  const scattered = Array.from({ length: 70_000 }, () => point(random(), random()));
  expect((await convert(scattered.slice(0, 1000))).order).toBe("source");
  const { order, path } = await convert(scattered);
  expect([order, (await convert(path)).order]).toEqual(["spatial", "source"]);
  expect(await (await openSource(path)).count()).toBe(70_000);
});

test("metres with no CRS get a warning, or the CRS that is named", async () => {
  const path = saved("a.csv", "x,y\n2600000,1200000\n");
  expect((await convert(path)).warnings).toMatchObject([{ message: expect.stringContaining("--source-crs") }]);
  await expect(convert(path, { crs: "EPSG:4326" })).rejects.toThrow(/^a\.csv: has no CRS/);
  const named = await convert(path, {}, { crs: "EPSG:2056" });
  expect((await (await openSource(named.path)).info()).crs).toBe("EPSG:2056");
});

test("a source that fails halfway leaves the earlier file", async () => {
  const folder = scratchFolder({ "out.fgb": "earlier", "cut.fgb": (await flatGeobuf(PLACES)).subarray(0, -500) });
  const importing = async () =>
    importSource(
      await (await openStandaloneSource(join(folder, "cut.fgb"), {})).current(),
      openStorage(folder),
      "out.fgb",
    );
  await expect(importing()).rejects.toThrow(/^cut\.fgb: .*truncated/);
  expect(readFileSync(join(folder, "out.fgb"), "utf8")).toBe("earlier");
});

test("an import does not undo what was written to its file in the meantime", async () => {
  const folder = scratchFolder({ "out.fgb": "earlier" });
  const source = await (await openStandaloneSource(COLLECTION, {})).current();
  const onFeatures = () => writeFileSync(join(folder, "out.fgb"), "edited");
  await expect(importSource(source, openStorage(folder), "out.fgb", { onFeatures })).rejects.toThrow(
    /^out\.fgb: conflict/,
  );
  expect(readFileSync(join(folder, "out.fgb"), "utf8")).toBe("edited");
});

describe.skipIf(!hasGdal)("GDAL reads", () => {
  test.each([
    ["GeoJSON", async () => saved("a.geojson", COLLECTION)],
    ["CSV", async () => saved("a.csv", placesAsCsv())],
    ["unindexed FlatGeobuf", async () => saved("a.fgb", await flatGeobuf(PLACES, { index: false }))],
  ])("the import of %s as the same features", async (_, input) => {
    const { path } = await convert(await input());
    const { features } = JSON.parse(ogr2ogr("-f", "GeoJSON", "/vsistdout/", path));
    const withoutNulls = (properties) => Object.entries(properties).filter(([, value]) => value !== null);
    const essence = ({ geometry, properties }) => [geometry, withoutNulls(properties)];
    expect(features.map(essence)).toEqual(PLACES.map(essence));
    expect(ogrinfo("-so", "-spat", "6", "45", "6.6", "45.1", path)).toMatch(
      /Geometry: Polygon\nFeature Count: 2\n[^]*ID\["EPSG",4326\]/,
    );
    expect(await listOf((await openSource(path)).features())).toEqual(PLACES);
  });

  test("every kind of geometry", async () => {
    const shapes = [
      "POINT ZM (1 2 3 4)",
      "MULTIPOINT ZM ((1 2 3 4),(5 6 7 8))",
      "MULTILINESTRING ZM ((0 0 1 2,1 1 3 4),(2 2 5 6,3 3 7 8))",
      "MULTIPOLYGON ZM (((0 0 1 1,0 9 1 1,9 9 1 1,0 0 1 1),(1 3 2 2,2 5 2 2,1 5 2 2,1 3 2 2)),((9 0 3 3,9 1 3 3,8 0 3 3,9 0 3 3)))",
      "GEOMETRYCOLLECTION ZM (POINT ZM (1 2 3 4),LINESTRING ZM (0 0 1 2,1 1 3 4))",
    ];
    const { path } = await convert(saved("a.csv", `WKT\n${shapes.map((wkt) => `"${wkt}"\n`).join("")}`));
    expect(geometriesIn(path)).toEqual(shapes);
  });

  test("the CRS of a Shapefile's .prj", async () => {
    const geojson = saved("a.geojson", feature(point(2600000, 1200000), { name: "Bern" }));
    ogr2ogr("-a_srs", "EPSG:2056", `${geojson}.shp`, geojson);
    const listing = ogrinfo((await convert(`${geojson}.shp`)).path);
    expect(listing).toMatch(/PROJCRS\["CH1903\+ \/ LV95"[^]*name \(String\) = Bern\n {2}POINT \(2600000 1200000\)/);
  });

  test("a file of no features", async () => {
    expect(ogrinfo((await convert(saved("a.csv", "name,x,y\n"))).path)).toMatch(/name: String/);
  });
});
