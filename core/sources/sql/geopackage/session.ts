// Runs one transaction on a GeoPackage, in a SQLite connection of its own.
import { setImmediate } from "node:timers/promises";
import type { Database, PreparedStatement } from "@sqlite.org/sqlite-wasm";
import { InputError, messageOf } from "../../../base/errors.ts";
import { BATCH_BYTES, BATCH_ROWS, collectRows, type Access, type Session, type Tuple } from "../session.ts";
import { render, sql, type Sql } from "../statement.ts";
import { envelopeOfBlob } from "./blob.ts";
import { GEOPACKAGE } from "./dialect.ts";
import type { Pages } from "./pages.ts";
import type { Sqlite } from "./sqlite.ts";

/** SQLite runs synchronously and a view may never end, so a progress handler stops a call that takes this long. */
const STALL_SECONDS = 300;
const STEPS_BETWEEN_CHECKS = 100_000;

export interface SessionOptions {
  readonly access: Access;
  readonly signal: AbortSignal | undefined;
  /** Throws if the file has changed, so that what was read cannot be trusted. */
  verify(): void;
  /** Called once, after SQLite has closed the file. */
  finish(isCommitted: boolean): Promise<void>;
}

/** The connection has no journal, since a rollback simply discards the pages that were written. */
export function createSqliteSession(
  sqlite: Sqlite,
  pages: Pages,
  { access, signal, verify, finish }: SessionOptions,
): Session {
  const database = sqlite.open(pages);
  let deadline = Infinity;

  function attempt<Result>(work: () => Result): Result {
    signal?.throwIfAborted();
    if (!database.isOpen()) throw new InputError("the transaction has ended");
    deadline = Date.now() + STALL_SECONDS * 1000;
    try {
      return work();
    } catch (error) {
      throw explained(error);
    } finally {
      verify();
    }
  }

  function prepare(statement: Sql): PreparedStatement {
    const { text, values } = render(statement);
    const prepared = database.prepare(text);
    values.forEach((value, at) => {
      // SQLite's JavaScript wrapper would bind any whole number as a 64-bit integer, even 1e30.
      const isDouble = typeof value === "number" && !Number.isSafeInteger(value);
      if (isDouble) sqlite.capi.sqlite3_bind_double(prepared, at + 1, value);
      else prepared.bind(at + 1, value as never);
    });
    return prepared;
  }

  async function* rows(statement: Sql): AsyncGenerator<Tuple[]> {
    const prepared = attempt(() => prepare(statement));
    try {
      for (;;) {
        const { batch, isLast } = attempt(() => fetch(sqlite, prepared));
        yield batch;
        if (isLast) return;
        // Yields to the event loop, so that the timer behind an abort signal can fire.
        await setImmediate();
      }
    } finally {
      if (database.isOpen()) prepared.finalize();
    }
  }

  try {
    sqlite.capi.sqlite3_progress_handler(database, STEPS_BETWEEN_CHECKS, () => Number(Date.now() > deadline), 0);
    addFunctions(database);
    attempt(() =>
      database.exec(`PRAGMA trusted_schema = OFF; PRAGMA journal_mode = OFF; PRAGMA temp_store = FILE;
        PRAGMA foreign_keys = ON; PRAGMA recursive_triggers = OFF; PRAGMA query_only = ${access === "read"}; BEGIN`),
    );
  } catch (error) {
    database.close();
    throw error;
  }
  return {
    dialect: GEOPACKAGE,
    rows,
    async columns(from) {
      const prepared = attempt(() => prepare(sql`SELECT * FROM ${from}`));
      const { exports, cstrToJs } = sqlite.wasm;
      const typeOf = (at: number): string => cstrToJs(exports.sqlite3_column_decltype(prepared.pointer, at)) ?? "";
      const columns = prepared.getColumnNames().map((name, at) => ({ name, type: typeOf(at) }));
      prepared.finalize();
      return columns;
    },
    change: (statement) => collectRows(rows(statement)).then(() => database.changes()),
    insert: async (statement, key) => (await collectRows(rows(sql`${statement} RETURNING ${key}`)))[0][0],
    async end(how) {
      if (!database.isOpen()) return;
      let isCommitted = false;
      try {
        if (how === "COMMIT") attempt(() => database.exec(how));
        isCommitted = how === "COMMIT";
      } finally {
        database.close();
        await finish(isCommitted);
      }
    },
  };
}

/** Adds the SQL functions that the triggers of a GeoPackage's R-tree call (annex F.3 of the standard). */
function addFunctions(database: Database): void {
  const traits = { arity: 1, deterministic: true, innocuous: true };
  const envelope = (blob: unknown): number[] | undefined =>
    blob instanceof Uint8Array ? envelopeOfBlob(blob) : undefined;
  ["ST_MinX", "ST_MinY", "ST_MaxX", "ST_MaxY"].forEach((name, side) =>
    database.createFunction(name, (_, blob) => envelope(blob)?.[side] ?? null, traits),
  );
  database.createFunction("ST_IsEmpty", (_, blob) => (blob === null ? null : Number(!envelope(blob))), traits);
}

type Native = (statement: number, column?: number) => number;

/** Reads a batch through SQLite's C functions, since the checks in its JavaScript wrapper are slow. */
function fetch({ capi, wasm }: Sqlite, prepared: PreparedStatement): { batch: Tuple[]; isLast: boolean } {
  const native = wasm.exports as Record<string, Native>;
  const statement = prepared.pointer as number;
  const width = native.sqlite3_column_count(statement);
  let size = 0;

  function valueAt(column: number): unknown {
    const type = native.sqlite3_column_type(statement, column);
    if (type === capi.SQLITE_NULL) return null;
    if (type === capi.SQLITE_INTEGER || type === capi.SQLITE_FLOAT) {
      const number = native.sqlite3_column_double(statement, column);
      const isExact = type === capi.SQLITE_FLOAT || Number.isSafeInteger(number);
      return isExact ? number : native.sqlite3_column_int64(statement, column);
    }
    const start = native.sqlite3_column_blob(statement, column);
    const length = native.sqlite3_column_bytes(statement, column);
    const heap = wasm.heap8u();
    size += length;
    if (type === capi.SQLITE_BLOB) return heap.slice(start, start + length);
    return Buffer.from(heap.buffer, start, length).toString();
  }

  const batch: Tuple[] = [];
  while (batch.length < BATCH_ROWS && size < BATCH_BYTES) {
    const code = native.sqlite3_step(statement);
    if (code === capi.SQLITE_DONE) return { batch, isLast: true };
    if (code !== capi.SQLITE_ROW) throw new Error(capi.sqlite3_errmsg(native.sqlite3_db_handle(statement)));
    const row: unknown[] = [];
    for (let column = 0; column < width; column++) row.push(valueAt(column));
    batch.push(row);
  }
  return { batch, isLast: false };
}

function explained(error: unknown): InputError {
  const message = messageOf(error).replace(/^SQLITE_\w+: (sqlite3 result code \d+: )?/, "");
  if (/not a database|no such table: gpkg_/.test(message)) return new InputError("is not a GeoPackage of features");
  if (/malformed|corrupt/.test(message)) return new InputError("is damaged or truncated");
  if (message === "interrupted") return new InputError(`gave no rows for ${STALL_SECONDS} s`, { fault: "limit" });
  return new InputError(`SQLite says: ${message}`);
}
