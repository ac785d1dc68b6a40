import { expect, test } from "vitest";
import { openSource } from "../../core/index.ts";
import { createSourceReader } from "../../core/sources/query/source-reader.ts";
import { openStandaloneSource } from "../../core/sources/standalone.ts";
import { feature, point } from "../support/features.ts";
import { COLLECTION, idsOf, listOf } from "./places.ts";

const sourceOf = (values) => openSource(values.map((value) => feature(point(0, 0), { value })));

test("sums are exact", async () => {
  const sumOf = async (values) =>
    (await (await sourceOf(values)).aggregate({ aggregates: ["sum(value)"] }))[0]["sum(value)"];
  expect(await sumOf([2 ** 53 - 1, 2, 2n ** 60n])).toBe(2n ** 53n + 1n + 2n ** 60n);
  expect(await sumOf([1e16, 0.5, -1e16])).toBe(0.5);
  await expect(sumOf(["a"])).rejects.toThrow("needs numbers");
});

test("a limit keeps the first of many batches in order", async () => {
  const values = Array.from({ length: 9000 }, (_, index) => (index * 7919) % 1000);
  const expected = [...values.keys()].sort((a, b) => values[b] - values[a]).slice(5, 25);
  expect(await idsOf(await sourceOf(values), { sortBy: "-value", offset: 5, limit: 20 })).toEqual(expected);
});

test("a query can be cancelled", async () => {
  const source = await openSource(COLLECTION);
  await expect(listOf(source.features({ signal: AbortSignal.abort() }))).rejects.toMatchObject({ name: "AbortError" });
});

test("a filter's geometry may name its CRS", async () => {
  const filter = "BBOX(geometry, 660000, 5620000, 680000, 5630000, 'EPSG:3857')";
  expect(await idsOf(await openSource(COLLECTION), { filter })).toEqual([10]);
});

test("a query is pushed down to the source, and computed from a scan if the source declines", async () => {
  const source = await (await openStandaloneSource(COLLECTION, {})).current();
  const pushdown = { count: async ({ filter }) => (filter.kind === "compare" ? -1 : undefined) };
  const { count } = createSourceReader(async () => ({ ...source, pushdown }));
  expect([await count({ filter: "id = 10" }), await count({ filter: "id BETWEEN 10 AND 13" })]).toEqual([-1, 2]);
});
