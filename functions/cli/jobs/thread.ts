// The entry point of a thread that runs jobs for `JobQueue`.

import { workerData } from "node:worker_threads";
import { runJob, type JobHost } from "../../../core/api/jobs.ts";
import type { JobMessage, JobProgress } from "../../../core/api/queue.ts";
import { invalidator } from "../../aws/cdn.ts";
import { openStores, type StoreLocations } from "../../open-stores.ts";
import { handleTasks } from "../../threads/handle-tasks.ts";

export interface JobThreadSettings extends StoreLocations {
  /** The id of a CloudFront distribution to invalidate. */
  readonly distribution?: string | undefined;
}

/** While a job runs, it sends further jobs and reports its progress. */
export type JobUpdate =
  | { readonly kind: "send"; readonly messages: readonly JobMessage[]; readonly delaySeconds: number }
  | { readonly kind: "progress"; readonly progress: JobProgress };

const settings = workerData as JobThreadSettings;
const stores = openStores(settings);
const invalidate = invalidator(settings.distribution);

handleTasks<JobMessage, void, JobUpdate>({
  run(message, signal, sendUpdate) {
    const host: JobHost = {
      ...stores,
      signal,
      invalidate,
      send: async (messages, delaySeconds) => sendUpdate({ kind: "send", messages, delaySeconds }),
      report: (progress) => sendUpdate({ kind: "progress", progress }),
    };
    return runJob(host, message);
  },
});
