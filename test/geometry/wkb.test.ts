import { expect, test } from "vitest";
import { formatWkb } from "../../core/geometry/wkb-writer.ts";
import { parseWkb } from "../../core/geometry/wkb.ts";
import { formatWkt, parseWkt } from "../../core/geometry/wkt.ts";

const hex = (bytes) => Buffer.from(bytes).toString("hex");
const wktOf = (bytes) => formatWkt(parseWkb(bytes).geometry);

/** Builds big-endian WKB of a type, with a count before its coordinates or its members. */
function wkb(type, count, ...contents) {
  const head = Buffer.alloc(9);
  head.writeUInt32BE(type, 1);
  head.writeUInt32BE(count, 5);
  const bytesOf = (part) => (typeof part === "number" ? Buffer.from(Float64Array.of(part).buffer).reverse() : part);
  return Buffer.concat([head, ...contents.map(bytesOf)]);
}

test.each([
  ["POINT (1 2)", undefined, "0101000000000000000000f03f0000000000000040"],
  ["POINT M (1 2 4)", undefined, "01d1070000000000000000f03f00000000000000400000000000001040"],
  ["POINT Z (1 2 4)", 4326, "01010000a0e6100000000000000000f03f00000000000000400000000000001040"],
  ["MULTIPOINT ((1 2))", 4326, "0104000020e6100000010000000101000000000000000000f03f0000000000000040"],
  ["POINT EMPTY", undefined, "0101000000000000000000f87f000000000000f87f"],
])("%s with SRID %s, both ways", (wkt, srid, bytes) => {
  expect(hex(formatWkb(parseWkt(wkt), srid))).toBe(bytes);
  expect([wktOf(Buffer.from(bytes, "hex")), parseWkb(Buffer.from(bytes, "hex")).srid]).toEqual([wkt, srid]);
});

test.each([
  "LINESTRING ZM (1 2 3 4, 5 6 7 8)",
  "POLYGON Z ((0 0 1, 0 9 2, 9 9 3, 0 0 1), (1 3 4, 2 5 5, 1 5 6, 1 3 4))",
  "MULTIPOINT M ((1 2 3), (4 5 6))",
  "MULTILINESTRING ((0 0, 1 1), (2 2, 3 3))",
  "MULTIPOLYGON (((0 0, 0 1, 1 1, 0 0)), ((2 2, 2 3, 3 3, 2 2)))",
  "GEOMETRYCOLLECTION (POINT (1 2), GEOMETRYCOLLECTION (LINESTRING EMPTY, POLYGON EMPTY, MULTIPOINT EMPTY))",
])("%s comes back as it was", (wkt) => {
  for (const srid of [undefined, 2056]) expect(wktOf(formatWkb(parseWkt(wkt), srid))).toBe(wkt);
});

test("curves are read as their WKT is, with members in either byte order", () => {
  const arc = wkb(8, 3, 0, 0, 1, 1, 2, 0);
  const ring = wkb(9, 2, arc, formatWkb(parseWkt("LINESTRING (2 0, 0 0)")));
  const expected = (wkt) => formatWkt(parseWkt(wkt.replace("ARC", "CIRCULARSTRING (0 0, 1 1, 2 0)")));
  expect(wktOf(wkb(11, 1, arc))).toBe(expected("MULTICURVE (ARC)"));
  expect(wktOf(wkb(12, 1, wkb(10, 1, ring)))).toBe(
    expected("MULTISURFACE (CURVEPOLYGON (COMPOUNDCURVE (ARC, (2 0, 0 0))))"),
  );
});

test("Z is interpolated along an arc", () => {
  const { xy, z } = parseWkb(wkb(1008, 3, -1, 0, 0, 0, 1, 90, 1, 0, 180)).geometry;
  expect(z.length).toBeGreaterThan(30);
  z.forEach((value, at) => expect(value).toBeCloseTo((Math.atan2(xy[at * 2 + 1], -xy[at * 2]) * 180) / Math.PI));
});

test.each([
  [wkb(2, 0xffffffff), "ends too soon"],
  [wkb(7, 0xffffffff), "ends too soon"],
  [wkb(99, 0), "type 99"],
  [wkb(6, 1, wkb(2, 0)), "LineString stands where a Polygon"],
  [wkb(2, 1, 1, Infinity), "not a number"],
  [wkb(2, 0, 1), "follow its end"],
  [Buffer.concat(Array(50).fill(wkb(7, 1))), "nest"],
])("refuses bad bytes %#", (bytes, message) => {
  expect(() => parseWkb(bytes)).toThrow(message);
});
