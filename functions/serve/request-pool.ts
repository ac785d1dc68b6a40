// Runs HTTP requests on the worker pool, and turns the pool's refusals into HTTP statuses.

import type { Worker } from "node:worker_threads";
import { timeoutError } from "../http/deadline.ts";
import { HttpError, RETRY_SOON } from "../http/failure.ts";
import type { HttpRequest, HttpResponse } from "../http/messages.ts";
import { PoolError, WorkerPool } from "../threads/worker-pool.ts";

export interface RequestPoolSettings {
  readonly spawn: () => Worker;
  readonly threads: number;
  readonly tasksPerThread: number;
  readonly maxWaiting: number;
  /** How long a request may wait for a thread, and then how long the thread has to respond. */
  readonly timeoutMs: number;
  /** A thread stops a request at the time-out by itself. If it is this much later, it is assumed to hang. */
  readonly graceMs: number;
}

export interface RequestPool {
  respond(request: HttpRequest, signal: AbortSignal): Promise<HttpResponse>;
  close(): Promise<void>;
}

export function startRequestPool({ timeoutMs, graceMs, ...settings }: RequestPoolSettings): RequestPool {
  const limits = { maxWaitMs: timeoutMs, maxRunMs: timeoutMs + graceMs };
  const pool = new WorkerPool<HttpRequest, HttpResponse>({ ...settings, ...limits, retryLostTasks: true });

  function rethrowAsHttp(error: unknown): never {
    if (!(error instanceof PoolError)) throw error;
    if (error.reason === "hung") throw timeoutError(timeoutMs);
    const message = error.reason === "busy" ? "the service is too busy: try again shortly" : "the service is stopping";
    throw new HttpError(503, message, RETRY_SOON);
  }

  return {
    respond: (request, signal) => pool.run(request, { signal, affinityKey: tileKeyOf(request) }).catch(rethrowAsHttp),
    close: () => pool.close(),
  };
}

/** Requests for the same tile have the same key, so they go to one thread and the tile is drawn once. */
function tileKeyOf({ path, query }: HttpRequest): string | undefined {
  if (path.startsWith("/tiles/")) return path;
  return path.startsWith("/wmts") ? `${path}?${query}` : undefined;
}
