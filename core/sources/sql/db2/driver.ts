// Connects to Db2 through the package ibm_db.
import { CONNECT_MS, loadDriver, LOCK_SECONDS, type Connection, type Driver, type FailureKind } from "../driver.ts";
import { BATCH_ROWS, collectRows, type Tuple } from "../session.ts";
import { render, sql, type Sql } from "../statement.ts";
import { DB2 } from "./dialect.ts";

// These are the parts of ibm_db that we use. Its own types come with a download of IBM's client, which a checkout
// should not need.

interface Module {
  open(settings: string, options: { connectTimeout: number }): Promise<Client>;
}

interface Client {
  queryResult(text: string, values: unknown[]): Promise<[Result, unknown]>;
  prepare(text: string): Promise<{ executeNonQuery(values: unknown[]): Promise<number>; closeSync(): void }>;
  setIsolationLevel(level: number): void;
  beginTransaction(): Promise<unknown>;
  commitTransaction(): Promise<unknown>;
  rollbackTransaction(): Promise<unknown>;
  close(): Promise<unknown>;
}

interface Result {
  fetchN(count: number, options: { fetchMode: number }): Promise<Tuple[]>;
  getColumnMetadataSync(): {
    SQL_DESC_NAME: string;
    SQL_DESC_TYPE_NAME: string;
    SQL_DESC_PRECISION: number;
    SQL_DESC_SCALE: number;
  }[];
  closeSync(): void;
}

const AS_ARRAYS = { fetchMode: 3 };
/** ODBC's codes for read committed and serializable. */
const ISOLATION = { read: 2, write: 8 };

/** The keys are SQLCODEs. */
const FAILURE_KINDS: Readonly<Record<string, FailureKind>> = {
  "-30081": "network",
  "-1336": "network",
  "-30082": "login",
  "-30061": "database",
  "-1013": "database",
  "-911": "conflict",
};

export const DRIVER: Driver = { connect, classifyError: ({ sqlcode }) => FAILURE_KINDS[String(sqlcode)] };

/** `db2://user:password@host:50000/database?settings`, where the settings are keywords of Db2's CLI. */
function settingsOf(url: string): string {
  const { username, password, hostname, port, pathname, searchParams } = new URL(url);
  const [UID, PWD, DATABASE] = [username, password, pathname.slice(1)].map(decodeURIComponent);
  const settings = { DATABASE, HOSTNAME: hostname, PORT: port || "50000", PROTOCOL: "TCPIP", UID, PWD };
  return [...Object.entries(settings), ...searchParams]
    .map(([name, value]) => `${name}=${/[;{}]/.test(value) ? `{${value.replaceAll("}", "}}")}}` : value};`)
    .join("");
}

async function connect(url: string): Promise<Connection> {
  const client = await loadDriver<Module>("ibm_db").open(settingsOf(url), { connectTimeout: CONNECT_MS / 1000 });

  async function open(statement: Sql): Promise<Result> {
    const { text, values } = render(statement);
    return (await client.queryResult(text, values))[0];
  }
  async function* rows(statement: Sql): AsyncGenerator<Tuple[]> {
    const cursor = await open(statement);
    try {
      for (let batch; (batch = await cursor.fetchN(BATCH_ROWS, AS_ARRAYS)).length > 0;) yield batch;
    } finally {
      cursor.closeSync();
    }
  }
  async function change(statement: Sql): Promise<number> {
    const { text, values } = render(statement);
    const prepared = await client.prepare(text);
    return prepared.executeNonQuery(values).finally(() => prepared.closeSync());
  }

  await change([`SET CURRENT LOCK TIMEOUT ${LOCK_SECONDS}`]);
  return {
    dialect: DB2,
    async begin(access) {
      client.setIsolationLevel(ISOLATION[access]);
      await client.beginTransaction();
    },
    end: async (how) => void (await (how === "COMMIT" ? client.commitTransaction() : client.rollbackTransaction())),
    rows,
    async columns(from) {
      const result = await open(sql`SELECT * FROM ${from} WHERE 1 = 0`);
      const columns = result.getColumnMetadataSync();
      result.closeSync();
      return columns.map((column) => ({
        name: column.SQL_DESC_NAME,
        type: column.SQL_DESC_TYPE_NAME,
        size: column.SQL_DESC_PRECISION,
        scale: column.SQL_DESC_SCALE,
      }));
    },
    change,
    insert: async (statement, key) => (await collectRows(rows(sql`SELECT ${key} FROM NEW TABLE (${statement})`)))[0][0],
    // ibm_db cannot cancel a statement. The statement ends when its connection is closed.
    cancel: async () => undefined,
    close: async () => void (await client.close()),
  };
}
