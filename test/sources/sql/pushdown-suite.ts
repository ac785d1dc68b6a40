import { afterAll, beforeAll, expect, test } from "vitest";
import { parseEcql } from "../../../core/filter/ecql.ts";
import { createSourceReader } from "../../../core/sources/query/source-reader.ts";
import { openStandaloneSource } from "../../../core/sources/standalone.ts";
import { seeded } from "../../support/random.ts";
import { idsOf, listOf } from "../places.ts";
import { AWKWARD, FRACTIONS, TEXTS, TIMES, WHOLES } from "./tables.ts";

const ROUNDS = 250 * Number(process.env.FUZZ ?? 1);
const COLUMNS = Object.keys(AWKWARD[0].properties);
const text = (value) => `'${String(value).replaceAll("'", "''")}'`;

function randomFilter(random, depth = 0) {
  const { pick } = random;
  const column = pick(COLUMNS);
  const own = { word: TEXTS.map(text), flag: ["true", "false"], seen: TIMES, whole: WHOLES }[column] ?? FRACTIONS;
  const others = [...TEXTS.map(text), ...WHOLES, ...FRACTIONS, ...FRACTIONS.map(text), ...TIMES.map(text), "true"];
  const value = () => pick(random() < 0.8 ? own : others);
  const operator = pick(["=", "<>", "<", "<=", ">", ">="]);
  const pattern = () => pick([pick(TEXTS), "%", "_", "\\%", "\\_"]);
  const [x, y] = [random.integer(-1, 12), random.integer(-1, 10)];
  const leaves = [
    () => `${column} ${operator} ${value()}`,
    () => `${column} ${operator} ${value()}`,
    () => `${value()} ${operator} ${column}`,
    () => `${column} BETWEEN ${value()} AND ${value()}`,
    () => `${column} IN (${value()}, ${value()}, ${value()})`,
    () => `${column} IS NULL`,
    () => `word ${pick(["LIKE", "ILIKE"])} ${text(pattern() + pick(["", pattern()]))}`,
    () => `seen ${pick(["BEFORE", "AFTER"])} ${pick(TIMES)}`,
    () => `IN (${random.integer(1, 120)}, '07', 'x.9')`,
    () => `BBOX(geom, ${x}, ${y}, ${x + 3}, ${y + 2})`,
    () => `${pick(["INTERSECTS", "DISJOINT"])}(geom, POINT (${x} ${y}))`,
    () => `strLength(word) ${operator} 2`,
  ];
  if (depth > 2 || random() < 0.45) return pick(leaves)();
  const operand = () => `(${randomFilter(random, depth + 1)})`;
  return random() < 0.3 ? `NOT ${operand()}` : `${operand()} ${pick(["AND", "OR"])} ${operand()}`;
}

/**
 * Tests that queries which a database answers have the same results as those evaluated in JavaScript.
 * `reference` returns the name of a source that holds `AWKWARD`.
 */
export function testPushDown(reference) {
  let handle, table, pushed, streamed;
  beforeAll(async () => {
    handle = await openStandaloneSource(await reference(), {});
    table = await handle.current();
    const features = (await listOf(table.scan({}))).flat();
    const { name, version, schema } = table;
    pushed = createSourceReader(async () => table);
    // The same features, from a source that pushes nothing down.
    streamed = createSourceReader(async () => ({ name, version, schema, live: true, scan: () => [features] }));
  });
  afterAll(() => handle.close());

  test("reads every value as it was stored", async () => {
    expect(await listOf(pushed.features())).toEqual(AWKWARD);
  });

  test("random filters select the same features as in JavaScript", async () => {
    const random = seeded(11);
    for (let round = 0; round < ROUNDS; round++) {
      const filter = randomFilter(random);
      expect(await idsOf(pushed, { filter }), filter).toEqual(await idsOf(streamed, { filter }));
    }
  });

  test.each(COLUMNS)("sorts, groups and adds up %s as JavaScript does", async (column) => {
    for (const sortBy of [column, `-${column}`]) {
      expect(await idsOf(pushed, { sortBy, offset: 3 })).toEqual(await idsOf(streamed, { sortBy, offset: 3 }));
    }
    const sums = ["word", "flag", "seen"].includes(column) ? [] : ["sum", "mean"];
    const aggregates = ["count", "min", "max", "unique", ...sums].map((operation) => `${operation}(${column})`);
    const queries = [{ aggregates }, { aggregates, groupBy: ["flag"] }, { aggregates: ["count"], groupBy: [column] }];
    for (const query of queries) expect(await pushed.aggregate(query)).toEqual(await streamed.aggregate(query));
  });

  test.each([
    "word = 'zug'",
    "word LIKE 'a_%' OR NOT (small IN (1, 7))",
    "whole > 9007199254740992 AND fraction <> '0.1'",
    "flag = true",
    "IN (3, 4)",
  ])("the database alone answers %s", async (filter) => {
    expect(await table.pushdown.count({ filter: parseEcql(filter) })).toBe(await streamed.count({ filter }));
  });

  test("a scan fetches only the rows that pass the box and the translatable part of a filter", async () => {
    const filter = parseEcql("BBOX(geom, 0, 0, 3, 1) AND id > 2 AND strLength(word) = 99");
    const sent = (await listOf(table.scan({ filter }))).flat();
    expect(sent.map((feature) => feature.id())).toEqual([3, 4, 13, 15, 16]);
  });

  test.each([3000, 40_000])("takes %i ids at once", async (count) => {
    const ids = Array.from({ length: count }, (_, index) => index * 2);
    expect(await pushed.count({ ids })).toBe(60);
  });
}
