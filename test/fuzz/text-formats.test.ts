// Fuzzes the GeoJSON and CSV readers with mutated files.
import { expect, test } from "vitest";
import { damaged, fuzzFiles } from "./data-files.ts";

const FEATURES = [
  '{"type":"Feature","id":7,"geometry":{"type":"Point","coordinates":[1,2,3]},"properties":{"a":1,"b":"é\\"","c":[{}],"d":true}}',
  '{"type":"Feature","id":"x","geometry":{"type":"GeometryCollection","geometries":[{"type":"MultiPolygon","coordinates":[[[[0,0],[1,0],[1,1]]]]}]},"properties":{"a":9007199254740993,"b":null,"d":2.5}}',
];
const GEOJSON = [
  `{"type":"FeatureCollection","crs":{"properties":{"name":"EPSG:2056"}},"features":[${FEATURES}]}`,
  FEATURES.join("\n"),
];
const CSV = [
  'name,n,day,lon,lat\n"a, ""b""",12,2024-01-31,8.5,47.25\né,"1,234",31/01/2024,8°15\'E,-3\nTotal,,,,\n',
  'title\r\nn;ok;WKT\r\n1,5;true;"LINESTRING (0 0, 1 1)"\r\n9007199254740993;false;0101000000000000000000F03F0000000000000040\r\n',
];
const EXTRAS = [
  "null",
  "-0",
  "1e999",
  "1e308",
  "99999999999999999999",
  "18446744073709551615",
  "NaN",
  '""',
  "[]",
  "{}",
  '"__proto__"',
  "\0",
  "\n",
];

/** Swaps tokens, which mostly keeps a file well-formed and so reaches the deeper code, or else damages its bytes. */
function mutated(samples, token, random) {
  const tokens = random.pick(samples).match(token);
  if (random() < 0.3) return damaged(Buffer.from(tokens.join("")), random);
  const words = [...tokens.keys()].filter((at) => /[\w"]/.test(tokens[at]));
  for (let edits = random.integer(1, 2); edits > 0; edits--) {
    const at = random() < 0.85 ? random.pick(words) : random.integer(0, tokens.length - 1);
    tokens[at] = random() < 0.5 ? random.pick(EXTRAS) : tokens[random.pick(words)];
  }
  return new Uint8Array(Buffer.from(tokens.join("")));
}

test("damaged GeoJSON is refused, or read as features that FlatGeobuf can hold", async () => {
  const make = (random) => ({ "a.geojson": mutated(GEOJSON, /"(?:\\.|[^"])*"|[\w.]+|[^]/g, random) });
  expect(await fuzzFiles(1200, make)).toBeGreaterThan(0.1);
});

test("damaged CSV is refused, or read as features that FlatGeobuf can hold", async () => {
  expect(await fuzzFiles(600, (random) => ({ "a.csv": mutated(CSV, /\w+|[^]/g, random) }))).toBeGreaterThan(0.1);
});
