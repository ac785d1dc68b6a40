// The tests of editing that every editable source must pass: files, features in memory and database tables.
import { afterEach, beforeEach, expect, test } from "vitest";
import { HOSTILE, idsOf, listOf, PLACES } from "./places.ts";

const FAR = {
  type: "Polygon",
  coordinates: [
    [
      [20, 20],
      [20, 21],
      [21, 20],
      [20, 20],
    ],
  ],
};
const NEAR_FAR = [19, 19, 22, 22];

/** Each call of `open` must resolve to a fresh source of `PLACES`. */
export function testEdits(open) {
  let source;
  beforeEach(async () => {
    source = await open();
  });
  afterEach(() => source?.close());
  const featureOf = async (reader, id) => (await listOf(reader.features({ ids: [id] })))[0];

  test("a transaction reads its own writes, and nobody else does until it commits", async () => {
    const added = await source.edit(async (transaction) => {
      const [id] = await transaction.add({ geometry: FAR, properties: { name: HOSTILE, people: 1 } });
      expect(await transaction.modify({ filter: "people = 1" }, { properties: { kind: "new" } })).toBe(1);
      expect(await transaction.modify({ ids: [13] }, { geometry: FAR })).toBe(1);
      expect(await transaction.remove({ filter: "id BETWEEN 16 AND 22" })).toBe(3);
      expect(await idsOf(transaction, { bbox: NEAR_FAR })).toEqual([13, id]);
      expect(await idsOf(transaction, { bbox: [6.4, 45, 8.1, 45.1] })).toEqual([]);
      expect(await transaction.count()).toBe(58);
      expect(await transaction.bounds()).toEqual([6, 20, 21, 47.75]);
      expect(await listOf(source.features())).toEqual(PLACES);
      return id;
    });
    const properties = { id: added, name: HOSTILE, kind: "new", people: 1, height: null };
    expect(await listOf(source.features())).toEqual([
      PLACES[0],
      { ...PLACES[1], geometry: FAR },
      ...PLACES.slice(5),
      { type: "Feature", id: added, geometry: FAR, properties },
    ]);
    expect(await idsOf(source, { bbox: NEAR_FAR })).toEqual([13, added]);
  });

  test("modify keeps what it does not name, and replace does not", async () => {
    await source.edit(async (transaction) => {
      await transaction.modify({ ids: [10] }, { properties: { name: "first", people: "12" } });
      await transaction.modify({ ids: [10] }, { properties: { name: null } });
      await transaction.replace({ ids: [13] }, { properties: { name: "second" } });
    });
    expect(await featureOf(source, 10)).toEqual({
      ...PLACES[0],
      properties: { ...PLACES[0].properties, name: null, people: 12 },
    });
    const properties = { id: 13, name: "second", kind: null, people: null, height: null };
    expect(await featureOf(source, 13)).toEqual({ type: "Feature", id: 13, geometry: null, properties });
  });

  test("a feature that was read can be written back", async () => {
    await source.edit(async (transaction) => transaction.replace({ ids: [16] }, await featureOf(transaction, 16)));
    expect(await listOf(source.features())).toEqual(PLACES);
  });

  test("a throw rolls everything back", async () => {
    const failing = source.edit(async (transaction) => {
      await transaction.remove({ filter: "INCLUDE" });
      expect(await transaction.count()).toBe(0);
      throw new Error("second thoughts");
    });
    await expect(failing).rejects.toThrow("second thoughts");
    expect(await source.count()).toBe(60);
  });

  test.each([
    ["an unknown column", (t) => t.add({ properties: { nmae: "x" } }), /"nmae".*"name"/],
    ["a value of the wrong type", (t) => t.modify({ ids: [10] }, { properties: { people: 1.5 } }), /1\.5.*"people"/],
    ["the wrong kind of geometry", (t) => t.add({ geometry: "POINT (1 2)" }), /Point.*Polygon/],
    ["an id that is taken", (t) => t.add({ id: 13, properties: {} }), /13/],
    ["a change of id", (t) => t.modify({ ids: [10] }, { properties: { id: 11 } }), /cannot be changed/],
    ["no choice of features", (t) => t.remove({}), /INCLUDE/],
    ["a misspelt choice", (t) => t.remove({ filtr: "id = 10" }), /"filter"/],
  ])("%s fails the whole transaction, awaited or not", async (_, edit, message) => {
    const failing = source.edit((transaction) => {
      void transaction.remove({ ids: [187] });
      void edit(transaction);
    });
    await expect(failing).rejects.toThrow(message);
    expect(await listOf(source.features())).toEqual(PLACES);
  });

  test("a transaction cannot be used after it has ended", async () => {
    const { transaction } = await source.edit((open) => ({ transaction: open }));
    await expect(transaction.remove({ ids: [10] })).rejects.toThrow("has ended");
  });
}
