import { setTimeout } from "node:timers/promises";
import { InputError } from "../../base/errors.ts";
import type { Connection } from "./driver.ts";
import type { Session, Tuple } from "./session.ts";

/** How long a caller that has given up waits for the server to hear of it. A function is frozen once it answers. */
const CANCEL_MS = 2000;

export interface PooledSessionOptions {
  readonly signal: AbortSignal | undefined;
  explain(error: unknown): unknown;
  /** Called once. */
  release(isReusable: boolean): void;
}

export interface PooledSession extends Session {
  /** Ends it at once, and makes what is running or follows fail with `reason`. */
  abort(reason: unknown): Promise<void>;
}

/** A connection in a transaction, lent until that ends or the signal fires. */
export function createPooledSession(
  connection: Connection,
  { signal, explain, release }: PooledSessionOptions,
): PooledSession {
  let ending: { readonly reason: unknown; readonly done: Promise<void> } | undefined;
  let interrupt: ((reason: unknown) => void) | undefined;
  const onAbort = (): void => void abort(signal?.reason);

  function finish(reason: unknown, cleanUp: () => Promise<boolean>): Promise<void> {
    signal?.removeEventListener("abort", onAbort);
    ending ??= { reason, done: cleanUp().then(release) };
    return ending.done;
  }

  function abort(reason: unknown): Promise<void> {
    return finish(reason, async () => {
      if (!interrupt) return false;
      interrupt(reason);
      await Promise.race([
        connection.cancel().catch(() => undefined),
        setTimeout(CANCEL_MS, undefined, { ref: false }),
      ]);
      return false;
    });
  }

  /** The socket keeps the process alive only during a call, so that a cursor that was abandoned does not. */
  async function call<Result>(work: () => Promise<Result>): Promise<Result> {
    if (ending) throw ending.reason;
    connection.keepProcessAlive?.(true);
    try {
      return await new Promise<Result>((resolve, reject) => {
        interrupt = reject;
        work().then(resolve, (error: unknown) => reject(explain(error)));
      });
    } finally {
      interrupt = undefined;
      if (!ending) connection.keepProcessAlive?.(false);
    }
  }

  async function* rows(batches: AsyncIterator<Tuple[]>): AsyncGenerator<Tuple[]> {
    try {
      for (let next; !(next = await call(() => batches.next())).done;) yield next.value;
    } finally {
      if (!ending) await call(async () => batches.return?.());
    }
  }

  connection.keepProcessAlive?.(false);
  if (signal?.aborted) onAbort();
  else signal?.addEventListener("abort", onAbort);
  return {
    dialect: connection.dialect,
    rows: (statement) => rows(connection.rows(statement)[Symbol.asyncIterator]()),
    columns: (from) => call(() => connection.columns(from)),
    change: (statement) => call(() => connection.change(statement)),
    insert: (statement, key) => call(() => connection.insert(statement, key)),
    abort,
    async end(how) {
      let isReusable = false;
      try {
        if (!connection.mustClose) await call(() => connection.end(how)).then(() => (isReusable = true));
      } catch (error) {
        if (how === "COMMIT") throw error;
      } finally {
        await finish(new InputError("the transaction has ended"), async () => isReusable);
      }
    },
  };
}
