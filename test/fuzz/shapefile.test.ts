// Fuzzes the Shapefile and zip readers with damaged files.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { hasGdal, ogr2ogr } from "../support/gdal.ts";
import { scratchFolder } from "../support/scratch.ts";
import { damaged, fuzzFiles } from "./data-files.ts";

const SHAPES = [
  "MULTIPOLYGON ZM (((0 0 1 1,0 9 1 1,9 9 1 1,0 0 1 1),(1 3 1 2,2 5 1 2,1 5 1 2,1 3 1 2)),((9 0 1 3,9 1 1 3,8 0 1 3,9 0 1 3)))",
  "MULTILINESTRING ((0 0,1 1),(2 2,3 3))",
  "TIN Z (((0 0 0,0 1 0,1 1 1,0 0 0)),((0 0 0,1 1 1,1 0 0,0 0 0)))",
];

function sample(wkt, ...names) {
  const folder = scratchFolder({ "a.csv": `name,n,share,day,WKT\n${`é,1,0.5,2024-01-31,"${wkt}"\n`.repeat(2)}` });
  ogr2ogr(
    join(folder, names[0]),
    join(folder, "a.csv"),
    "-oo",
    "KEEP_GEOM_COLUMNS=NO",
    "-oo",
    "AUTODETECT_TYPE=YES",
    "-lco",
    "RESIZE=YES",
  );
  return Object.fromEntries(names.map((name) => [name, new Uint8Array(readFileSync(join(folder, name)))]));
}

describe.skipIf(!hasGdal)("what is damaged is refused, or read as features that FlatGeobuf can hold", () => {
  test("a Shapefile", async () => {
    const samples = SHAPES.map((wkt) => sample(wkt, "a.shp", "a.dbf", "a.shx"));
    const accepted = await fuzzFiles(1200, (random) => {
      const files = random.pick(samples);
      const name = random.pick(["a.shp", "a.shp", "a.dbf", "a.dbf", "a.shx"]);
      return { ...files, [name]: damaged(files[name], random), ...(random() < 0.2 && { "a.shx": undefined }) };
    });
    expect(accepted).toBeGreaterThan(0.1);
  });

  test("a zip file", async () => {
    const { "a.shp.zip": archive } = sample(SHAPES[1], "a.shp.zip");
    expect(await fuzzFiles(200, (random) => ({ "a.zip": damaged(archive, random) }))).toBeGreaterThan(0.02);
  });
});
