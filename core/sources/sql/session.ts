// The interfaces through which the SQL source talks to any database, whether it is a server or a GeoPackage file.
// oxlint-disable-next-line import/no-cycle -- A session has a dialect, and a dialect runs its queries in a session.
import type { Dialect } from "./dialect.ts";
import type { Sql } from "./statement.ts";

/** A row as the driver returns it. */
export type Tuple = readonly unknown[];
export type Access = "read" | "write";

/** A column of a result, in the database's own terms. */
export interface ResultColumn {
  readonly name: string;
  readonly type: string;
  /** The precision of a number, or the length of a text. */
  readonly size?: number | undefined;
  readonly scale?: number | undefined;
}

/** One transaction. Calls must come one at a time, and a cursor must be finished or closed before the next call. */
export interface Session {
  readonly dialect: Dialect;
  /** Runs a query through a cursor, so that only one batch of rows is in memory. */
  rows(statement: Sql): AsyncIterable<Tuple[]>;
  /** Resolves to the columns of `SELECT *` on a table or a subquery. */
  columns(from: Sql): Promise<ResultColumn[]>;
  /** Resolves to how many rows the statement matched. */
  change(statement: Sql): Promise<number>;
  /** Runs an `INSERT` of one row, and resolves to the value that the database gave its `key` column. */
  insert(statement: Sql, key: Sql): Promise<unknown>;
  end(how: "COMMIT" | "ROLLBACK"): Promise<void>;
}

/** A server or a file. The errors of its sessions are safe to show to users, and a rollback never fails. */
export interface Database {
  begin(access: Access, signal?: AbortSignal): Promise<Session>;
  close(): Promise<void>;
}

/** Runs a query and yields its rows in batches, either in an open transaction or in a transaction of its own. */
export type RunQuery = (statement: Sql, signal?: AbortSignal) => AsyncIterable<Tuple[]>;

/** A batch ends when it reaches about this many rows or this many bytes. */
export const BATCH_ROWS: number = 2000;
export const BATCH_BYTES: number = 8 << 20;

export function bytesIn(row: Tuple): number {
  return row.reduce<number>((sum, value) => sum + ((value as { length?: number } | null)?.length ?? 8), 0);
}

export async function collectRows(batches: AsyncIterable<Tuple[]>): Promise<Tuple[]> {
  const rows: Tuple[] = [];
  for await (const batch of batches) rows.push(...batch);
  return rows;
}

/**
 * Resolves to all rows as text, with "" for null. Use it on the catalogue, where drivers differ in the types they
 * return.
 */
export async function queryText(session: Session, statement: Sql): Promise<string[][]> {
  const rows = await collectRows(session.rows(statement));
  return rows.map((row) => row.map((value) => String(value ?? "")));
}

/** Returns a `RunQuery` that runs each query in a read-only transaction of its own. */
export function queriesOn(database: Database): RunQuery {
  return async function* (statement, signal) {
    const session = await database.begin("read", signal);
    try {
      yield* session.rows(statement);
    } finally {
      await session.end("ROLLBACK");
    }
  };
}
