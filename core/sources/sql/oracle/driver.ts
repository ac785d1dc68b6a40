// Connects to Oracle through the package oracledb.
import type oracledb from "oracledb";
import { InputError } from "../../../base/errors.ts";
import { CONNECT_MS, loadDriver, type Connection, type Driver, type FailureKind } from "../driver.ts";
import { BATCH_ROWS, type Tuple } from "../session.ts";
import { parameter, render, sql, type Sql } from "../statement.ts";
import { ORACLE } from "./dialect.ts";

const FAILURE_KINDS: Readonly<Record<string, FailureKind>> = {
  "ORA-01017": "login",
  "ORA-28000": "login",
  "ORA-12514": "database",
  "NJS-518": "database",
  "NJS-500": "network",
  "NJS-501": "network",
  "NJS-521": "network",
  "NJS-503": "network",
  "NJS-510": "network",
  "ORA-00060": "conflict",
  "ORA-08177": "conflict",
};

export const DRIVER: Driver = { connect, classifyError: ({ code }) => FAILURE_KINDS[String(code)] };

/** `oracle://user:password@host:1521/service?settings`, where the settings are those of Easy Connect. */
async function connect(url: string): Promise<Connection> {
  const oracle = loadDriver<typeof oracledb>("oracledb");
  const { username, password, host, pathname, searchParams } = new URL(url);
  const protocol = searchParams.get("protocol") ?? "tcp";
  searchParams.delete("protocol");
  const settings = [...searchParams].map(([name, value]) => `${name}=${value}`).join("&");
  const client = await oracle.getConnection({
    user: decodeURIComponent(username),
    password: decodeURIComponent(password),
    connectString: `${protocol}://${host}${pathname}${settings && `?${settings}`}`,
    transportConnectTimeout: CONNECT_MS / 1000,
  });

  /** Fetches large objects whole, and integers as text, which keeps all their digits. */
  function fetchTypeHandler({ dbType, scale }: oracledb.Metadata<unknown>): oracledb.FetchTypeResponse | undefined {
    if (dbType === oracle.DB_TYPE_BLOB) return { type: oracle.BUFFER };
    const isText = dbType === oracle.DB_TYPE_CLOB || dbType === oracle.DB_TYPE_NCLOB;
    return isText || (dbType === oracle.DB_TYPE_NUMBER && scale === 0) ? { type: oracle.STRING } : undefined;
  }

  function execute(statement: Sql, resultSet: boolean = false): Promise<oracledb.Result<Tuple>> {
    const { text, values } = render(statement, (position) => `:${position}`);
    const options = { outFormat: oracle.OUT_FORMAT_ARRAY, dbObjectAsPojo: true, autoCommit: false, fetchTypeHandler };
    return client.execute(text, values as oracledb.BindParameters, {
      ...options,
      resultSet,
      fetchArraySize: BATCH_ROWS,
    });
  }

  return {
    dialect: ORACLE,
    async begin(access) {
      await execute(
        access === "read" ? sql`SET TRANSACTION READ ONLY` : sql`SET TRANSACTION ISOLATION LEVEL SERIALIZABLE`,
      );
    },
    end: (how) => (how === "COMMIT" ? client.commit() : client.rollback()),
    async *rows(statement) {
      const cursor = (await execute(statement, true)).resultSet as oracledb.ResultSet<Tuple>;
      try {
        for (let rows; (rows = await cursor.getRows(BATCH_ROWS)).length > 0;) yield rows;
      } finally {
        await cursor.close();
      }
    },
    async columns(from) {
      const { metaData = [] } = await execute(sql`SELECT * FROM ${from} WHERE 1 = 0`);
      return metaData.map(({ name, dbTypeName = "", precision, scale }) => ({
        name,
        type: dbTypeName,
        size: precision,
        scale,
      }));
    },
    change: async (statement) => (await execute(statement)).rowsAffected ?? 0,
    async insert(statement, key) {
      const result = parameter({ dir: oracle.BIND_OUT, type: oracle.STRING });
      const { outBinds } = await execute(sql`${statement} RETURNING ${key} INTO ${result}`);
      const [[assigned] = []] = outBinds as unknown as string[][];
      if (assigned === undefined) throw new InputError("the database stored no row for a new feature");
      return assigned;
    },
    cancel: () => client.break(),
    close: () => client.close(),
  };
}
