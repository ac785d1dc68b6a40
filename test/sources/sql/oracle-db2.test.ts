// Oracle and Db2 are not tested on live servers. These tests check the statements that we send, through mock drivers
// that answer from a script.
import oracledb from "oracledb";
import { afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { formatWkb } from "../../../core/geometry/wkb-writer.ts";
import { parseWkt } from "../../../core/geometry/wkt.ts";
import { openMap, openSource } from "../../../core/index.ts";
import { rudeServer } from "../../support/databases.ts";
import { ARN, startSecretsManager } from "../../support/secrets-manager.ts";
import { HOSTILE, listOf } from "../places.ts";
import { sdo } from "./sdo-values.ts";

const mockDrivers = vi.hoisted(() => ({}));
vi.mock(import("../../../core/sources/sql/driver.ts"), async (original) => {
  const real = await original();
  return { ...real, loadDriver: (name) => mockDrivers[name] ?? real.loadDriver(name) };
});
afterEach(() => {
  vi.unstubAllEnvs();
  for (const name of Object.keys(mockDrivers)) delete mockDrivers[name];
});

/** `answers` pairs a pattern of SQL with its rows. `sent` records each statement, on one line, with its values. */
function script(answers) {
  const sent = [];
  function cursor(statement, values) {
    const text = statement.replace(/\s+/g, " ").replace(/ AS tilepress_\d+/g, "");
    sent.push({ text, values });
    const rows = [...(answers.find(([pattern]) => pattern.test(text))?.[1] ?? [])];
    return async () => rows.splice(0);
  }
  const record = (text) => async () => void sent.push({ text });
  return { sent, cursor, record, last: (pattern) => sent.findLast(({ text }) => pattern.test(text)) };
}

describe("Oracle, on the guide's table COLA_MARKETS", () => {
  async function open() {
    const { cursor, record, ...log } = script([
      [/all_tab_columns/, [["SCOTT", "COLA_MARKETS", "SCOTT"]]],
      [/all_cons_columns/, [["MKT_ID"]]],
      [/all_tab_cols/, [["MKT_ID", "NO"]]],
      [/all_sdo_geom_metadata/, [["SHAPE", 8307]]],
      [/sdo_coord_ref_sys/, [[4326, 'GEOGCS [ "Longitude / Latitude (WGS 84)" ]']]],
      [/cs_srs/, [['GEOGCS [ "Longitude / Latitude (WGS 84)" ]']]],
      [/^SELECT "SHAPE"/, [[sdo("2003; 1,1003,1; 5,1, 8,1, 8,6, 5,7, 5,1"), 2, "cola_b"]]],
    ]);
    const metaData = [
      { name: "MKT_ID", dbTypeName: "NUMBER", precision: 0, scale: -127 },
      { name: "NAME", dbTypeName: "VARCHAR2" },
      { name: "SHAPE", dbTypeName: "MDSYS.SDO_GEOMETRY" },
    ];
    const execute = async (text, values) => ({
      resultSet: { getRows: cursor(text, values), close() {} },
      metaData,
      rowsAffected: 1,
      outBinds: [["5"]],
    });
    const getConnection = vi.fn(async () => ({
      execute,
      commit: record("COMMIT"),
      rollback: record("ROLLBACK"),
      close: record(""),
    }));
    mockDrivers.oracledb = Object.create(oracledb, { getConnection: { value: getConnection } });
    vi.stubEnv("TILEPRESS_DB_COLA", "oracle://scott:ti%40ger@127.0.0.1:9/orclpdb?protocol=tcps");
    return { source: await openSource("db:cola/cola_markets"), getConnection, ...log };
  }

  test("reads by SDO_FILTER with an optimized rectangle, and pages by OFFSET and FETCH", async () => {
    const { source, getConnection, last } = await open();
    const login = { user: "scott", password: "ti@ger", connectString: "tcps://127.0.0.1:9/orclpdb" };
    expect(getConnection.mock.calls[0][0]).toMatchObject(login);
    const found = await listOf(source.features({ bbox: [4, 6, 8, 95], filter: "NAME = 'cola_b'" }));
    expect(found).toMatchObject([{ id: 2, geometry: { type: "Polygon" }, properties: { MKT_ID: 2, NAME: "cola_b" } }]);
    const { text, values } = last(/SDO_FILTER/);
    expect(text).toContain(
      `SDO_FILTER("SHAPE", SDO_GEOMETRY(2003, 8307, NULL, SDO_ELEM_INFO_ARRAY(1,1003,3), SDO_ORDINATE_ARRAY(:1, :2, :3, :4))) = 'TRUE'`,
    );
    expect(values.slice(0, 5)).toEqual([4, 6, 8, 90, "cola_b"]);
    await listOf(source.features({ offset: 5, limit: 2 }));
    expect(last(/^SELECT/).text).toMatch(
      /FROM "SCOTT"."COLA_MARKETS" .* ORDER BY "MKT_ID" OFFSET 5 ROWS FETCH FIRST 2 ROWS ONLY$/,
    );
    // The mock returns the row, as a case-insensitive collation would. The exact test in JavaScript then drops it.
    expect(await source.count({ filter: "NAME = 'COLA_B'" })).toBe(0);
    expect(await source.bounds({ crs: "EPSG:4326" })).toEqual([5, 1, 8, 7]);
    await source.close();
  });

  test("inserts a bound SDO_GEOMETRY, and takes the key from RETURNING INTO", async () => {
    const { source, sent } = await open();
    const feature = { geometry: "POLYGON ((3 3, 6 3, 6 5, 4 5, 3 3))", properties: { NAME: HOSTILE } };
    expect(await source.edit((transaction) => transaction.add(feature))).toEqual([5]);
    const val = { ...sdo("2003; 1,1003,1; 3,3, 6,3, 6,5, 4,5, 3,3"), SDO_SRID: 8307 };
    expect(sent.slice(-3)).toEqual([
      { text: "SET TRANSACTION ISOLATION LEVEL SERIALIZABLE", values: [] },
      {
        text: `INSERT INTO "SCOTT"."COLA_MARKETS" ("NAME", "SHAPE") VALUES (:1, :2) RETURNING "MKT_ID" INTO :3`,
        values: [HOSTILE, { type: "MDSYS.SDO_GEOMETRY", val }, { dir: oracledb.BIND_OUT, type: oracledb.STRING }],
      },
      { text: "COMMIT" },
    ]);
    await source.close();
  });

  test("the real driver's failure to connect is explained", async () => {
    vi.stubEnv("TILEPRESS_DB_COLA", `oracle://scott:tiger@${await rudeServer()}/orclpdb`);
    await expect(openSource("db:cola/x")).rejects.toThrow(
      /^db:cola\/x: cannot reach the database of TILEPRESS_DB_COLA$/,
    );
  });
});

describe("Db2, on a table of points in the system 1003", () => {
  const POINT = Buffer.from(formatWkb(parseWkt("POINT (10 20)")));
  async function open() {
    const { cursor, record, ...log } = script([
      [/DISTINCT.*ST_GEOMETRY_COLUMNS/, [["DB2INST1", "SAMPLE_POINTS", "DB2INST1"]]],
      [/srs_id, min_x/, [[1003, null, null, null, null]]],
      [/ST_SPATIAL_REFERENCE_SYSTEMS/, [["EPSG", 4326, 'GEOGCS["GCS_WGS_1984"]']]],
      [
        /SYSCAT.COLUMNS/,
        [
          ["ID", "INTEGER", 4, 0, 1, "Y", "D", null],
          ["NAME", "VARCHAR", 40, 0, null, "N", " ", null],
          ["GEOMETRY", "ST_POINT", 0, 0, null, "N", " ", null],
        ],
      ],
      [/NEW TABLE/, [[1101]]],
      [/ST_MinX/, [[10, 20, 10, 20]]],
      [/COUNT/, [[1]]],
      [/ST_AsBinary/, [[POINT, 1003, "1100", "well"]]],
    ]);
    const client = {
      queryResult: async (text, values) => [{ fetchN: cursor(text, values), closeSync() {} }],
      prepare: async (text) => ({ executeNonQuery: (values) => cursor(text, values)().then(() => 1), closeSync() {} }),
      setIsolationLevel() {},
      beginTransaction: record("BEGIN"),
      commitTransaction: record("COMMIT"),
      rollbackTransaction: record("ROLLBACK"),
      close: record(""),
    };
    mockDrivers.ibm_db = { open: vi.fn(async () => client) };
    vi.stubEnv("TILEPRESS_DB_IBM", "db2://db2inst1:a%3Bb@127.0.0.1:9/sample?SECURITY=SSL");
    return { source: await openSource("db:ibm/sample_points"), ...log };
  }

  test("reads by EnvelopesIntersect and ST_AsBinary", async () => {
    const { source, last } = await open();
    expect(mockDrivers.ibm_db.open.mock.calls[0][0]).toBe(
      "DATABASE=sample;HOSTNAME=127.0.0.1;PORT=9;PROTOCOL=TCPIP;UID=db2inst1;PWD={a;b};SECURITY=SSL;",
    );
    expect(await source.info()).toMatchObject({ crs: "EPSG:4326", geometryType: "Point", bounds: [10, 20, 10, 20] });
    const found = await listOf(source.features({ bbox: [9.5, 19, 11, 21] }));
    expect(found).toMatchObject([{ id: 1100, geometry: { coordinates: [10, 20] }, properties: { NAME: "well" } }]);
    const { text, values } = last(/EnvelopesIntersect/);
    expect(text).toMatch(/^SELECT DB2GSE.ST_AsBinary\("GEOMETRY"\), .* FROM "DB2INST1"."SAMPLE_POINTS" WHERE/);
    expect(text).toMatch(/DB2GSE.EnvelopesIntersect\("GEOMETRY"(, DOUBLE\([^,]*\?[^,]*\)){4}, 1003\) = 1/);
    expect(values.slice(0, 4)).toEqual(["9.5", "19", "11", "21"]);
    await source.close();
  });

  test("inserts through the type's constructor, and selects the key from the insert", async () => {
    const { source, sent } = await open();
    const feature = { geometry: "POINT (10 20)", properties: { NAME: "O'Hare" } };
    expect(await source.edit((transaction) => transaction.add(feature))).toEqual([1101]);
    expect(sent.slice(-2)).toEqual([
      {
        text: `SELECT "ID" FROM NEW TABLE (INSERT INTO "DB2INST1"."SAMPLE_POINTS" ("NAME", "GEOMETRY") VALUES (CAST(? AS VARCHAR(6)), DB2GSE.ST_Point(CAST(? AS BLOB(2G)), 1003)))`,
        values: ["O'Hare", { DataType: "BLOB", Data: POINT }],
      },
      { text: "COMMIT" },
    ]);
    await source.close();
  });

  test("a driver that is missing is named", async () => {
    vi.stubEnv("TILEPRESS_DB_IBM", `db2://db2inst1:secret@${await rudeServer()}/other`);
    await expect(openSource("db:ibm/x")).rejects.toThrow(
      'db:ibm/x: its driver is not installed: run "npm install ibm_db"',
    );
  });
});

describe("a login from a secret, fetched again once it is refused", () => {
  /** Mocks a driver that refuses every login. Resolves to the logins that it got before and after the secret changed. */
  async function attempts(url, refusal, install) {
    const secrets = await startSecretsManager();
    onTestFinished(() => secrets.stop());
    const connect = vi.fn(() => Promise.reject(refusal));
    install(connect);
    vi.stubEnv("AWS_ENDPOINT_URL", secrets.endpoint);
    vi.stubEnv("TILEPRESS_DB_KEPT", url);
    vi.stubEnv("TILEPRESS_LOGIN_KEPT", ARN);
    for (const password of ["old", "n@w;/%41"]) {
      secrets.value = JSON.stringify({ username: "maps", password });
      await expect(openSource("db:kept/x")).rejects.toThrow("password in the secret of TILEPRESS_LOGIN_KEPT");
    }
    return connect.mock.calls.map(([settings]) => settings);
  }

  test("reaches Oracle's driver", async () => {
    const given = await attempts("oracle://127.0.0.1:9/orclpdb", { code: "ORA-01017" }, (getConnection) => {
      mockDrivers.oracledb = { getConnection };
    });
    expect(given.map(({ user, password }) => `${user} ${password}`)).toEqual(["maps old", "maps old", "maps n@w;/%41"]);
  });

  test("reaches Db2's driver, in place of the URL's", async () => {
    const url = "db2://other:wrong@127.0.0.1:9/sample?PWD=wrong&SECURITY=SSL";
    const given = await attempts(url, { sqlcode: -30082 }, (open) => (mockDrivers.ibm_db = { open }));
    expect(given.at(-1)).toMatch(/;UID=maps;PWD=\{n@w;\/%41\};SECURITY=SSL;$/);
  });
});

test("a connection that is not set is named, and a URL in its place is not repeated", async () => {
  vi.stubEnv("TILEPRESS_DB_CITY", "postgres://127.0.0.1:9/city");
  await expect(openSource("db:cty/x")).rejects.toThrow(/TILEPRESS_DB_CTY is not set.*did you mean "city"/);
  for (const open of [openSource, openMap])
    await expect(open("db:postgres://me:secret@127.0.0.1:9/x")).rejects.toThrow(/^db:…: write db:<connection>/);
});
