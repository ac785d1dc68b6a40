// The entry point of a thread of `tilepress serve`. Each thread runs its own instance of the HTTP application.

import { workerData } from "node:worker_threads";
import { createApp } from "../http/app.ts";
import { abortAfter } from "../http/deadline.ts";
import { clientGoneError } from "../http/failure.ts";
import type { HttpRequest, HttpResponse } from "../http/messages.ts";
import { openStores, type StoreLocations } from "../open-stores.ts";
import { handleTasks } from "../threads/handle-tasks.ts";
import { requestLog, type LogFormat } from "./request-log.ts";

export interface ThreadSettings extends StoreLocations {
  readonly publicUrl: string | undefined;
  /** How long a request may take once a thread has it. */
  readonly timeoutMs: number;
  readonly log: LogFormat;
}

const settings = workerData as ThreadSettings;
const app = createApp({ stores: openStores(settings), publicUrl: settings.publicUrl, log: requestLog(settings.log) });

handleTasks<HttpRequest, HttpResponse>({
  async run(request, cancelled) {
    const controller = new AbortController();
    cancelled.addEventListener("abort", () => controller.abort(clientGoneError()));
    const cancelTimeout = abortAfter(controller, settings.timeoutMs);
    const response = await app(request, controller.signal).finally(cancelTimeout);
    // The body is copied before it is transferred, because other requests may share it or the rest of its buffer.
    return { ...response, body: new Uint8Array(response.body) };
  },
  transferList: ({ body }) => [body.buffer as ArrayBuffer],
});
