import { describe, expect, test } from "vitest";
import { envelopeOf } from "../../../core/geometry/envelope.ts";
import { areaOf, lengthOf } from "../../../core/geometry/measures.ts";
import { formatWkt, parseWkt } from "../../../core/geometry/wkt.ts";
import { parseSdo } from "../../../core/sources/sql/oracle/sdo-reader.ts";
import { formatSdo } from "../../../core/sources/sql/oracle/sdo-writer.ts";
import { sdo } from "./sdo-values.ts";

const { PI } = Math;
const same = (wkt) => formatWkt(parseWkt(wkt));

// The values are those of the Oracle Spatial Developer's Guide: "Geometry Examples", and "Linear Referencing System".
describe("Oracle's examples", () => {
  const STRAIGHT = [
    ["a point", { ...sdo(2001), SDO_POINT: { X: 12, Y: 14, Z: null } }, "POINT (12 14)"],
    ["a point cluster", sdo("2005; 1,1,3; 50,5, 55,7, 60,5"), "MULTIPOINT (50 5, 55 7, 60 5)"],
    ["a line string", sdo("2002; 1,2,1; 10,25, 20,30, 25,25, 30,30"), "LINESTRING (10 25, 20 30, 25 25, 30 30)"],
    [
      "a multiline",
      sdo("2006; 1,2,1, 5,2,1; 50,15, 55,15, 60,15, 65,15"),
      "MULTILINESTRING ((50 15, 55 15), (60 15, 65 15))",
    ],
    ["a rectangle", sdo("2003; 1,1003,3; 10,135, 20,140"), "POLYGON ((10 135, 20 135, 20 140, 10 140, 10 135))"],
    [
      "a polygon with a void",
      sdo("2003; 1,1003,3, 5,2003,3; 50,135, 60,140, 51,136, 59,139"),
      "POLYGON ((50 135, 60 135, 60 140, 50 140, 50 135), (51 136, 51 139, 59 139, 59 136, 51 136))",
    ],
    [
      "a multipolygon",
      sdo("2007; 1,1003,1, 11,1003,3; 50,105, 55,105, 60,110, 50,110, 50,105, 62,108, 65,112"),
      "MULTIPOLYGON (((50 105, 55 105, 60 110, 50 110, 50 105)), ((62 108, 65 108, 65 112, 62 112, 62 108)))",
    ],
    [
      "a collection",
      sdo("2004; 1,1,1, 3,2,1, 7,1003,1; 10,5, 10,10, 20,10, 10,105, 15,105, 20,110, 10,110, 10,105"),
      "GEOMETRYCOLLECTION (POINT (10 5), LINESTRING (10 10, 20 10), POLYGON ((10 105, 15 105, 20 110, 10 110, 10 105)))",
    ],
  ];
  test.each(STRAIGHT)("%s, both ways", (_, value, wkt) => {
    expect(formatWkt(parseSdo(value))).toBe(same(wkt));
    expect(formatSdo(parseWkt(wkt))).toEqual(value);
  });

  // The expected sizes come from the circles' own formulas.
  test.each([
    ["an arc", sdo("2002; 1,2,2; 10,15, 15,20, 20,15"), lengthOf, 5 * PI],
    ["an arc string", sdo("2002; 1,2,2; 10,35, 15,40, 20,35, 25,30, 30,35"), lengthOf, 10 * PI],
    ["a multiarc", sdo("2006; 1,2,2, 7,2,2; 50,35, 55,40, 60,35, 65,35, 70,30, 75,35"), lengthOf, 10 * PI],
    [
      "a compound line",
      sdo("2002; 1,4,3, 1,2,1, 3,2,2, 7,2,1; 10,45, 20,45, 23,48, 20,51, 10,51"),
      lengthOf,
      20 + 3 * PI,
    ],
    ["a crescent", sdo("2002; 1,4,2, 1,2,1, 3,2,2; 10,10, 10,14, 6,10, 14,10"), lengthOf, 4 + 6 * PI],
    ["a cone", sdo("2003; 1,1005,2, 1,2,1, 5,2,2; 6,10, 10,1, 14,10, 10,14, 6,10"), areaOf, 36 + 8 * PI],
    ["a circle", sdo("2003; 1,1003,4; 15,145, 10,150, 20,150"), areaOf, 25 * PI],
  ])("%s keeps its size, and its curves when it is written back", (_, value, measure, size) => {
    const geometry = parseSdo(value);
    expect(measure(geometry) / size).toBeCloseTo(1, 3);
    const written = formatSdo(geometry);
    expect([written.SDO_GTYPE, written.SDO_ELEM_INFO]).toEqual([value.SDO_GTYPE, value.SDO_ELEM_INFO]);
    expect(measure(parseSdo(written))).toBeCloseTo(measure(geometry), 9);
  });

  test("a void may come before its polygon", () => {
    expect(areaOf(parseSdo(sdo("2003; 1,2003,3, 5,1003,3; 51,146, 59,149, 50,145, 60,150")))).toBe(26);
  });

  test("missing measures follow the distance", () => {
    const { m } = parseSdo(sdo("3302; 1,2,1; 5,10,0, 20,5,null, 35,10,null, 55,10,100"));
    const leg = Math.hypot(15, 5);
    expect([...m]).toEqual(
      [0, leg, 2 * leg, 2 * leg + 20].map((along) => expect.closeTo((100 * along) / (2 * leg + 20), 9)),
    );
  });
});

test.each([
  ["3002; 1,2,1; 0,0,1, 5,0,2", "LINESTRING Z (0 0 1, 5 0 2)"],
  ["3302; 1,2,1; 0,0,1, 5,0,2", "LINESTRING M (0 0 1, 5 0 2)"],
  ["4402; 1,2,1; 0,0,1,7, 5,0,2,8", "LINESTRING ZM (0 0 1 7, 5 0 2 8)"],
  ["3301; 1,1,1; 9,3,8", "POINT M (9 3 8)"],
  ["2005; 1,1,1; 9,3", "MULTIPOINT (9 3)"],
])("%s is %s, both ways", (value, wkt) => {
  expect(formatWkt(parseSdo(sdo(value)))).toBe(same(wkt));
  expect(formatSdo(parseWkt(wkt))).toEqual(sdo(value));
});

test.each([
  ["a measure before the height", "4302; 1,2,1; 0,0,7,1, 5,0,8,2", "LINESTRING ZM (0 0 1 7, 5 0 2 8)"],
  ["an oriented point", "2001; 1,1,1, 3,1,0; 12,14, 0.3,0.2", "POINT (12 14)"],
  ["an application's own element", "2002; 1,0,57, 4,2,1; 7,7,7, 0,0, 1,1", "LINESTRING (0 0, 1 1)"],
  [
    "rings of the old kind",
    "3; 1,3,3, 5,3,3; 0,0, 9,9, 1,1, 2,2",
    "POLYGON ((0 0, 9 0, 9 9, 0 9, 0 0), (1 1, 2 1, 2 2, 1 2, 1 1))",
  ],
  [
    "a surface with a vertical face",
    "3003; 1,1006,2, 1,1003,3, 7,1003,3; 0,0,0, 1,1,0, 0,0,0, 1,0,5",
    "MULTIPOLYGON Z (((0 0 0, 1 0 0, 1 1 0, 0 1 0, 0 0 0)), ((0 0 0, 1 0 0, 1 0 5, 0 0 5, 0 0 0)))",
  ],
])("reads %s", (_, value, wkt) => expect(formatWkt(parseSdo(sdo(value)))).toBe(same(wkt)));

test("a box is its six faces", () => {
  const solid = parseSdo(sdo("3008; 1,1007,3; 1,1,1, 3,4,5"));
  expect([solid.parts.length, envelopeOf(solid)]).toEqual([6, [1, 1, 3, 4]]);
});

test("an arc keeps its measures", () => {
  const value = sdo("3302; 1,2,2; 10,15,0, 15,20,3, 20,15,5");
  expect(formatSdo(parseSdo(value))).toEqual(value);
});

test("rings get the orientation that Oracle demands, and a geodetic CRS gets no optimized rectangle", () => {
  const backwards = parseWkt("POLYGON ((0 0, 0 9, 9 9, 9 0, 0 0), (1 1, 2 1, 2 2, 1 1))");
  expect(formatSdo(backwards, { srid: 4326, isGeodetic: true })).toEqual({
    ...sdo("2003; 1,1003,1, 11,2003,1; 0,0, 9,0, 9,9, 0,9, 0,0, 1,1, 2,2, 2,1, 1,1"),
    SDO_SRID: 4326,
  });
});

test.each([
  ["5002; 1,2,1; 0,0, 1,1", "SDO_GTYPE 5002"],
  ["2002; 1,2; 0,0, 1,1", "triplets"],
  ["2002; 9,2,1; 0,0, 1,1", "ordinate 9"],
  ["2002; 1,2,2; 0,0, 1,1", "make no arcs"],
  ["2002; 1,4,2, 1,2,1; 0,0, 1,1", "lacks its 2 lines"],
  ["2003; 1,1003,4; 0,0, 1,1, 2,2", "in line"],
  ["2003; 1,2003,3; 0,0, 1,1", "a hole has no polygon"],
  ["2002; 1,2,3; 3,4, 0,0", "NURBS"],
])("refuses %s", (value, message) => expect(() => parseSdo(sdo(value))).toThrow(message));
