// GeoJSON files: collections, lists and sequences, inferred column types, ids, and bad input.
import { expect, test } from "vitest";
import { FeatureSplitter } from "../../../core/sources/files/geojson/splitter.ts";
import { read } from "./read-files.ts";

const geojson = (content) => read({ "a.geojson": content });
const point = (properties, rest = {}) => ({
  type: "Feature",
  geometry: { type: "Point", coordinates: [1, 2] },
  properties,
  ...rest,
});
const TRICKY = [point({ features: [{ a: '"}]' }], b: "\\" }), point({ features: null, b: '\\"{' })];
const LINES = TRICKY.map((feature) => JSON.stringify(feature));
const COLLECTION = JSON.stringify(
  { bbox: [1, 2, 1, 2], name: '"features": [', features: TRICKY, type: "FeatureCollection" },
  null,
  1,
);

test.each([
  ["a collection", COLLECTION],
  ["a list", `[${LINES}]`],
  ["lines", `\ufeff${LINES.join("\r\n\r\n")}`],
  ["collections on lines", LINES.map((line) => `{"type":"FeatureCollection","features":[${line}]}`).join("\n")],
  ["UTF-16", Buffer.from(`\ufeff${COLLECTION}`, "utf16le")],
])("reads %s", async (_, content) => {
  expect((await geojson(content)).rows).toEqual(TRICKY.map(({ properties }) => properties));
});

test("finds the same features wherever the text is cut", () => {
  const whole = new FeatureSplitter().write(COLLECTION);
  expect(whole.map(({ kind }) => kind)).toEqual(["feature", "feature", "collection"]);
  for (let size = 1; size < 40; size++) {
    const splitter = new FeatureSplitter();
    const chunks = COLLECTION.match(new RegExp(`[^]{1,${size}}`, "g"));
    expect(chunks.flatMap((chunk) => [...splitter.write(chunk), ...splitter.write("")])).toEqual(whole);
  }
});

test("gives each column the narrowest type that loses nothing", async () => {
  const text = JSON.stringify([
    point({ a: 1, b: 1, c: 1, d: "BIG", e: "NAN", f: ": 12345678901234567, NaN" }),
    point({ a: 2.5, b: "x", c: [1], d: 1, e: 1 }),
  ]);
  const { rows, columns } = await geojson(text.replace('"BIG"', "9007199254740993").replace('"NAN"', "NaN"));
  expect(columns.map(({ type }) => type)).toEqual(["double", "string", "json", "long", "int", "string"]);
  expect(rows[0]).toEqual({ a: 1, b: "1", c: 1, d: 9007199254740993n, e: null, f: ": 12345678901234567, NaN" });
});

test.each([
  [[point({}, { id: "a" }), point({}, { id: "b" })], ["a", "b"], ["id"]],
  [[point({}, { id: 0 }), point({}, { id: 1 })], [0, 1], ["id"]],
  [[point({}), point({})], [0, 1], []],
  [[point({ id: 5 }, { id: 5 })], [5], ["id"]],
  [[point({ id: "other" }, { id: 5 })], [5], ["fid", "id"]],
])("keeps the ids that features have in a column, so that they survive sorting", async (features, ids, names) => {
  const result = await geojson(features);
  expect([result.features.map(({ id }) => id), result.columns.map(({ name }) => name)]).toEqual([ids, names]);
});

test("reads the crs member of GeoJSON 2008, even after the features", async () => {
  const crs = { type: "name", properties: { name: "urn:ogc:def:crs:EPSG::2056" } };
  expect((await geojson({ type: "FeatureCollection", features: [point({})], crs })).crs).toBe("EPSG:2056");
});

test("reads an empty collection and a bare geometry", async () => {
  expect((await geojson({ type: "FeatureCollection", features: [] })).count).toBe(0);
  expect((await geojson(point({}).geometry)).bounds).toEqual([1, 2, 1, 2]);
  expect((await geojson({ type: "Point", coordinates: ["1.5", "-2"] })).bounds).toEqual([1.5, -2, 1.5, -2]);
});

test.each([
  ["", /^a\.geojson: is empty/],
  [COLLECTION.slice(0, -40), /truncated/],
  [`${LINES[0]}\n{"type":"Feature",\n"geometry":null,}`, /^a\.geojson:3: is not valid JSON/],
  [`${LINES[0]}\n${LINES[1].replace("[1,2]", '["east",2]')}`, /^a\.geojson:2: a position/],
  ["<html>", /is not GeoJSON: "<html>"/],
  ['{"type":"Topology","objects":{}}', /TopoJSON/],
  ['{"layers":[]}', /is not GeoJSON/],
  [`{"a":${"[".repeat(5000)}`, /nests more than/],
])("refuses bad input %#", async (content, message) => {
  await expect(geojson(content)).rejects.toThrow(message);
});

test("warns of an empty sequence", async () => {
  expect(await read({ "a.geojsonl": "" })).toMatchObject({ count: 0, warnings: ["the file is empty"] });
});
