// The entry point of a drawing thread, which hosts the application.

import { parentPort, workerData } from "node:worker_threads";
import { derivedStorage } from "../../core/map/workspace.ts";
import { openStorage } from "../../core/storage/open.ts";
import { createApp } from "../http/app.ts";
import { abortAfter } from "../http/deadline.ts";
import { clientGoneError } from "../http/failure.ts";
import type { HttpRequest } from "../http/messages.ts";
import type { Order, Reply, ThreadSettings } from "./protocol.ts";
import { requestLog } from "./request-log.ts";

const settings = workerData as ThreadSettings;
const workspace = openStorage(settings.workspace);
const derived = settings.tiles === undefined ? derivedStorage(workspace) : openStorage(settings.tiles);
const app = createApp({ stores: { workspace, derived }, publicUrl: settings.publicUrl, log: requestLog(settings.log) });
const inHand = new Map<string, AbortController>();

parentPort?.on("message", (order: Order) => {
  if (order.kind === "cancel") inHand.get(order.id)?.abort(clientGoneError());
  else void answer(order.request);
});

async function answer(request: HttpRequest): Promise<void> {
  const controller = new AbortController();
  inHand.set(request.id, controller);
  const callOff = abortAfter(controller, settings.timeoutMs);
  const response = await app(request, controller.signal);
  callOff();
  inHand.delete(request.id);
  // The bytes may be shared with other requests, or be a slice of a larger buffer, so a copy is handed over.
  const body = new Uint8Array(response.body);
  parentPort?.postMessage({ id: request.id, response: { ...response, body } } satisfies Reply, [body.buffer]);
}
