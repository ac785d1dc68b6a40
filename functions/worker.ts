// The Lambda handler for the job queue. It runs each job, and logs one line for it.

import type { SQSBatchResponse, SQSEvent } from "aws-lambda";
import { runJob } from "../core/api/jobs.ts";
import { errorFromProblem, parseMessage, type JobMessage, type JobProgress } from "../core/api/queue.ts";
import { invalidator } from "./aws/cdn.ts";
import { deadlineOf, type LambdaContext } from "./aws/deadline.ts";
import { retrySoon, sendJobs } from "./aws/queue.ts";
import { openDeployedStores } from "./aws/settings.ts";
import { logged, type OpenEntry } from "./log.ts";

/** CloudWatch splits a long line, and then finds no metrics in it. */
const MAX_LOGGED_WARNINGS = 20;

/** Only the jobs that fail go back to the queue. A job that keeps failing ends in the dead-letter queue. */
export async function handler(event: SQSEvent, lambda: LambdaContext): Promise<SQSBatchResponse> {
  const signal = deadlineOf(lambda);
  const halfTime = lambda.getRemainingTimeInMillis() / 2;
  const batchItemFailures: SQSBatchResponse["batchItemFailures"] = [];
  for (const record of event.Records) {
    const { messageId, body } = record;
    await logged("job", async (entry) => {
      entry.details.messageId = messageId;
      const message = parseMessage(body);
      Object.assign(entry.details, { map: message.job.map, hops: message.hops });
      entry.operation = message.job.kind;
      // With under half the time left, the job is sent again. If it were reported as failed instead, it would wait out
      // its visibility time-out and use up one of its attempts.
      if (lambda.getRemainingTimeInMillis() < halfTime) return requeue(message);
      const stores = openDeployedStores();
      const invalidate = invalidator(process.env.TILEPRESS_DISTRIBUTION_ID);
      const send = (messages: readonly JobMessage[], delay: number): Promise<void> =>
        sendJobs(stores.derived, messages, delay);
      await runJob(
        { ...stores, signal, send, invalidate, report: (progress) => addToLogEntry(entry, progress) },
        message,
      );
    }).catch(async () => {
      batchItemFailures.push({ itemIdentifier: messageId });
      // If this call fails too, the job still comes back after the visibility time-out.
      await retrySoon(record).catch(() => undefined);
    });
  }
  return { batchItemFailures };
}

function requeue(message: JobMessage): Promise<void> {
  return sendJobs(openDeployedStores().derived, [{ ...message, hops: message.hops + 1 }]);
}

function addToLogEntry(entry: OpenEntry, progress: JobProgress): void {
  const { drawnTiles, changedFeatures, problem, waitingFor, isHeld, warnings = [], ...others } = progress;
  const { counts, details } = entry;
  if (drawnTiles) counts.DrawnTiles = (counts.DrawnTiles ?? 0) + drawnTiles;
  if (changedFeatures) counts.ChangedFeatures = (counts.ChangedFeatures ?? 0) + changedFeatures;
  if (warnings.length > 0) details.warnings = warnings.slice(0, MAX_LOGGED_WARNINGS);
  if (isHeld) details.held = true;
  if (waitingFor !== undefined) details.waitingFor = waitingFor;
  else if (problem) entry.error ??= errorFromProblem(problem);
  for (const name of ["keptTiles", "removedTiles", "madeOutputs"] as const) {
    if (others[name]) details[name] = Number(details[name] ?? 0) + others[name];
  }
}
