// Reading FlatGeobuf, as written by us, by the flatgeobuf package and by GDAL.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { serialize } from "flatgeobuf/lib/mjs/geojson.js";
import { describe, expect, test } from "vitest";
import { envelopesIntersect } from "../../../core/geometry/envelope.ts";
import { simpleParts } from "../../../core/geometry/geometry.ts";
import { openFlatGeobuf } from "../../../core/sources/flatgeobuf/reader.ts";
import { openStorage } from "../../../core/storage/open.ts";
import { VersionConflict } from "../../../core/storage/storage.ts";
import { box, coast, feature, point, polygon } from "../../support/features.ts";
import { flatGeobuf } from "../../support/flatgeobuf.ts";
import { hasProgram } from "../../support/programs.ts";
import { seeded } from "../../support/random.ts";
import { scratchFolder } from "../../support/scratch.ts";

const open = (bytes) => openFlatGeobuf(openStorage(scratchFolder({ "a.fgb": bytes })), "a.fgb");

async function all(source, scan = {}) {
  const features = [];
  for await (const batch of source.scan(scan)) features.push(...batch);
  return features;
}

describe.each([
  ["sorted, with an index", { keepOrder: false }],
  ["unsorted, with an index", {}],
  ["without an index", { index: false }],
])("a file that is %s", (_, options) => {
  test("returns the features that meet the boxes, once and in file order", async () => {
    const random = seeded(1);
    const features = Array.from({ length: 5000 }, (_, n) => {
      const [x, y] = [random.between(-50, 50), random.between(-50, 50)];
      // Some records straddle pages, and some are larger than one.
      return feature(polygon(coast(x, y, random() * 2, n % 500 === 0 ? 3000 : 5, random)), { n });
    });
    const source = await open(await flatGeobuf(features, options));
    const everything = await all(source);
    expect(everything).toHaveLength(5000);
    for (let round = 0; round < 30; round++) {
      const boxes = [0, 1].map(() => {
        const [x, y] = [random.between(-60, 50), random.between(-60, 50)];
        return [x, y, x + random() * 30, y + random() * 30];
      });
      const expected = everything.filter((each) => boxes.some((area) => envelopesIntersect(area, each.envelope([]))));
      expect((await all(source, { boxes })).map((each) => each.value(0))).toEqual(
        expected.map((each) => each.value(0)),
      );
    }
    for (const each of everything.slice(0, 600)) {
      expect([...each.geometry().xy]).toEqual(features[each.value(0)].geometry.coordinates.flat(2));
    }
  });

  test("may be empty, or have one feature", async () => {
    expect(await all(await open(await flatGeobuf([], options)), { boxes: [[-9, -9, 9, 9]] })).toEqual([]);
    expect(await all(await open(await flatGeobuf([point(1, 2)], options)), { boxes: [[0, 0, 9, 9]] })).toHaveLength(1);
  });

  test("is refused when cut short anywhere", async () => {
    const bytes = await flatGeobuf(
      [1, 2, 3].map((n) => feature(polygon(box(n, n, 9, 9)), { n })),
      options,
    );
    for (let length = 0; length < bytes.length; length += 7) {
      const reading = open(bytes.subarray(0, length)).then((source) => all(source));
      await expect(reading, `${length} bytes`).rejects.toMatchObject({ name: "InputError", file: "a.fgb" });
    }
  });
});

test("reads a file of the flatgeobuf package, which has no index", async () => {
  const features = [
    feature(point(1, 2), { name: "Åre", open: true }),
    feature(point(30, 40), { name: "Oslo", open: false }),
  ];
  const source = await open(serialize({ type: "FeatureCollection", features }));
  const [found, ...others] = await all(source, { boxes: [[0, 0, 5, 5]] });
  expect([found.value(0), found.value(1), others]).toEqual(["Åre", true, []]);
  expect(source.schema.envelope).toEqual([1, 2, 30, 40]);
});

test("refuses a file of another format, by name", async () => {
  await expect(open('{"type":"FeatureCollection","features":[]}')).rejects.toThrow(/^a\.fgb: .*FlatGeobuf/);
});

test("never mixes two versions of a file", async () => {
  const many = (y) => flatGeobuf(Array.from({ length: 5000 }, (_, n) => point(n / 100, y)));
  const folder = scratchFolder({ "a.fgb": await many(1) });
  const source = await openFlatGeobuf(openStorage(folder), "a.fgb");
  writeFileSync(join(folder, "a.fgb"), await many(2));
  await expect(all(source)).rejects.toThrow(VersionConflict);
});

describe.skipIf(!hasProgram("ogr2ogr"))("a file that GDAL wrote", () => {
  async function convert(csv, types, ...options) {
    const folder = scratchFolder({ "a.csv": csv, "a.csvt": types });
    execFileSync("ogr2ogr", ["-oo", "KEEP_GEOM_COLUMNS=NO", "-lco", "SPATIAL_INDEX=NO", ...options, "a.fgb", "a.csv"], {
      cwd: folder,
    });
    return all(await openFlatGeobuf(openStorage(folder), "a.fgb"));
  }

  test("has every kind of geometry", async () => {
    const kinds = {
      "POINT (1 2)": ["Point", 1],
      "MULTIPOINT (1 2,3 4)": ["MultiPoint", 2],
      "LINESTRING (0 0,1 1,2 0)": ["LineString", 3],
      "MULTILINESTRING ((0 0,1 1),(2 2,3 3))": ["MultiLineString", 4],
      "POLYGON ((0 0,9 0,9 9,0 0),(5 1,8 1,8 4,5 1))": ["Polygon", 8],
      "MULTIPOLYGON (((0 0,1 0,1 1,0 0)),((5 5,6 5,6 6,5 5)))": ["MultiPolygon", 8],
      "GEOMETRYCOLLECTION (POINT (1 1),GEOMETRYCOLLECTION (LINESTRING (0 0,1 1)))": ["GeometryCollection", 3],
      "TRIANGLE ((0 0,1 0,1 1,0 0))": ["Polygon", 4],
      "TIN (((0 0,1 0,1 1,0 0)),((0 0,1 1,0 1,0 0)))": ["MultiPolygon", 8],
    };
    const features = await convert(
      `WKT,n\n${Object.keys(kinds)
        .map((wkt) => `"${wkt}",1\n`)
        .join("")}`,
      "WKT,Integer",
    );
    const vertices = (geometry) => simpleParts(geometry).reduce((sum, { xy }) => sum + xy.length / 2, 0);
    expect(features.map((each) => [each.geometry().type, vertices(each.geometry())])).toEqual(Object.values(kinds));
  });

  test("has its curves read as lines on their circles", async () => {
    const [circle] = await convert(
      'WKT,n\n"CURVEPOLYGON (CIRCULARSTRING (-1 0,0 1,1 0,0 -1,-1 0))",1\n',
      "WKT,Integer",
    );
    const { type, xy } = circle.geometry();
    expect([type, xy.length > 60]).toEqual(["Polygon", true]);
    for (let i = 0; i < xy.length; i += 2) expect(Math.hypot(xy[i], xy[i + 1])).toBeCloseTo(1, 9);
  });

  test("keeps Z and M", async () => {
    const [line] = await convert('WKT,n\n"LINESTRING ZM (0 0 5 7,1 1 6 8)",1\n', "WKT,Integer", "-nlt", "LINESTRINGZM");
    expect([[...line.geometry().z], [...line.geometry().m]]).toEqual([
      [5, 6],
      [7, 8],
    ]);
  });

  test("has every kind of value", async () => {
    const [full, empty] = await convert(
      'WKT,a,b,c,d,e,f,g,h\n"POINT (0 0)",1,-7,-70000,9007199254740993,0.1,0.25,Zürich,2024-05-06T07:08:09Z\n"POINT (0 0)",,,,,,,x,\n',
      "WKT,Integer(Boolean),Integer(Int16),Integer,Integer64,Real(Float32),Real,String,DateTime",
    );
    const values = (each) => Array.from({ length: 8 }, (_, column) => each.value(column));
    expect(values(full)).toEqual([true, -7, -70000, 9007199254740993n, 0.1, 0.25, "Zürich", "2024-05-06T07:08:09Z"]);
    expect(values(empty)).toEqual([null, null, null, null, null, null, "x", null]);
  });
});
