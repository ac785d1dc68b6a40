// Connects to MariaDB and MySQL through the package mysql2.
import type { Socket } from "node:net";
import type mysql from "mysql2";
import { InputError } from "../../../base/errors.ts";
import {
  CONNECT_MS,
  loadDriver,
  LOCK_SECONDS,
  serverIdleSeconds,
  type Connection,
  type Driver,
  type FailureKind,
} from "../driver.ts";
import { BATCH_BYTES, BATCH_ROWS, bytesIn, type Access, type ResultColumn, type Tuple } from "../session.ts";
import { render, sql, type Sql } from "../statement.ts";
import { mysqlDialect } from "./dialect.ts";
import { verifyAgainstAddress } from "./tls.ts";

/** The keys are the server's error numbers. */
const FAILURE_KINDS: Readonly<Record<string, FailureKind>> = {
  1044: "database",
  1045: "login",
  1049: "database",
  1130: "login",
  1205: "conflict",
  1213: "conflict",
  1698: "login",
};

/** The names of column types, by their codes in the protocol. */
const TYPES: Readonly<Record<number, string>> = {
  0: "decimal",
  1: "tinyint",
  2: "smallint",
  3: "int",
  4: "float",
  5: "double",
  7: "timestamp",
  8: "bigint",
  9: "int",
  10: "date",
  11: "time",
  12: "datetime",
  13: "smallint",
  16: "bit",
  245: "json",
  246: "decimal",
  255: "geometry",
};
const ROWS_AHEAD = 100;
const BINARY = 63;
const UNSIGNED = 32;

/** Readers take no locks. Writers lock the rows that they read, so one of two competing writers gets a conflict. */
const ISOLATION: Readonly<Record<Access, string>> = { read: "REPEATABLE READ", write: "SERIALIZABLE" };

export const DRIVER: Driver = { connect, classifyError: ({ errno }) => FAILURE_KINDS[String(errno)] };

function open(url: string): mysql.Connection {
  const client = loadDriver<typeof mysql>("mysql2").createConnection({
    uri: url.replace(/^\w+/, "mysql").replace("@/", "@localhost/"),
    connectTimeout: CONNECT_MS,
    charset: "utf8mb4",
    flags: ["-LOCAL_FILES"],
    rowsAsArray: true,
    supportBigNumbers: true,
    dateStrings: true,
    // The server's limit on prepared statements is shared by all its clients.
    maxPreparedStatements: 32,
  });
  verifyAgainstAddress(client);
  // The event can be ignored, since a broken connection fails its next query.
  return client.on("error", () => undefined);
}

async function connect(url: string): Promise<Connection> {
  const client = open(url);
  const promised = client.promise();
  const version = await prepare(client).catch((error: unknown) => {
    client.destroy();
    throw error;
  });
  const socket = (client as unknown as { stream: Socket }).stream;
  const isMariaDb = version.includes("MariaDB");
  let access: Access = "read";
  let isStreaming = false;

  async function execute<Result>(statement: Sql): Promise<[Result, mysql.FieldPacket[]]> {
    const { text, values } = render(statement);
    return (await promised.execute(text, values as string[])) as [Result, mysql.FieldPacket[]];
  }

  async function cancel(): Promise<void> {
    const other = open(url).promise();
    await other.query(`KILL QUERY ${Number(client.threadId)}`).finally(() => other.end());
  }

  return {
    dialect: mysqlDialect(isMariaDb),
    async begin(wanted) {
      if (wanted !== access) await promised.query(`SET SESSION TRANSACTION ISOLATION LEVEL ${ISOLATION[wanted]}`);
      access = wanted;
      await promised.query(access === "read" ? "START TRANSACTION READ ONLY" : "START TRANSACTION");
    },
    end: async (how) => void (await promised.query(how)),
    async *rows(statement) {
      const { text, values } = render(statement);
      const stream = client.execute(text, values as string[]).stream({ highWaterMark: ROWS_AHEAD });
      const fail = (error: Error): void => void stream.destroy(error);
      const rows = stream[Symbol.asyncIterator]();
      client.on("error", fail);
      isStreaming = true;
      try {
        while (isStreaming) {
          const batch: Tuple[] = [];
          for (let bytes = 0; batch.length < BATCH_ROWS && bytes < BATCH_BYTES;) {
            const { done, value } = await rows.next();
            isStreaming = !done;
            if (done) break;
            batch.push(value);
            bytes += bytesIn(value);
          }
          yield batch;
        }
      } finally {
        // The server always sends a whole result. A reader can drop the connection instead, but a writer must read the
        // rest.
        if (access === "write") while (isStreaming) isStreaming = !(await rows.next()).done;
        client.off("error", fail);
      }
    },
    get mustClose() {
      return isStreaming;
    },
    columns: async (from) => (await execute(sql`SELECT * FROM ${from} LIMIT 0`))[1].map(columnOf),
    change: async (statement) => (await execute<mysql.ResultSetHeader>(statement))[0].affectedRows,
    async insert(statement, key) {
      if (isMariaDb) return (await execute<Tuple[]>(sql`${statement} RETURNING ${key}`))[0][0][0];
      const [{ insertId }] = await execute<mysql.ResultSetHeader>(statement);
      if (!insertId) throw new InputError("a new feature needs an id, since the key is not AUTO_INCREMENT");
      return insertId;
    },
    cancel,
    async close() {
      if (!isStreaming) return promised.end();
      client.destroy();
      socket.destroy();
    },
    keepProcessAlive: (isKeptAlive) => void (isKeptAlive ? socket.ref() : socket.unref()),
  };
}

/** Sets up the session, and resolves to the server's version. Strict mode refuses values that would be truncated. */
async function prepare(client: mysql.Connection): Promise<string> {
  const promised = client.promise();
  const idleSeconds = serverIdleSeconds();
  await promised.query(
    `SET time_zone = '+00:00', innodb_lock_wait_timeout = ${LOCK_SECONDS}, net_write_timeout = 900,
      sql_mode = CONCAT_WS(',', NULLIF(@@sql_mode, ''), 'STRICT_ALL_TABLES')
      ${idleSeconds ? `, wait_timeout = ${idleSeconds}` : ""}`,
  );
  const [rows] = await promised.query("SELECT VERSION()");
  return String((rows as unknown as Tuple[])[0][0]);
}

function columnOf(field: mysql.FieldPacket): ResultColumn {
  const { name, columnType = -1, characterSet, columnLength = 0, decimals, flags } = field;
  const { extendedFormat, extendedTypeName } = field as { extendedFormat?: string; extendedTypeName?: string };
  const plain = TYPES[columnType] ?? (characterSet === BINARY ? "blob" : "text");
  if (plain === "geometry") return { name, type: extendedTypeName ?? plain };
  if (plain === "text") return { name, type: extendedFormat === "json" ? "json" : plain, size: columnLength / 4 };
  const isUnsigned = plain.endsWith("int") && (Number(flags) & UNSIGNED) !== 0;
  return { name, type: isUnsigned ? `${plain} unsigned` : plain, size: columnLength, scale: decimals };
}
