import { parentPort, workerData, type MessagePort } from "node:worker_threads";
import { messageOf } from "../../../core/base/errors.ts";
import type { JobMessage, JobProgress } from "../../../core/publish/queue/job.ts";
import { runJob, type JobHost } from "../../../core/publish/queue/run-job.ts";
import { invalidator } from "../../aws/cdn.ts";
import { openStores, type StoreLocations } from "../../open-stores.ts";

export type Order = JobMessage | "stop";

export type Reply =
  | { readonly kind: "send"; readonly messages: readonly JobMessage[]; readonly delaySeconds: number }
  | { readonly kind: "progress"; readonly progress: JobProgress }
  | { readonly kind: "done" }
  | { readonly kind: "failed"; readonly reason: string };

const port = parentPort as MessagePort;
const places = workerData as StoreLocations;
const stopping = new AbortController();
const reply = (answer: Reply): void => port.postMessage(answer);

const host: JobHost = {
  ...openStores(places),
  signal: stopping.signal,
  invalidate: invalidator(places.distribution),
  send: async (messages, delaySeconds) => reply({ kind: "send", messages, delaySeconds }),
  report: (progress) => reply({ kind: "progress", progress }),
};

port.on("message", (order: Order) => {
  if (order === "stop") return stopping.abort();
  runJob(host, order).then(
    () => reply({ kind: "done" }),
    (error: unknown) => reply({ kind: "failed", reason: messageOf(error) }),
  );
});
