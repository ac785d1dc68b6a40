// Shapefiles, mostly written by GDAL: ring assembly, Z and M, code pages, missing parts and zip files.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { formatWkt, parseWkt } from "../../../core/geometry/wkt.ts";
import { polygonsOf } from "../../../core/sources/files/shapefile/rings.ts";
import { openOriginal } from "../../../core/sources/open.ts";
import { openStorage } from "../../../core/storage/open.ts";
import { hasGdal, ogr2ogr } from "../../support/gdal.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { listOf } from "../places.ts";
import { read, readPath } from "./read-files.ts";

const filesIn = (folder) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name))]));

/** Returns the files that GDAL makes from a CSV with a WKT column, with the .shp first. */
function shapefile(csv, ...flags) {
  const [from, to] = [scratchFolder({ "a.csv": csv }), scratchFolder()];
  ogr2ogr(
    join(to, "a.shp"),
    join(from, "a.csv"),
    "-oo",
    "KEEP_GEOM_COLUMNS=NO",
    "-oo",
    "AUTODETECT_TYPE=YES",
    ...flags,
  );
  return { "a.shp": undefined, ...filesIn(to) };
}

async function wktIn(folder) {
  const source = await openOriginal(openStorage(folder), "a.shp");
  return (await listOf(source.scan({}))).flat().map((feature) => formatWkt(feature.geometry()));
}

const without = (files, name) => Object.fromEntries(Object.entries(files).filter(([other]) => other !== name));
const square = (from, to) => `(${from} ${from}, ${from} ${to}, ${to} ${to}, ${to} ${from}, ${from} ${from})`;
const hole = (from, to) => `(${from} ${from}, ${to} ${from}, ${to} ${to}, ${from} ${to}, ${from} ${from})`;

test.each([
  [
    "holes before their shells",
    [hole(3, 4), hole(1, 8), square(2, 7), square(0, 9)],
    [
      [square(2, 7), hole(3, 4)],
      [square(0, 9), hole(1, 8)],
    ],
  ],
  ["every ring the wrong way", [hole(0, 9), hole(1, 8), hole(2, 7)], [[hole(0, 9), hole(1, 8)], [hole(2, 7)]]],
  ["a hole outside any shell", [square(0, 1), hole(2, 3)], [[square(0, 1)], [hole(2, 3)]]],
])("sorts rings into polygons, with %s", (_, rings, polygons) => {
  const expected = `MULTIPOLYGON (${polygons.map((members) => `(${members.join(", ")})`).join(", ")})`;
  expect(formatWkt(polygonsOf(parseWkt(`MULTILINESTRING (${rings})`)))).toBe(expected);
});

describe.skipIf(!hasGdal)("as GDAL writes it", () => {
  const TOWNS =
    "name,people,big,share,opened,WKT\nMünchen,7,9007199254740993,0.25,2021-03-04,POINT (1 2)\nnowhere,,,,,\nb,-1,1,1.5,1999-12-31,POINT (3 4)\n";
  const towns = hasGdal && shapefile(TOWNS, "-a_srs", "EPSG:2056", "-lco", "ENCODING=UTF-8");
  const names = async (files, options) => (await read(files, options)).rows.map(({ name }) => name);

  test.each([
    ["POINT ZM (1 2 3 4)"],
    ["POINT M (1 2 4)"],
    ["MULTIPOINT Z ((1 2 3), (4 5 6))"],
    ["LINESTRING M (1 2 3, 4 5 6)", "MULTILINESTRING M ((1 2 3, 4 5 6), (7 8 9, 1 1 1))"],
    // Some versions of GDAL write a hole as a shell unless the polygon is level.
    [
      "POLYGON Z ((0 0 0, 0 9 9, 9 9 9, 0 0 0))",
      "POLYGON Z ((0 0 4, 0 9 4, 9 9 4, 0 0 4), (1 3 4, 2 5 4, 1 5 4, 1 3 4))",
    ],
    [`MULTIPOLYGON ((${square(0, 9)}, ${hole(1, 8)}), (${square(2, 7)}, ${hole(3, 4)}))`, `POLYGON (${square(0, 1)})`],
  ])("%s", async (...shapes) => {
    const files = shapefile(`n,WKT\n${shapes.map((wkt) => `1,"${wkt}"\n`).join("")}`);
    expect(await wktIn(scratchFolder(files))).toEqual(shapes);
  });

  test("a MultiPatch is read as a MultiPolygon of its faces", async () => {
    const faces = "((0 0 0, 0 1 0, 1 1 1, 0 0 0)), ((0 0 0, 1 1 1, 1 0 0, 0 0 0))";
    const files = shapefile(`n,WKT\n1,"TIN Z (${faces})"\n`, "-lco", "SHPT=MULTIPATCH");
    expect(await wktIn(scratchFolder(files))).toEqual([`MULTIPOLYGON Z (${faces})`]);
  });

  test("attributes, nulls and the CRS", async () => {
    const { rows, features, crs, warnings } = await read(towns);
    expect(rows[0]).toEqual({ name: "München", people: 7, big: 9007199254740993n, share: 0.25, opened: "2021-03-04" });
    expect(features[1]).toMatchObject({ geometry: null, properties: { people: null, share: null, opened: null } });
    expect([crs, warnings]).toEqual([expect.stringMatching(/2056|LV95/), []]);
  });

  test("the code page comes from the option, the .cpg or the .dbf, or is guessed with a warning", async () => {
    const russian = shapefile("name,WKT\nМосква,POINT (1 2)\n", "-lco", "ENCODING=CP1251");
    expect(await names({ ...russian, "a.cpg": "ANSI 1251\r\n" })).toEqual(["Москва"]);
    const bare = without(russian, "a.cpg");
    expect(await names(bare, { encoding: "windows-1251" })).toEqual(["Москва"]);
    expect(await names({ ...bare, "a.dbf": bare["a.dbf"].with(29, 0xc9) })).toEqual(["Москва"]);
    expect((await read(bare)).warnings).toEqual([expect.stringContaining("Windows-1252")]);
    expect((await names(without(towns, "a.cpg")))[0]).toBe("München");
  });

  test("upper-case extensions, no .shx, and no .dbf", async () => {
    const upper = Object.fromEntries(Object.entries(towns).map(([name, bytes]) => [name.toUpperCase(), bytes]));
    expect(await names(upper)).toEqual(["München", "nowhere", "b"]);
    expect(await names(without(towns, "a.shx"))).toEqual(["München", "nowhere", "b"]);
    expect(await read(without(towns, "a.dbf"))).toMatchObject({
      count: 3,
      warnings: [expect.stringContaining(".dbf")],
    });
  });

  test("a record that is marked as deleted is left out", async () => {
    const dbf = towns["a.dbf"];
    expect(await names({ ...towns, "a.dbf": dbf.with(dbf.readUInt16LE(8), 0x2a) })).toEqual(["nowhere", "b"]);
  });

  test("refuses parts that are cut short, or of another version", async () => {
    await expect(read({ ...towns, "a.shp": towns["a.shp"].subarray(0, -4) })).rejects.toThrow(/^a\.shp: .*truncated/);
    await expect(read({ ...towns, "a.dbf": towns["a.dbf"].subarray(0, -20) })).rejects.toThrow(/^a\.dbf: .*truncated/);
    await expect(read({ ...towns, "a.dbf": towns["a.dbf"].with(4, 2) })).rejects.toThrow(/3 shapes.*2 records/);
    await expect(read({ ...towns, "a.shp": "<html>" })).rejects.toThrow("not part of a Shapefile");
  });

  test("in a zip file, alone or by name", async () => {
    const inFolder = (folder) => Object.entries(towns).map(([name, bytes]) => [folder + name, bytes]);
    const files = [...inFolder("one/"), ...inFolder("two/"), ["__MACOSX/one/._a.shp", "x"], ["readme.txt", "Hello"]];
    const cwd = scratchFolder(Object.fromEntries(files));
    const zip = (...args) => execFileSync("python3", ["-m", "zipfile", "-c", ...args], { cwd });
    zip("one.zip", "one", "__MACOSX", "readme.txt");
    zip("both.zip", "one", "two");
    expect((await readPath(join(cwd, "one.zip"))).rows[0].name).toBe("München");
    expect((await readPath(join(cwd, "both.zip#two/a"))).count).toBe(3);
    await expect(readPath(join(cwd, "both.zip"))).rejects.toThrow(
      /^both\.zip: holds several.*one\/a\.shp, two\/a\.shp/,
    );
    await expect(read({ "cut.zip": readFileSync(join(cwd, "one.zip")).subarray(0, -30) })).rejects.toThrow(
      /^cut\.zip: .*truncated/,
    );
  });
});
