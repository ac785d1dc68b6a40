// Lets the caller of a transaction read and write in any order, although a session does only one thing at a time. Calls
// are queued. If a call comes while a cursor is open, the cursor's remaining rows are first read into memory.
import type { RunQuery, Session, Tuple } from "./session.ts";

export interface SessionQueue {
  readonly runQuery: RunQuery;
  /** Runs `work` when the session is free and no cursor is open. */
  exclusive<Result>(work: () => Promise<Result>): Promise<Result>;
}

interface OpenCursor {
  readonly batches: AsyncIterator<Tuple[]>;
  readonly buffered: Tuple[][];
}

export function createSessionQueue(session: Session): SessionQueue {
  let last: Promise<unknown> = Promise.resolve();
  let open: OpenCursor | undefined;

  function queued<Result>(work: () => Promise<Result>): Promise<Result> {
    const done = last.then(work);
    last = done.catch(() => undefined);
    return done;
  }
  async function fetch(cursor: OpenCursor): Promise<void> {
    open = undefined;
    const { done, value } = await cursor.batches.next();
    if (done) return;
    cursor.buffered.push(value);
    open = cursor;
  }
  function exclusive<Result>(work: () => Promise<Result>): Promise<Result> {
    return queued(async () => {
      while (open) await fetch(open);
      return work();
    });
  }
  return {
    exclusive,
    async *runQuery(statement, signal) {
      const cursor: OpenCursor = { batches: session.rows(statement)[Symbol.asyncIterator](), buffered: [] };
      try {
        await exclusive(() => fetch(cursor));
        for (let batch; (batch = cursor.buffered.shift());) {
          signal?.throwIfAborted();
          yield batch;
          await queued(async () => open === cursor && fetch(cursor));
        }
      } finally {
        await queued(async () => {
          if (open !== cursor) return;
          open = undefined;
          await cursor.batches.return?.();
        });
      }
    },
  };
}
