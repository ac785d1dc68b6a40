import type { Context } from "aws-lambda";

/** This leaves time for a write to time out, and for the unfinished work to be queued again. */
const RESERVE_MS = 45_000;

export type LambdaContext = Pick<Context, "getRemainingTimeInMillis">;

/** Returns a signal that aborts shortly before Lambda's time-out, when unfinished work must be queued again. */
export function deadlineOf(lambda: LambdaContext): AbortSignal {
  const remaining = lambda.getRemainingTimeInMillis();
  return AbortSignal.timeout(Math.max(0, Math.ceil(remaining - Math.min(RESERVE_MS, remaining / 4))));
}
