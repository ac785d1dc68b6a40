import fc from "fast-check";
import { expect, test } from "vitest";
import { pack, unpack } from "../../core/toolkit/index.ts";

const hex = (bytes) => Buffer.from(bytes).toString("hex");
const bytesOf = (text) => Buffer.from(text.replaceAll(" ", ""), "hex");

// Users have stored such bytes. Never change these: a new layout gets a new version.
const VERSION_1 = [
  [2, '{"type":"Point","coordinates":[1.5,-0.01]}', "5401 04 01 01 01 ac02 01"],
  [-2, '{"type":"MultiPoint","coordinates":[[100,200],[0,300]]}', "5401 03 04 01 02 0204 0102"],
  [0, '{"type":"LineString","coordinates":[[1,2,3],[2,2,1]]}', "5401 00 0a 01 02 020406 020003"],
  [
    0,
    '{"type":"MultiLineString","coordinates":[[[0,0],[1,0]],[[1,1],[0,1]]]}',
    "5401 00 05 02 0202 0000 0200 0002 0100",
  ],
  [
    0,
    '{"type":"MultiPolygon","coordinates":[[[[0,0],[4,0],[0,4],[0,0]]]]}',
    "5401 00 0601 03 01 04 0000 0800 0708 0007",
  ],
  [
    0,
    '{"type":"GeometryCollection","geometries":[{"type":"Point","coordinates":[5,5]},{"type":"Polygon","coordinates":[]},{"type":"Point","coordinates":[6,5]}]}',
    "5401 00 0703 0101010a0a 0300 0101010200",
  ],
  [0, '{"type":"Point","coordinates":[1099511627776,0]}', "5401 00 01 01 01 808080808040 00"],
];

test.each(VERSION_1)("version 1 with %d decimals: %s", (decimals, json, stored) => {
  expect(unpack(bytesOf(stored))).toEqual(JSON.parse(json));
  expect(hex(pack(JSON.parse(json), decimals))).toBe(hex(bytesOf(stored)));
});

test("coordinates come back as the nearest decimals, and then stay as they are", () => {
  const ordinate = fc.double({ min: -2e7, max: 2e7, noNaN: true });
  const line = fc.array(fc.tuple(ordinate, ordinate), { minLength: 2, maxLength: 200, size: "max" });
  const property = fc.property(line, fc.integer({ min: 0, max: 7 }), (coordinates, decimals) => {
    const back = unpack(pack({ type: "LineString", coordinates }, decimals));
    const [given, rounded] = [coordinates.flat(), back.coordinates.flat()];
    expect(Math.max(...rounded.map((value, at) => Math.abs(value - given[at])))).toBeLessThan(0.55 / 10 ** decimals);
    expect(rounded).toEqual(rounded.map((value) => Number(value.toFixed(decimals))));
    expect(unpack(pack(back, decimals))).toEqual(back);
  });
  fc.assert(property, { seed: 3, numRuns: 60 });
});

test("bytes that are truncated or have trailing bytes are refused", () => {
  for (const bytes of VERSION_1.map(([, , stored]) => bytesOf(stored))) {
    for (let end = 1; end < bytes.length; end++) expect(() => unpack(bytes.subarray(0, end))).toThrow("cut short");
    expect(() => unpack(Buffer.concat([bytes, bytes]))).toThrow("damaged");
  }
});

test.each([
  ["7b 22", "not a packed geometry"],
  ["5402 00", "packed in version 2, and this release reads only 1"],
  ["5401 00 02 01 ffffffffff7f", "damaged"],
  ["5401 00 0601 0101010000", "damaged"],
  [`5401 00 ${"0701".repeat(40)} 0300`, "damaged"],
])("%s is refused", (stored, message) => {
  expect(() => unpack(bytesOf(stored))).toThrow(message);
});

test("a precision that cannot be kept is refused", () => {
  const point = { type: "Point", coordinates: [2600000, 1200000] };
  expect(() => pack(point, 0.01)).toThrow("the decimals must be a whole number from -6 to 12, not 0.01");
  expect(() => pack(point, 12)).toThrow("2600000 has too many digits to be stored with 12 decimals");
});
