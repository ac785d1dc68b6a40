import type { Dialect } from "./dialect.ts";
import type { Sql } from "./statement.ts";

/** A row as the driver gives it. */
export type Tuple = readonly unknown[];
export type Access = "read" | "write";

/** A column of a result, in the database's own terms. */
export interface ResultColumn {
  readonly name: string;
  readonly type: string;
  /** Digits of a number, or characters of text. */
  readonly size?: number | undefined;
  readonly scale?: number | undefined;
}

/** One transaction. Calls come one at a time, and a cursor is finished or closed before the next. */
export interface Session {
  readonly dialect: Dialect;
  /** A cursor: only one batch is in memory. */
  rows(statement: Sql): AsyncIterable<Tuple[]>;
  /** The columns that `SELECT *` gives of a table or a subquery. */
  columns(from: Sql): Promise<ResultColumn[]>;
  /** Resolves to how many rows the statement matched. */
  change(statement: Sql): Promise<number>;
  /** Runs an `INSERT` of one row, and resolves to the value that the database gave its `key` column. */
  insert(statement: Sql, key: Sql): Promise<unknown>;
  end(how: "COMMIT" | "ROLLBACK"): Promise<void>;
}

/** A server or a file. The errors of its sessions are fit to show, and a rollback never fails. */
export interface Database {
  begin(access: Access, signal?: AbortSignal): Promise<Session>;
  close(): Promise<void>;
}

/** Runs a query, in whatever transaction suits. */
export type RunQuery = (statement: Sql, signal?: AbortSignal) => AsyncIterable<Tuple[]>;

/** A batch ends at about the first of these that it reaches. */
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

/** For look-ups in a catalogue, where drivers differ in what they give as numbers. */
export async function queryText(session: Session, statement: Sql): Promise<string[][]> {
  const rows = await collectRows(session.rows(statement));
  return rows.map((row) => row.map((value) => String(value ?? "")));
}

/** Each query in a read-only transaction of its own. */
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
