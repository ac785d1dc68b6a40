// Wraps a pooled connection as the session of one transaction. The session makes the driver's errors safe to show,
// cancels the running statement when it is aborted, and releases the connection when the transaction ends.
import { setTimeout } from "node:timers/promises";
import { InputError } from "../../base/errors.ts";
import type { Connection } from "./driver.ts";
import type { Session, Tuple } from "./session.ts";

/** How long an aborted session waits for its statement to be cancelled. Lambda freezes a function once it answers. */
const CANCEL_MS = 2000;

export interface PooledSessionOptions {
  readonly signal: AbortSignal | undefined;
  explain(error: unknown): unknown;
  /** Returns the connection to the pool. It is called exactly once. */
  release(isReusable: boolean): void;
}

export interface PooledSession extends Session {
  /** Ends the session at once. The running call and all later calls fail with `reason`. */
  abort(reason: unknown): Promise<void>;
}

/** The connection must have begun its transaction. */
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

  /** The socket keeps the process alive only during a call, so that an abandoned cursor does not keep it alive. */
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
