import { expect, test } from "vitest";
import { WEB_MERCATOR, WGS84 } from "../../core/crs/crs.ts";
import { parseEcql } from "../../core/filter/ecql.ts";
import { filterInCrs } from "../../core/filter/in-crs.ts";
import { evaluate } from "./sample-feature.ts";

test.each([
  "pop = '1200' AND pop = 1200.0 AND pop > '999' AND 1300 > pop",
  "code = 7 AND code = '007' AND code <> '7' AND code < 10",
  "share = 0.1 AND share <= 0.1 AND share >= 0.1 AND share IN (0.1, 0.2, 0.3)",
  "share = 0.10000000149011612 AND share IN (0.10000000149011612, 0.2, 0.3)",
  "big = 9007199254740993 AND big <> 9007199254740992",
  "open = true AND open = 'true' AND open = 1 AND open",
  "pop <> '' AND NOT pop = '' AND NOT pop > 'many'",
  "nothing IS NULL AND NOT nothing < 5 AND NOT nothing >= 5 AND nothing <> 5 AND nothing + 1 IS NULL",
  "POP BETWEEN 1200 AND 1300 AND pop + 1 NOT BETWEEN 1 AND 1200",
  "name LIKE 'Z_rich%' AND name NOT LIKE 'z%' AND name ILIKE 'zÜ%' AND '5%' LIKE '5\\%'",
  "pop IN (1, 2, 1200) AND name NOT IN ('a', 'b', 'c') AND IN ('roads.7') AND NOT IN (8)",
  "1 + 2 * 3 - -1 = 8 AND (1 + 2) / 2 = 1.5",
  'pop = 1 AND pop = 2 OR "pop" = 1200',
  "built = 2020-03-01T14:04:05Z AND built > '2020-03-01' AND built BEFORE 2020-03-01T15:00:00Z",
  "built DURING 2020-02-01T00:00:00Z/P2M AND built AFTER P1D/2020-02-01T00:00:00Z",
  "name EXISTS AND other DOES-NOT-EXIST",
  "BBOX(geom, 3, 3, 9, 9) AND NOT BBOX(the_geom, 5, 5, 9, 9)",
  "CONTAINS(geom, POINT(1 1)) AND TOUCHES(geom, POINT(4 1)) AND CROSSES(geom, LINESTRING(1 1, 9 9))",
  "WITHIN(geom, ENVELOPE(-1, 5, 5, -1)) AND DISJOINT(geom, POINT(5 5)) AND OVERLAPS(geom, ENVELOPE(1, 5, 5, 1))",
  "DWITHIN(geom, POINT(7 8), 5, meters) AND BEYOND(geom, POINT(7 8), 4.9, meters)",
  "RELATE(geom, POINT(1 1), T*****FF*) AND EQUALS(geom, ENVELOPE(0, 4, 4, 0))",
])("%s holds", (filter) => {
  expect(evaluate(parseEcql(filter))).toBe(true);
});

test.each([
  ["pop >", /expected a value or an attribute at character 6/],
  ["name = 'open", /closing '/],
  ["pop + 1", /a comparison/],
  ["popp = 1", /no attribute "popp" \(did you mean "pop"/],
  ["strLenght(name) = 1", /unknown function "strLenght" \(did you mean "strLength"/],
  ["abs(1, 2) = 1", /takes 1 argument, not 2/],
  ["(".repeat(5000), /nests more than 200/],
])("refuses %.30s", (filter, message) => {
  expect(() => evaluate(parseEcql(filter))).toThrow(message);
});

test("a LIKE pattern with many wildcards finishes", () => {
  expect(evaluate(parseEcql(`'${"a".repeat(3000)}' LIKE '${"%a".repeat(40)}b'`))).toBe(false);
});

test("nested BETWEENs are evaluated once each", () => {
  expect(evaluate(parseEcql(`${"(".repeat(60)}pop${" BETWEEN 0 AND 5000)".repeat(60)}`))).toBe(true);
});

test("a box in another CRS is transformed to the data's CRS", async () => {
  const holds = async (box: string) => evaluate(await filterInCrs(parseEcql(`BBOX(geom, ${box})`), WGS84));
  expect(await holds("400000, 0, 500000, 100000, 'EPSG:3857'")).toBe(true);
  expect(await holds("450000, 0, 500000, 100000, 'EPSG:3857'")).toBe(false);
});

test("a distance is converted from its unit, except in GeoServer compatibility", async () => {
  const filter = parseEcql("DWITHIN(geom, POINT(900 0), 1, kilometers)");
  expect(evaluate(await filterInCrs(filter, WEB_MERCATOR))).toBe(true);
  expect(evaluate(await filterInCrs(filter, WEB_MERCATOR, true))).toBe(false);
});
