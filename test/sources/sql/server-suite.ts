import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { inspect } from "node:util";
import { afterEach, describe, expect, test, vi } from "vitest";
import { openMap, openSource } from "../../../core/index.ts";
import { PASSWORD } from "../../support/databases.ts";
import { decode, differingPixels } from "../../support/pictures.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { fill, openService, sld, withQuery } from "../../support/service.ts";
import { testEdits } from "../edit-suite.ts";
import { COLLECTION, HOSTILE, idsOf, listOf, PLACES } from "../places.ts";
import { testQueries } from "../query-suite.ts";
import { testPushDown } from "./pushdown-suite.ts";

const ODD_NAME = "a\"b`c'; DROP TABLE places; -- ? $1 :x";
const FAR = "POLYGON ((100 0, 100 40, 140 0, 100 0))";

/**
 * The tests that every database server must pass, as the connection `test`. `kit` adapts them to one server:
 * - `server()` returns the running server, and `places(name)` creates a table of `PLACES`.
 * - `quote(name)` quotes a name, and `many` is a query of 5,000 points.
 * - `sleep` is a SQL condition that takes a minute, and `running()` counts the statements that are sleeping in it.
 * - `dropConnections()` has the server close our connections, and resolves to their number.
 */
export function testServer(kit) {
  const run = (...args) => kit.server().run(...args);
  const opened = [];
  let tables = 0;
  async function fresh() {
    const name = `places_${++tables}`;
    await kit.places(name);
    return name;
  }
  async function open(table, options) {
    opened.push(await openSource(`db:test/${table}`, { options }));
    return opened.at(-1);
  }
  afterEach(async () => {
    await Promise.all(opened.splice(0).map((source) => source.close()));
    vi.unstubAllEnvs();
  });

  describe("queries", () => testQueries(() => openSource("db:test/places")));
  describe("queries of a SQL view", () =>
    testQueries(() => openSource("db:test/all", { options: { sql: "SELECT * FROM places; " } })));
  describe("edits", () => testEdits(async () => openSource(`db:test/${await fresh()}`)));
  describe("push-down", () => testPushDown(() => "db:test/awkward"));

  test("an error lists the available tables", async () => {
    await expect(open("")).rejects.toThrow(/db:test\/: name one of its tables: .*awkward.*places/);
    await expect(open("plaecs")).rejects.toThrow('did you mean "places"');
    await expect(open("places; DROP TABLE places")).rejects.toThrow("there is no table");
    expect(await (await open("PLACES")).info()).toMatchObject({ count: 60, crs: "EPSG:4326" });
  });

  test("hostile names of tables and columns stay names", async () => {
    const [odd, table] = [kit.quote(ODD_NAME), await fresh()];
    await run(`ALTER TABLE ${table} RENAME COLUMN name TO ${odd}; ALTER TABLE ${table} RENAME TO ${odd}`);
    const source = await open(ODD_NAME);
    const filter = `"${ODD_NAME.replaceAll('"', '""')}" = 'Bern'`;
    await source.edit((transaction) => transaction.modify({ filter }, { properties: { [ODD_NAME]: HOSTILE } }));
    const groups = await source.aggregate({ aggregates: ["count"], groupBy: [ODD_NAME] });
    expect(groups).toContainEqual({ [ODD_NAME]: HOSTILE, count: 10 });
    expect(await idsOf(source, { sortBy: ODD_NAME, limit: 1 })).toEqual([37]);
    expect(await (await open("places")).count()).toBe(60);
  });

  test("a table with no key is numbered, whatever the query, and cannot be edited", async () => {
    await run("CREATE TABLE keyless AS SELECT name, geom FROM places ORDER BY id");
    const source = await open("keyless");
    expect(await idsOf(source, { filter: "name = 'Zug'" })).toEqual([2, 14, 26, 38, 50]);
    expect((await listOf(source.features({ ids: [14] })))[0].geometry).toEqual(PLACES[14].geometry);
    await expect(source.edit(() => {})).rejects.toThrow(/db:test\/keyless: cannot be edited.*no primary key/);
  });

  test("a unique column that cannot be null serves as the key", async () => {
    await run("CREATE TABLE coded (note int UNIQUE, code int NOT NULL UNIQUE, geom geometry)");
    await run("INSERT INTO coded (code, geom) SELECT 200 - id, geom FROM places");
    const source = await open("coded");
    expect(await source.edit((transaction) => transaction.remove({ ids: [13] }))).toBe(1);
    expect(await idsOf(source, { limit: 2 })).toEqual([16, 19]);
  });

  test("a key of two columns gives ids with a dot", async () => {
    await run("CREATE TABLE paired AS SELECT id AS lot, 7 AS plot, name, geom FROM places");
    await run("ALTER TABLE paired ADD PRIMARY KEY (plot, lot)");
    const source = await open("paired");
    await source.edit(async (transaction) => {
      expect(await transaction.add({ properties: { lot: 1, plot: 2 } })).toEqual(["2.1"]);
      expect(await transaction.replace({ ids: ["7.10"] }, { properties: { name: "first" } })).toBe(1);
      expect(await transaction.remove({ ids: ["7.13"] })).toBe(1);
    });
    expect(await idsOf(source, { limit: 3 })).toEqual(["2.1", "7.10", "7.16"]);
  });

  test("a key with no default is the greatest key plus one, and a column's default is kept", async () => {
    await run("CREATE TABLE plain AS SELECT id, kind, geom FROM places");
    await run("ALTER TABLE plain ADD PRIMARY KEY (id), ALTER COLUMN kind SET DEFAULT 'hamlet'");
    const source = await open("plain");
    expect(await source.edit((transaction) => transaction.add([{ geometry: FAR }, { geometry: FAR }]))).toEqual([
      188, 189,
    ]);
    expect(await idsOf(source, { filter: "kind = 'hamlet'" })).toEqual([188, 189]);
  });

  test("a value that the server refuses fails the transaction", async () => {
    const source = await open(await fresh());
    const editing = source.edit(async (transaction) => {
      await transaction.remove({ ids: [10] });
      await transaction.modify({ ids: [13] }, { properties: { kind: "x".repeat(41) } });
    });
    await expect(editing).rejects.toThrow(/too long/);
    expect(await listOf(source.features())).toEqual(PLACES);
  });

  test("of two transactions that change what both have read, one gets a conflict", async () => {
    const source = await open(await fresh());
    const before = PLACES[0].properties.people;
    let readers = 0;
    const raise = () =>
      source.edit(async (transaction) => {
        const [{ properties }] = await listOf(transaction.features({ ids: [10] }));
        for (readers++; readers < 2;) await setTimeout(5);
        await transaction.modify({ ids: [10] }, { properties: { people: properties.people + 1 } });
      });
    const outcomes = await Promise.allSettled([raise(), raise()]);
    expect(outcomes.map(({ reason }) => reason?.fault).sort()).toEqual(["conflict", undefined]);
    expect(await source.count({ ids: [10], filter: `people = ${before + 1}` })).toBe(1);
  });

  test("a cursor can be left early, and a transaction can write while it reads", async () => {
    await run(`CREATE TABLE many AS ${kit.many}`);
    await run("ALTER TABLE many ADD PRIMARY KEY (id)");
    const source = await open("many");
    // There are more rounds than the pool has connections, so a leaked connection would block.
    for (let round = 0; round < 10; round++) {
      expect(await idsOf(source, { filter: "abs(id) > 1", limit: 1 })).toEqual([2]);
    }
    const seen = await source.edit(async (transaction) => {
      await idsOf(transaction, { filter: "abs(id) > 1", limit: 1 });
      let count = 0;
      for await (const { id } of transaction.features())
        if (++count % 1000 === 1) await transaction.remove({ ids: [id + 1] });
      return count;
    });
    expect([seen, await source.count()]).toEqual([5000, 4995]);
  });

  test("many queries share a few connections, and survive their loss", async () => {
    const source = await open("places");
    expect(await Promise.all(Array.from({ length: 40 }, () => source.count()))).toEqual(Array(40).fill(60));
    expect(await kit.dropConnections()).toBe(8);
    expect(await source.count()).toBe(60);
  });

  test("a connection that is lost in a cursor or a transaction is an error, and nothing is written", async () => {
    const reading = (
      await open("wide", { sql: "SELECT a.id, REPEAT('x', 500) AS pad, a.geom FROM places a, places b, places c" })
    )
      .features()
      [Symbol.asyncIterator]();
    await reading.next();
    const source = await open(await fresh());
    const editing = source.edit(async (transaction) => {
      await transaction.remove({ filter: "INCLUDE" });
      await kit.dropConnections();
    });
    await expect(editing).rejects.toMatchObject({ name: "InputError" });
    await expect(listOf({ [Symbol.asyncIterator]: () => reading })).rejects.toMatchObject({ name: "InputError" });
    expect(await source.count()).toBe(60);
  });

  test("a signal stops the statement on the server", async () => {
    const table = await fresh();
    const sql = `SELECT id, geom FROM ${table} WHERE CASE WHEN people = 77 THEN ${kit.sleep} ELSE TRUE END`;
    const source = await open("slow", { sql });
    await run(`UPDATE ${table} SET people = 77 WHERE id = 10`);
    const controller = new AbortController();
    const counting = source.count({ signal: controller.signal }).catch((error) => error);
    await expect.poll(kit.running, { timeout: 20_000 }).toBe(1);
    controller.abort(new Error("enough"));
    expect((await counting).message).toBe("enough");
    await expect.poll(kit.running, { timeout: 20_000 }).toBe(0);
  });

  describe("a SQL view", () => {
    const sql = "SELECT id, ':no' AS note, geom /* :nor ( */ FROM places WHERE name = :name OR people > :least -- end";
    const view = (name, least) => ({
      sql,
      parameters: { name: { type: "text", value: name }, least: { type: "integer", value: least } },
    });

    test("binds its parameters", async () => {
      expect(await idsOf(await open("view", view(HOSTILE, 9999)))).toEqual([34, 70, 106, 142, 178]);
      expect(await (await open("view", view("' OR 1 = 1 --", "9999"))).count()).toBe(0);
    });

    test("binds a whole number as a double, and a time in UTC", async () => {
      const source = await open("view", {
        sql: "SELECT id, id / :parts AS share, geom FROM awkward WHERE seen = :moment",
        parameters: {
          parts: { type: "number", value: 8 },
          moment: { type: "datetime", value: "2024-06-30T14:00+02:00" },
        },
      });
      expect((await listOf(source.features({ limit: 1 })))[0].properties).toEqual({ id: 3, share: 0.375 });
    });

    test.each([
      [view("Zug", "1 OR 1 = 1"), 'the parameter "least" is of the type integer'],
      [{ sql }, 'has :name, which "parameters" lacks'],
      [{ sql: "SELECT * FROM places; DROP TABLE places" }, "one statement"],
      [{ sql: "SELECT * FROM places) a, (SELECT 1" }, "brackets"],
      [{ sql: "SELECT nmae, geom FROM places" }, /the database says: .*nmae/],
      [{ sql: "SELECT name FROM places" }, "no geometry column"],
    ])("refuses %j", (options, message) => expect(open("view", options)).rejects.toThrow(message));

    test("takes values from the ENV of a WMS request", async () => {
      const layers = [{ source: "db:test/view", style: "red.sld", options: view("none", 9999) }];
      const { get } = openService(
        scratchFolder({ "m.map.json": { layers }, "red.sld": sld({ view: fill("#ff0000") }) }),
      );
      const request = {
        SERVICE: "WMS",
        VERSION: "1.1.1",
        REQUEST: "GetMap",
        LAYERS: "m",
        STYLES: "",
        SRS: "EPSG:4326",
      };
      const frame = { BBOX: "6,45,6.1,45.1", WIDTH: 8, HEIGHT: 8, FORMAT: "image/png", TRANSPARENT: true };
      const ask = (ENV) => get(withQuery("/wms", { ...request, ...frame, ENV }));
      expect((await (await ask(undefined)).picture()).data[3]).toBe(0);
      expect((await (await ask("name:Zürich")).picture()).data[3]).toBe(255);
      expect(await ask("least:0 OR 1=1")).toMatchObject({ text: expect.stringContaining("is of the type integer") });
    });
  });

  describe("a live layer", () => {
    const TILE = { z: 5, x: 16, y: 11 };
    async function mapOf(source) {
      const files = { "places.geojson": COLLECTION, "red.sld": sld({ red: fill("#ff0000") }) };
      const folder = scratchFolder(files);
      const layer = { source, name: "red", style: "red.sld", filter: "people > 100" };
      writeFileSync(join(folder, "m.map.json"), JSON.stringify({ layers: [layer] }));
      return openMap(join(folder, "m.map.json"));
    }
    const isDrawnOn = async (image) => (await decode(await image)).data.some((value) => value > 0);

    test("draws what a file of the same features does", async () => {
      const maps = await Promise.all(["db:test/places", "places.geojson"].map(mapOf));
      for (const draw of [(map) => map.tile(TILE), (map) => map.render({ width: 200, crs: "EPSG:3035" })]) {
        const [live, stored] = await Promise.all(maps.map(draw));
        expect(await isDrawnOn(live)).toBe(true);
        expect(differingPixels(await decode(live), await decode(stored))).toEqual([]);
      }
    });

    test("draws what is added beyond its bounds, even if it was empty", async () => {
      const table = await fresh();
      await run(`DELETE FROM ${table}`);
      const map = await mapOf(`db:test/${table}`);
      expect(await isDrawnOn(map.tile({ z: 3, x: 6, y: 3 }))).toBe(false);
      await (await open(table)).edit((transaction) => transaction.add({ geometry: FAR, properties: { people: 900 } }));
      expect(await isDrawnOn(map.tile({ z: 3, x: 6, y: 3 }))).toBe(true);
    });

    test("draws a feature across the dateline", async () => {
      const table = await fresh();
      const geometry = "POLYGON ((170 10, -170 10, -170 20, 170 20, 170 10))";
      await (await open(table)).edit((transaction) => transaction.add({ geometry, properties: { people: 900 } }));
      const map = await mapOf(`db:test/${table}`);
      expect(await isDrawnOn(map.tile({ z: 6, x: 63, y: 29 }))).toBe(true);
    });
  });

  test.each([
    [
      "a wrong password",
      (url) => url.replace("s3cret", "s3cretly"),
      "refused the user or the password in TILEPRESS_DB_OTHER",
    ],
    ["a wrong database", (url) => url.replace(/\w+\?/, "nowhere?"), "no such database"],
    ["a server that is down", (url) => `${url}-gone`, "cannot reach the database of TILEPRESS_DB_OTHER"],
    ["a password that is not escaped", (url) => decodeURIComponent(url), "is not a URL"],
    ["an unknown scheme", (url) => `x${url}`, "must start with postgres://"],
  ])("%s is explained without revealing a secret", async (_, spoil, message) => {
    vi.stubEnv("TILEPRESS_DB_OTHER", spoil(kit.server().url));
    const error = await openSource("db:other/places").catch((thrown) => thrown);
    expect(error.message).toContain(message);
    expect(inspect(error, { depth: 9 })).not.toMatch(/s3cret|cartographer|tilepress-db-/);
  });

  test("the server's message is passed on without secrets", async () => {
    const sql = `SELECT ${kit.quote(`cartographer ${PASSWORD}`)}, geom FROM places`;
    await expect(open("view", { sql })).rejects.toThrow(/the database says: .*… …/);
  });
}
