import { expect, test } from "vitest";
import { areaOf } from "../../core/geometry/measures.ts";
import { formatWkt, parseWkt } from "../../core/geometry/wkt.ts";

test.each([
  ["point(1 -2e1)", "POINT (1 -20)"],
  ["SRID=4326;POINTM(1 2 3)", "POINT M (1 2 3)"],
  ["LINESTRING(0 0 1, 1 1 2)", "LINESTRING Z (0 0 1, 1 1 2)"],
  ["MULTIPOINT(1 2, (3 4))", "MULTIPOINT ((1 2), (3 4))"],
  ["POLYGON((0 0, 1 0, 1 1))", "POLYGON ((0 0, 1 0, 1 1, 0 0))"],
  ["GEOMETRYCOLLECTION(POINT EMPTY, MULTIPOLYGON EMPTY)", "GEOMETRYCOLLECTION (POINT EMPTY, MULTIPOLYGON EMPTY)"],
])("%s is %s", (text, canonical) => {
  expect(formatWkt(parseWkt(text))).toBe(canonical);
});

test("a circle of arcs has the area of a circle", () => {
  expect(areaOf(parseWkt("CURVEPOLYGON(CIRCULARSTRING(-1 0, 1 0, -1 0))"))).toBeCloseTo(Math.PI, 2);
});

test.each([
  ["Z (-1 0 5, 0 1 7, 1 0 9)", { z: [5, 7, 9] }],
  ["M (-1 0 5, 0 1 7, 1 0 9)", { m: [5, 7, 9] }],
  ["ZM (-1 0 5 1, 0 1 7 2, 1 0 9 3)", { z: [5, 7, 9], m: [1, 2, 3] }],
])("CIRCULARSTRING %s keeps its Z and M values", (text, expected) => {
  const { z, m } = parseWkt(`CIRCULARSTRING ${text}`);
  const atControlPoints = (values) => values && [values[0], values[values.length >> 1], values.at(-1)];
  expect({ z: atControlPoints(z), m: atControlPoints(m) }).toEqual(expected);
});

test.each(["POINT(1)", "POINT(1 2) x", "CIRCLE(1 2)", "LINESTRING(0 0, 1 1e999)"])("refuses %s", (text) => {
  expect(() => parseWkt(text)).toThrow(/invalid WKT/);
});
