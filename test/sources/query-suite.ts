// The tests of queries that every source must pass, whatever its format.
import { afterAll, beforeAll, expect, test } from "vitest";
import { HOSTILE, idsOf, listOf, PLACES } from "./places.ts";

const idsWhere = (passes) => PLACES.filter(({ properties }) => passes(properties)).map(({ id }) => id);
const valuesOf = (name, places = PLACES) => places.flatMap(({ properties }) => properties[name] ?? []);
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);
const byBytes = (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b));
const mercator = ([x, y]) => [x * (Math.PI / 180), Math.asinh(Math.tan(y * (Math.PI / 180)))].map((r) => r * 6378137);

/** Returns the ids sorted by `[name, direction]` pairs, with nulls last and ties in their original order. */
function sortedIds(...keys) {
  const compare = (a, b) => {
    for (const [name, direction] of keys) {
      const [first, second] = [a.properties[name], b.properties[name]];
      if (first === second) continue;
      if (first === null || second === null) return first === null ? 1 : -1;
      return direction * (typeof first === "string" ? byBytes(first, second) : first - second);
    }
    return 0;
  };
  return PLACES.toSorted(compare).map(({ id }) => id);
}

const FILTERS = [
  ["people > 500", ({ people }) => people > 500],
  ["people <> 500", ({ people }) => people !== 500],
  ["NOT (people >= 0)", ({ people }) => people === null || people < 0],
  ["people BETWEEN 100 AND 400", ({ people }) => people >= 100 && people <= 400],
  ["people / 200 = 1.5", ({ people }) => people === 300],
  ["kind IS NULL OR height < 50.5", ({ kind, height }) => kind === null || height < 50.5],
  ["kind IN ('city', 'town') AND people IS NOT NULL", (p) => /city|town/.test(p.kind) && p.people !== null],
  ["name = 'zug'", () => false],
  ["name = 'Zug '", () => false],
  ["name > 'Zug'", ({ name }) => name > "Zug"],
  ["name LIKE 'Z%'", ({ name }) => name.startsWith("Z")],
  ["name ILIKE 'z_%'", ({ name }) => /^z/i.test(name)],
  ["name LIKE '%\\%'", ({ name }) => name.endsWith("%")],
  [`name = '${HOSTILE.replaceAll("'", "''")}'`, ({ name }) => name === HOSTILE],
  ["strLength(kind) = 4 AND people > 0", ({ kind, people }) => kind?.length === 4 && people > 0],
  ["IN (13, 19, 20)", ({ id }) => id === 13 || id === 19],
  ["CONTAINS(geometry, POINT(6.55 45.05))", ({ id }) => id === 13],
  ["EXCLUDE", () => false],
];

/** `open` must resolve to a source of `PLACES`. */
export function testQueries(open) {
  let source;
  beforeAll(async () => {
    source = await open();
  });
  afterAll(() => source?.close());

  test("returns every feature, in order", async () => {
    expect(await listOf(source.features())).toEqual(PLACES);
    expect(await source.info()).toMatchObject({ count: 60, geometryType: "Polygon", bounds: [6, 45, 10.75, 47.75] });
  });

  test.each(FILTERS)("filters by %s", async (filter, passes) => {
    expect(await idsOf(source, { filter })).toEqual(idsWhere(passes));
    expect(await source.count({ filter })).toBe(idsWhere(passes).length);
  });

  test("a box selects by geometry, not by envelope", async () => {
    expect(await idsOf(source, { bbox: [6.2, 45.2, 6.4, 45.4] })).toEqual([]);
    expect(await idsOf(source, { bbox: [6.1, 45, 6.5, 45.1] })).toEqual([10, 13]);
    expect(await idsOf(source, { bbox: [10.3, 45, 6.1, 45.1] })).toEqual([10, 37]);
    expect(await source.count({ bbox: [-180, -90, 180, 90] })).toBe(59);
    expect(await idsOf(source, { bbox: [6, 45, 7.1, 45.1], filter: "id > 10", ids: [10, 16, 19] })).toEqual([16]);
  });

  test("sorts with nulls last, text by code point, and ties in order", async () => {
    expect(await idsOf(source, { sortBy: "people" })).toEqual(sortedIds(["people", 1]));
    expect(await idsOf(source, { sortBy: "name DESC" })).toEqual(sortedIds(["name", -1]));
    expect(await idsOf(source, { sortBy: ["kind", "-people"] })).toEqual(sortedIds(["kind", 1], ["people", -1]));
  });

  test("pages", async () => {
    const all = sortedIds(["people", -1]);
    for (const offset of [0, 7, 56, 60]) {
      expect(await idsOf(source, { sortBy: "-people", offset, limit: 7 })).toEqual(all.slice(offset, offset + 7));
    }
    expect(await idsOf(source, { offset: 58 })).toEqual([184, 187]);
    expect(await idsOf(source, { limit: 0 })).toEqual([]);
    const short = idsWhere(({ name }) => name.length === 3);
    expect(await idsOf(source, { filter: "strLength(name) = 3", offset: 2, limit: 3 })).toEqual(short.slice(2, 5));
  });

  test("returns only the properties asked for, even when it filters and sorts by others", async () => {
    const [first] = await listOf(
      source.features({ properties: ["kind", "name"], filter: "height > 0", sortBy: "-id" }),
    );
    const { kind, name } = PLACES[59].properties;
    expect(first).toEqual({ ...PLACES[59], properties: { kind, name } });
  });

  test("reprojects, with the box in the new CRS", async () => {
    const bbox = [...mercator([6.4, 44.9]), ...mercator([6.6, 45.1])];
    const found = await listOf(source.features({ crs: "EPSG:3857", bbox }));
    expect(found.map(({ id }) => id)).toEqual([13]);
    const near = (numbers) => numbers.map((number) => expect.closeTo(number, 3));
    expect(found[0].geometry.coordinates[0][1]).toEqual(near(mercator([6.5, 45.25])));
    expect(await source.count({ crs: "EPSG:3857", bbox })).toBe(1);
    expect(await source.bounds({ crs: "EPSG:3857" })).toEqual(
      near([...mercator([6, 45]), ...mercator([10.75, 47.75])]),
    );
  });

  test("bounds", async () => {
    expect(await source.bounds({ filter: "id IN (13, 46)" })).toEqual([6.5, 45, 7.25, 45.75]);
    expect(await source.bounds({ ids: [61] })).toBeNull();
  });

  test("aggregates", async () => {
    const people = valuesOf("people");
    const expected = {
      count: 60,
      "count(people)": people.length,
      "min(people)": Math.min(...people),
      "max(name)": "😀",
      "sum(people)": sum(people),
      "mean(height)": expect.closeTo(sum(valuesOf("height")) / 60, 9),
      "unique(kind)": ["city", "town", "village"],
    };
    expect(await source.aggregate({ aggregates: Object.keys(expected) })).toEqual([expected]);
    const ofNothing = { count: 0, "sum(people)": null, "min(name)": null, "unique(kind)": [] };
    expect(await source.aggregate({ filter: "id < 0", aggregates: Object.keys(ofNothing) })).toEqual([ofNothing]);
  });

  test("groups", async () => {
    const expected = ["city", "town", "village", null].map((kind) => {
      const members = PLACES.filter(({ id, properties }) => properties.kind === kind && id > 20);
      return { kind, count: members.length, "sum(height)": sum(valuesOf("height", members)) };
    });
    const query = { groupBy: ["kind"], aggregates: ["count", "sum(height)"] };
    expect(await source.aggregate({ ...query, filter: "id > 20" })).toEqual(expected);
    expect(await source.aggregate({ ...query, filter: "id < 0" })).toEqual([]);
  });

  test.each([
    [{ filter: "peple > 1" }, /no attribute "peple".*"people"/],
    [{ filter: "people >" }, /filter/],
    [{ properties: [HOSTILE] }, /no attribute/],
    [{ sortBy: "id; DROP TABLE places" }, /no attribute/],
    [{ limit: -1 }, /"limit"/],
    [{ sortby: "id" }, /"sortBy"/],
    [{ bbox: [0, 10, 10, 0] }, /south/],
  ])("refuses %j", async (query, message) => {
    await expect(listOf(source.features(query))).rejects.toThrow(message);
  });
}
