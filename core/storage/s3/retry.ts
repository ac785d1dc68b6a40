// Retries S3 requests that fail for a transient reason, with exponential backoff and jitter.

import { setTimeout as sleep } from "node:timers/promises";

const ATTEMPTS = 8;
const FIRST_PAUSE_MS = 25;
const TRANSIENT_STATUSES = new Set([408, 409, 429, 500, 502, 503, 504]);
/** S3 sends the first three of these inside a 200 response when a multipart completion or a deletion fails late. */
const TRANSIENT_NAMES = new Set(["InternalError", "SlowDown", "ServiceUnavailable", "RequestTimeout", "TimeoutError"]);
const TRANSIENT_CODES = new Set([
  "ECONNRESET",
  "EPIPE",
  "ETIMEDOUT",
  "EAI_AGAIN",
  "EHOSTUNREACH",
  "ENETUNREACH",
  "ERR_STREAM_PREMATURE_CLOSE",
]);

interface Failure {
  readonly name?: string;
  readonly code?: string;
  readonly $metadata?: { readonly httpStatusCode?: number; readonly clockSkewCorrected?: boolean };
}

export function statusOf(error: unknown): number | undefined {
  return (error as Failure | undefined)?.$metadata?.httpStatusCode;
}

export function nameOf(error: unknown): string {
  return (error as Failure | undefined)?.name ?? "";
}

/** Repeats a request until it succeeds or fails permanently. The pauses add up to about 3 s. */
export async function withRetries<T>(request: () => Promise<T>, signal?: AbortSignal): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    signal?.throwIfAborted();
    try {
      return await request();
    } catch (error) {
      signal?.throwIfAborted();
      if (attempt === ATTEMPTS || !isTransient(error as Failure)) throw error;
    }
    const pause = FIRST_PAUSE_MS * 2 ** (attempt - 1) * (0.5 + Math.random());
    await sleep(pause, undefined, { signal }).catch(() => undefined);
  }
}

function isTransient({ name = "", code = "", $metadata }: Failure): boolean {
  if (TRANSIENT_NAMES.has(name) || TRANSIENT_CODES.has(code) || $metadata?.clockSkewCorrected) return true;
  return TRANSIENT_STATUSES.has($metadata?.httpStatusCode ?? 0);
}
