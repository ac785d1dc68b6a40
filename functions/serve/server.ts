// The HTTP server of `tilepress serve`. The main thread only listens: it passes each request to the worker pool, whose
// threads run the application (thread.ts).

import { once } from "node:events";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { Worker } from "node:worker_threads";
import { errorCodeOf, InputError, openStorage } from "../../core/api/base.ts";
import { clientGoneError, failureOf, respondWithFailure } from "../http/failure.ts";
import { finalizeResponse, logEntryOf } from "../http/finalize.ts";
import type { HttpResponse } from "../http/messages.ts";
import { threadPath } from "../threads/thread-path.ts";
import { readBody, requestOf } from "./incoming.ts";
import { requestLog } from "./request-log.ts";
import { startRequestPool } from "./request-pool.ts";
import type { ThreadSettings } from "./thread.ts";

export interface ServerSettings extends ThreadSettings {
  readonly host: string;
  readonly port: number;
  readonly threads: number;
}

export interface RunningServer {
  readonly url: string;
  /** Stops listening, and gives the requests in progress a few seconds to finish. */
  close(): Promise<void>;
}

const MAX_WAITING = 512;
/** This leaves room for a whole SLD in the query. */
const MAX_HEADER_BYTES = 128 * 1024;
/** This is longer than a load balancer's 60 s, so that the balancer never reuses a connection just as it is closed. */
const KEEP_ALIVE_MS = 65_000;
/** Without this limit, V8 grows each thread's young generation to 128 MB over the first minutes of load. */
const THREAD_LIMITS = { maxYoungGenerationSizeMb: 24 };
const GRACE_MS = 5000;

const LISTEN_ERRORS: Readonly<Record<string, string>> = {
  EADDRINUSE: "the port is in use, so choose another with --port",
  EACCES: "permission denied, so choose a port above 1023 with --port",
  EADDRNOTAVAIL: "that is not an address of this machine",
};

export async function startServer(settings: ServerSettings): Promise<RunningServer> {
  const server = createServer({ maxHeaderSize: MAX_HEADER_BYTES, keepAliveTimeout: KEEP_ALIVE_MS });
  const url = await listen(server, settings);
  const log = requestLog(settings.log);
  const pool = startRequestPool({
    spawn: () => new Worker(threadPath("serve"), { workerData: settings, resourceLimits: THREAD_LIMITS }),
    threads: settings.threads,
    // With a bucket a thread mostly waits, so it takes many requests. With a folder it needs only the next one ready.
    tasksPerThread: openStorage(settings.workspace).remote ? 16 : 2,
    maxWaiting: MAX_WAITING,
    timeoutMs: settings.timeoutMs,
    graceMs: GRACE_MS,
  });

  async function respond(incoming: IncomingMessage, signal: AbortSignal): Promise<HttpResponse> {
    const began = performance.now();
    const request = requestOf(incoming);
    try {
      const body = request.method === "POST" ? await readBody(incoming) : undefined;
      return await pool.respond({ ...request, body }, signal);
    } catch (error) {
      const response = respondWithFailure(failureOf(error, request.id));
      log(logEntryOf("refused", request, response, began));
      return finalizeResponse(response, request);
    }
  }

  server.on("request", async (incoming: IncomingMessage, outgoing: ServerResponse) => {
    const controller = new AbortController();
    outgoing.on("close", () => outgoing.writableEnded || controller.abort(clientGoneError()));
    const { status, headers, body } = await respond(incoming, controller.signal);
    outgoing.shouldKeepAlive &&= server.listening;
    outgoing.writeHead(status, headers).end(body);
  });

  return {
    url,
    async close() {
      const forceClose = setTimeout(() => server.closeAllConnections(), GRACE_MS);
      await once(server.close(), "close");
      clearTimeout(forceClose);
      await pool.close();
    },
  };
}

async function listen(server: Server, { host, port }: ServerSettings): Promise<string> {
  try {
    await once(server.listen(port, host), "listening");
  } catch (cause) {
    const reason = LISTEN_ERRORS[errorCodeOf(cause)];
    throw reason === undefined ? cause : new InputError(`cannot listen on ${host}:${port}: ${reason}`, { cause });
  }
  const bound = server.address() as AddressInfo;
  return `http://${bound.family === "IPv6" ? `[${bound.address}]` : bound.address}:${bound.port}`;
}
