import { describe, expect, test } from "vitest";
import * as toolkit from "../../core/toolkit/index.ts";
import { areaOf, faultOf } from "./jts.ts";

const { clip, contains, envelope, geodesicDistance, outOfRange, resample, resolution } = toolkit;
const { simplify, smallestPolygonAt, transform, transformEnvelope } = toolkit;

const path = (text) => text.split(",").map((vertex) => vertex.trim().split(" ").map(Number));
const point = (...coordinates) => ({ type: "Point", coordinates });
const line = (text) => ({ type: "LineString", coordinates: path(text) });
const polygon = (...rings) => ({ type: "Polygon", coordinates: rings.map(path) });
const near = (numbers, digits) => numbers.map((number) => expect.closeTo(number, digits));

test("the names that are public", () => {
  expect(Object.keys(toolkit).sort().join(" ")).toBe(
    "assemble clip contains envelope geodesicDistance intersects outOfRange pack resample resolution simplify " +
      "smallestPolygonAt transform transformEnvelope unpack",
  );
});

describe("clip", () => {
  test("splits a polygon into separate parts, and moves no vertex", () => {
    const fork = polygon("0.1 0,3.3 0,3.3 4,2.2 4,2.2 1,1.1 1,1.1 4,0.1 4,0.1 0");
    const { type, coordinates } = clip(fork, [-180, 2.7, 180, 90]);
    expect([type, coordinates.length]).toEqual(["MultiPolygon", 2]);
    expect(new Set(coordinates.flat(3))).toEqual(new Set([0.1, 1.1, 2.2, 3.3, 2.7, 4]));
  });

  test("keeps the direction of lines, and does not split a line that crosses itself", () => {
    expect(clip(line("5 1,-5 1,-5 2,5 2"), [0, 0, 9, 9]).coordinates).toEqual([path("5 1,0 1"), path("0 2,5 2")]);
    expect(clip(line("1 1,5 5,5 1,1 5"), [0, 0, 9, 9])).toEqual(line("1 1,5 5,5 1,1 5"));
  });

  test("clips each member of a collection, and returns null for an empty result", () => {
    const geometries = [{ type: "MultiPoint", coordinates: path("1 1,9 9,10 10") }, point(20, 20)];
    expect(clip({ type: "GeometryCollection", geometries }, [0, 0, 9, 9]).geometries).toEqual([
      { type: "MultiPoint", coordinates: path("1 1,9 9") },
    ]);
    expect(clip(polygon("9 0,12 0,9 9,9 0"), [0, 0, 9, 9])).toBeNull();
  });
});

describe("simplify", () => {
  test("keeps the heights of the vertices that stay", () => {
    expect(simplify(line("0 0 1,5 0.1 2,10 0 3,10 9 4"), 0.2)).toEqual(line("0 0 1,10 0 3,10 9 4"));
    expect(simplify(polygon("0 0 1,0 9 4,9 0 3,5 0.1 2,0 0 1"), 0.2)).toEqual(polygon("0 0 1,0 9 4,9 0 3,0 0 1"));
  });

  test("drops rings that collapse", () => {
    const tiny = "4 4,4.1 4,4 4.1,4 4";
    expect(simplify(polygon("0 0,20 0,0 20,0 0", tiny), 1)).toEqual(polygon("0 0,20 0,0 20,0 0"));
    expect(simplify(polygon(tiny), 1)).toBeNull();
  });

  test("merges a hole into the outline when the simplified shell crosses it", () => {
    const simple = simplify(polygon("0 0,10 -0.9,20 0,20 20,0 20,0 0", "8 -0.5,12 -0.5,12 5,8 5,8 -0.5"), 1);
    expect([faultOf(simple), simple.coordinates.length, areaOf(simple)]).toEqual([undefined, 1, 380]);
  });
});

describe("geodesic measures", () => {
  test("distances are those of PROJ's geod, on the ellipsoid of the CRS", async () => {
    expect(await geodesicDistance([8.5417, 47.3769], [-74.006, 40.7128])).toBeCloseTo(6340672.9868, 3);
    expect(await geodesicDistance([2683000, 1248000], [2600000, 1200000], "EPSG:2056")).toBeCloseTo(95879.2287, 2);
  });

  test("resolution has the mean, deviation and extremes, and ignores repeated vertices", async () => {
    const degree = 111319.4908;
    const { count, ...lengths } = await resolution(line("0 0,1 0,1 0,4 0"));
    expect([count, ...Object.values(lengths)]).toEqual([2, ...near([degree, 3 * degree, 2 * degree, degree], 3)]);
    expect(await resolution(point(1, 2))).toBeNull();
  });

  test.each([
    ["EPSG:4326", "10 0,40 70"],
    ["EPSG:3857", "0 0,3000000 12000000"],
    ["EPSG:4326", "170 10,-170 20"],
  ])("resampling in %s of %s gives even steps, however the scale varies", async (crs, text) => {
    const even = await resample(line(text), 20_000, crs);
    const { mean, deviation, count } = await resolution(even, crs);
    expect(Math.abs(mean - 20_000)).toBeLessThan(10_000 / count + 1);
    expect(deviation).toBeLessThan(5);
    expect([even.coordinates[0], even.coordinates.at(-1)]).toEqual(path(text));
  });

  test("resampling goes the short way over the dateline, and along the sides of a band", async () => {
    const { coordinates } = await resample(line("179 0 10,-179 0 30"), 55_660);
    expect(coordinates.flat()).toEqual(near(path("179 0 10,179.5 0 15,180 0 20,-179.5 0 25,-179 0 30").flat(), 6));
    const band = await resample(polygon("-180 0,180 0,180 10,-180 10,-180 0"), 10_000);
    expect(areaOf(band)).toBeCloseTo(3600, 0);
  });

  test("a ring that is shorter than the step stays a triangle", async () => {
    const small = await resample(polygon("0 0,0.001 0,0.001 0.001,0 0.001,0 0"), 5000);
    expect([small.coordinates[0].length, faultOf(small)]).toEqual([4, undefined]);
  });
});

describe("transforms between CRSs", () => {
  test("a geometry goes where PROJ puts it, with its height", async () => {
    const { coordinates } = await transform(point(8.5417, 47.3769, 408), "EPSG:4326", "EPSG:32632");
    expect(coordinates).toEqual(near([465403.284, 5247150.839, 408], 2));
  });

  test("an envelope holds its curved sides, and a pole", async () => {
    const [, south, , north] = await transformEnvelope([-1e6, -1e6, 1e6, 1e6], "EPSG:3413", "EPSG:4326");
    expect([Math.round(south), north]).toEqual([77, 90]);
    const [, lowest] = await transformEnvelope([6, 45, 13, 50], "EPSG:4326", "EPSG:32632");
    const [, middle] = (await transform(point(9, 45), "EPSG:4326", "EPSG:32632")).coordinates;
    expect(lowest).toBeCloseTo(middle, 1);
  });

  test("outOfRange lists the vertices outside the area of use", async () => {
    expect(await outOfRange(line("180 90,-180 -90,181 0,47 122,0 90.5"))).toEqual(path("181 0,47 122,0 90.5"));
    expect(await outOfRange(line("2600000 1200000,600000 200000"), "EPSG:2056")).toEqual([[600000, 200000]]);
    expect(await outOfRange(line("0 0,21000000 0,0 30000000"), "EPSG:3857")).toEqual(path("21000000 0,0 30000000"));
    expect(await outOfRange(line("178 -17,-179 -17,0 -17"), "EPSG:4720")).toEqual([[0, -17]]);
  });
});

test("smallestPolygonAt compares the parts of a multi-polygon, and returns the feature", () => {
  const island = polygon("0 0,2 0,0 2,0 0").coordinates;
  const country = { type: "MultiPolygon", coordinates: [island, polygon("20 0,90 0,20 90,20 0").coordinates] };
  const features = [polygon("0 0,9 0,0 9,0 0"), null, country].map((geometry) => ({ type: "Feature", geometry }));
  expect(smallestPolygonAt({ type: "FeatureCollection", features }, [0.5, 0.5])).toBe(features[2]);
  expect(smallestPolygonAt(features, [10, 10])).toBeNull();
});

test("empty geometries give null", async () => {
  for (const type of ["LineString", "Polygon", "MultiPolygon"]) {
    const empty = { type, coordinates: [] };
    const results = [envelope(empty), clip(empty, [0, 0, 1, 1]), simplify(empty, 1), await resample(empty, 1)];
    expect(results).toEqual([null, null, null, null]);
  }
});

test.each([
  [() => contains({ type: "Feature", geometry: point(0, 0) }, point(0, 0)), "give a GeoJSON geometry, not a Feature"],
  [() => contains(point(0, 0), [0, 0]), "give a GeoJSON geometry, not [ 0, 0 ]"],
  [() => envelope(point(0, NaN)), "a position is not two or three numbers"],
  [() => clip(point(0, 0), [5, 0, 1, 1]), "the west of the region is greater than its east"],
  [() => clip(point(0, 0), line("0 0,1 1")), "the region must be a box or polygons, not a LineString"],
  [() => simplify(point(0, 0), "1"), "the tolerance must be a number from 0 up, not '1'"],
  [() => smallestPolygonAt(point(0, 0), [0, 0]), "give a list of features or a FeatureCollection"],
  [() => resample(line("0 0,90 0"), 0), "the resolution must be above 0"],
  [() => resample(line("0 0,90 0"), 0.01), "more than 10,000,000 vertices"],
  [() => resolution(line("2600000 1200000,2600001 1200000")), "2600000, 1200000 is no place in EPSG:4326"],
  [() => geodesicDistance([0, 0], point(1, 1)), "a position must be [x, y]"],
  [() => transform(point(0, 90), "EPSG:4326", "EPSG:3857"), "0, 90 cannot be transformed from EPSG:4326 to EPSG:3857"],
  [() => transform(point(0, 0), 4326, 3857), 'a CRS must be text such as "EPSG:4326", not 4326'],
])("bad input %# is refused", async (call, message) => {
  await expect(async () => call()).rejects.toThrow(message);
});
