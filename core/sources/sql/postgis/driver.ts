// Connects to PostgreSQL through the package pg, and reads results through server-side cursors.
import { connect as connectSocket, type Socket } from "node:net";
import type pg from "pg";
import {
  CONNECT_MS,
  loadDriver,
  LOCK_SECONDS,
  serverIdleSeconds,
  type Connection,
  type Driver,
  type FailureKind,
} from "../driver.ts";
import { BATCH_BYTES, BATCH_ROWS, bytesIn } from "../session.ts";
import { raw, render, sql, type Sql } from "../statement.ts";
import { POSTGIS } from "./dialect.ts";

/** The size of the first batch. Later batches are sized by how large the rows turn out to be. */
const FIRST_ROWS = 500;
const BYTEA = 17;
const CANCEL_REQUEST = 80_877_102;

/** The keys are SQLSTATE codes. */
const FAILURE_KINDS: Readonly<Record<string, FailureKind>> = {
  "28000": "login",
  "28P01": "login",
  "3D000": "database",
  "40001": "conflict",
  "40P01": "conflict",
  "55P03": "conflict",
};

// The settings are local to the transaction, so that they work through PgBouncer. JIT is off, since compiling takes
// longer than a tile's query.
const BEGIN = {
  read: "BEGIN READ ONLY; SET LOCAL cursor_tuple_fraction = 1; SET LOCAL jit = off",
  write: `BEGIN ISOLATION LEVEL REPEATABLE READ; SET LOCAL lock_timeout = '${LOCK_SECONDS}s'`,
};

/** The fields of a pg client that its type declarations leave out. */
interface Backend {
  readonly processID: number;
  readonly secretKey: number;
}

export const DRIVER: Driver = { connect, classifyError };

/** A server that demands TLS, as RDS does, refuses a plain connection with the code of a wrong login. */
function classifyError({ code, message }: Readonly<Record<string, unknown>>): FailureKind | undefined {
  const isUnencrypted = code === "28000" && /(no encryption|SSL off)$/.test(String(message));
  return isUnencrypted ? "unencrypted" : FAILURE_KINDS[String(code)];
}

async function connect(url: string): Promise<Connection> {
  const { Client, types } = loadDriver<typeof pg>("pg");
  const client = new Client({
    connectionString: url.replace(/^\w+/, "postgres"),
    connectionTimeoutMillis: CONNECT_MS,
    fallback_application_name: "tilepress",
    keepAlive: true,
    // Values stay text until their column's type is applied, since pg would round them and shift times.
    types: { getTypeParser: (oid: number) => (oid === BYTEA ? types.getTypeParser(BYTEA) : String) },
  });
  // The event can be ignored, since a broken connection fails its next query.
  client.on("error", () => undefined);
  await client.connect();
  const socket = client.connection.stream as Socket;
  let isWriting = false;
  let runQuery = 0;

  /** Uses the extended protocol, which accepts only one statement, whatever the text of a SQL view contains. */
  function run(statement: Sql): Promise<pg.QueryArrayResult<unknown[]>> {
    const query = {
      ...render(statement, (position) => `$${position}`),
      rowMode: "array",
      queryMode: "extended",
    } as const;
    return client.query(query);
  }

  const idleSeconds = serverIdleSeconds();
  if (idleSeconds) {
    await run(
      sql`SELECT set_config(name, '${raw(idleSeconds)}s', false) FROM pg_settings WHERE name = 'idle_session_timeout'`,
    );
  }
  return {
    dialect: POSTGIS,
    async begin(access) {
      isWriting = access === "write";
      await client.query(BEGIN[access]);
    },
    async end(how) {
      const { command } = await client.query(how);
      if (command !== how) throw new Error("a statement of the transaction failed, so nothing was written");
    },
    async *rows(statement) {
      const cursor = raw(`tilepress_${++runQuery}`);
      await run(sql`DECLARE ${cursor} NO SCROLL CURSOR FOR ${statement}`);
      try {
        for (let wanted = FIRST_ROWS; wanted > 0;) {
          const { rows } = await run(sql`FETCH ${raw(wanted)} FROM ${cursor}`);
          const bytes = rows.reduce((sum, row) => sum + bytesIn(row), 1);
          wanted = rows.length < wanted ? 0 : Math.min(BATCH_ROWS, Math.ceil((wanted * BATCH_BYTES) / bytes));
          yield rows;
        }
      } finally {
        // A read-only transaction is about to end anyway, and a failed transaction refuses every statement.
        if (isWriting) await run(sql`CLOSE ${cursor}`).catch(() => undefined);
      }
    },
    async columns(from) {
      const { fields } = await run(sql`SELECT * FROM ${from} LIMIT 0`);
      return fields.map(({ name, dataTypeID, dataTypeModifier }) => ({
        name,
        type: String(dataTypeID),
        size: dataTypeModifier,
      }));
    },
    change: async (statement) => (await run(statement)).rowCount ?? 0,
    insert: async (statement, key) => (await run(sql`${statement} RETURNING ${key}`)).rows[0][0],
    cancel: () => requestCancel(client as pg.Client & Backend),
    close: () => client.end(),
    keepProcessAlive: (isKeptAlive) => void (isKeptAlive ? socket.ref() : socket.unref()),
  };
}

/** Sends the protocol's CancelRequest, which needs no login and no free connection, and which poolers pass on. */
function requestCancel({ host, port, processID, secretKey }: pg.Client & Backend): Promise<void> {
  const request = Buffer.alloc(16);
  [request.length, CANCEL_REQUEST, processID, secretKey].forEach((word, at) => request.writeInt32BE(word, at * 4));
  const socket = host.startsWith("/") ? connectSocket(`${host}/.s.PGSQL.${port}`) : connectSocket(port, host);
  socket.setTimeout(CONNECT_MS, () => socket.destroy());
  return new Promise((resolve, reject) =>
    socket
      .on("error", reject)
      .on("close", () => resolve())
      .resume()
      .write(request),
  );
}
