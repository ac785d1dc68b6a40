import { execFileSync } from "node:child_process";
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { openMap, openSource } from "../../../core/index.ts";
import { startAws } from "../../support/aws.ts";
import { geometriesIn, hasGdal, ogr2ogr, ogrinfo } from "../../support/gdal.ts";
import { decode, differingPixels } from "../../support/pictures.ts";
import { seeded } from "../../support/random.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { fill, sld } from "../../support/service.ts";
import { testEdits } from "../edit-suite.ts";
import { COLLECTION, HOSTILE, idsOf, listOf, PLACES } from "../places.ts";
import { testQueries } from "../query-suite.ts";
import { importTo } from "./importing.ts";
import { testPushDown } from "./pushdown-suite.ts";
import { AWKWARD } from "./tables.ts";

const FAR = "POLYGON ((20 20,20 21,21 20,20 20))";

describe.skipIf(!hasGdal)("GeoPackage", () => {
  const folder = scratchFolder({ "places.geojson": COLLECTION, "red.sld": sld({ places: fill("#ff0000") }) });
  const at = (name) => join(folder, name);
  const convert = (name, ...args) => (
    ogr2ogr("-f", "GPKG", at(name), at("places.geojson"), "-nln", "places", "-lco", "FID=id", ...args),
    at(name)
  );
  const alter = (file, sql) => execFileSync("ogrinfo", ["-q", file, "-sql", sql], { stdio: "pipe" });
  function copy() {
    const file = join(scratchFolder(), "places.gpkg");
    copyFileSync(at("places.gpkg"), file);
    return file;
  }
  beforeAll(() => convert("places.gpkg"));

  describe("queries", () => testQueries(() => openSource(at("places.gpkg"))));
  describe("with no index", () => testQueries(() => openSource(convert("bare.gpkg", "-lco", "SPATIAL_INDEX=NO"))));
  describe("edits", () => testEdits(() => openSource(copy())));
  describe("push-down", () =>
    testPushDown(async () => {
      const file = convert("awkward.gpkg", "-nln", "awkward", "-select", "id", "-where", "id < 0", "-nlt", "POINT");
      const columns = { word: "TEXT COLLATE NOCASE", whole: "INTEGER", small: "SMALLINT", fraction: "REAL" };
      for (const column of Object.entries({ ...columns, single: "FLOAT", flag: "BOOLEAN", seen: "DATETIME" })) {
        alter(file, `ALTER TABLE awkward ADD COLUMN ${column.join(" ")}`);
      }
      await (await openSource(file)).edit((transaction) => transaction.add(AWKWARD));
      alter(file, "UPDATE awkward SET small = 'n/a' WHERE small IS NULL AND id % 2 = 0");
      return file;
    }));

  describe("in a bucket", () => {
    let aws;
    let buckets = 0;
    beforeAll(async () => {
      aws = await startAws();
    });
    afterAll(() => aws.stop());
    const upload = async () =>
      openSource(
        `${await aws.createBucket(`data-${buckets++}`, { "a.gpkg": readFileSync(at("places.gpkg")) })}/a.gpkg#places`,
      );
    describe("queries", () => testQueries(upload));
    describe("edits", () => testEdits(upload));
  });

  test("GDAL finds an edit through the index, with the new count and bounds", async () => {
    const file = copy();
    await (
      await openSource(file)
    ).edit(async (transaction) => {
      await transaction.add({ geometry: FAR, properties: { name: HOSTILE } });
      await transaction.remove({ filter: "id < 20" });
    });
    expect(geometriesIn(file, "-spat", "19", "19", "22", "22")).toEqual([FAR]);
    expect(ogrinfo(file)).toContain(HOSTILE);
    expect(ogrinfo("-so", file)).toMatch(
      /Feature Count: 57\nExtent: \(6.000000, 20.000000\) - \(21.000000, 47.750000\)/,
    );
    expect(String(alter(file, "PRAGMA integrity_check"))).toContain("= ok");
    expect(readdirSync(join(file, ".."))).toEqual(["places.gpkg"]);
  });

  test("of two racing writers one gets a conflict", async () => {
    const source = await openSource(copy());
    const losing = source.edit(async (transaction) => {
      await transaction.remove({ ids: [10] });
      await source.edit((other) => other.remove({ ids: [13] }));
    });
    await expect(losing).rejects.toMatchObject({ fault: "conflict" });
    expect(await idsOf(source, { limit: 2 })).toEqual([10, 16]);
  });

  test("reads a file in write-ahead mode, and warns of a log that another program has open", async () => {
    const file = copy();
    writeFileSync(file, readFileSync(file).fill(2, 18, 20));
    expect(await (await openSource(file)).info()).toMatchObject({ count: 60, warnings: [] });
    writeFileSync(`${file}-wal`, "frames");
    const source = await openSource(file);
    expect((await source.info()).warnings).toEqual([expect.stringContaining("-wal")]);
    await expect(source.edit(() => {})).rejects.toThrow("close it first");
  });

  test("one of several tables is named after a #", async () => {
    const file = copy();
    ogr2ogr("-update", file, at("places.geojson"), "-nln", `an "odd" #1`, "-t_srs", "EPSG:2056", "-limit", "2");
    await expect(openSource(file)).rejects.toThrow(`places.gpkg: name one of its tables: an "odd" #1, places`);
    expect(await (await openSource(`${file}#an "odd" #1`)).info()).toMatchObject({ count: 2, crs: "EPSG:2056" });
  });

  test("a SQL view takes its types from its values", async () => {
    const sql = "SELECT id, people / 8.0 AS share, upper(kind) AS kind, geom FROM places WHERE name = :name";
    const parameters = { name: { type: "text", value: "Bern" } };
    const source = await openSource(at("places.gpkg"), { options: { sql, parameters } });
    const { id, people, kind } = PLACES[11].properties;
    const properties = { id, share: people / 8, kind: kind?.toUpperCase() ?? null };
    expect(await listOf(source.features({ limit: 1 }))).toEqual([{ ...PLACES[11], properties }]);
  });

  test("an import keeps heights, measures, curves and the CRS, as GDAL reads it", async () => {
    const shapes = [
      "POINT ZM (1 2 3 4)",
      "MULTILINESTRING ZM ((0 0 1 2,1 1 3 4))",
      "CIRCULARSTRING ZM (0 0 1 1,1 1 1 1,2 0 1 1)",
    ];
    writeFileSync(at("shapes.csv"), `n,WKT\n${shapes.map((wkt, n) => `${n},"${wkt}"\n`).join("")}`);
    ogr2ogr("-f", "GPKG", at("shapes.gpkg"), at("shapes.csv"), "-select", "n", "-a_srs", "EPSG:25832");
    const file = await importTo(folder, at("shapes.gpkg"));
    expect(geometriesIn(file)).toEqual([
      shapes[0],
      shapes[1],
      expect.stringMatching(/^LINESTRING ZM \(0 0 1 1,.*,1 1 1 1,.*,2 0 1 1\)$/),
    ]);
    expect(ogrinfo("-so", file)).toContain('"EPSG",25832');
  });

  test("a layer draws what the GeoJSON does", async () => {
    const [packaged, plain] = await Promise.all(
      ["places.gpkg", "places.geojson"].map(async (source) => {
        writeFileSync(at(`${source}.map.json`), JSON.stringify({ layers: [{ source, style: "red.sld" }] }));
        return decode(await (await openMap(at(`${source}.map.json`))).render({ width: 200 }));
      }),
    );
    expect(packaged.data).toContain(255);
    expect(differingPixels(packaged, plain)).toEqual([]);
  });

  test.each([
    ["empty", () => "", "is not a GeoPackage"],
    ["text", () => "x".repeat(5000), "is not a GeoPackage"],
    ["cut short", (bytes) => bytes.subarray(0, bytes.length / 2), "damaged or truncated"],
  ])("a file that is %s is refused", async (_, spoil, message) => {
    writeFileSync(at("bad.gpkg"), spoil(readFileSync(at("places.gpkg"))));
    await expect(openSource(at("bad.gpkg"))).rejects.toThrow(new RegExp(`^bad.gpkg: .*${message}`));
  });

  test("damage anywhere gives features or an InputError", async () => {
    const random = seeded(5);
    const whole = readFileSync(at("places.gpkg"));
    const used = [...whole.keys()].filter((place) => whole[place] !== 0);
    let refused = 0;
    for (let round = 0; round < 60 * Number(process.env.FUZZ ?? 1); round++) {
      const bytes = Buffer.from(whole);
      for (let hit = 0; hit < 4; hit++) bytes[random.pick(used)] = random.integer(0, 255);
      writeFileSync(at("fuzzed.gpkg"), bytes);
      try {
        await listOf((await openSource(at("fuzzed.gpkg"))).features({ bbox: [0, 0, 90, 90] }));
      } catch (error) {
        expect(error, error.stack).toMatchObject({ name: "InputError", file: "fuzzed.gpkg" });
        refused++;
      }
    }
    expect(refused).toBeGreaterThan(0);
  });
});
