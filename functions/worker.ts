import type { SQSBatchResponse, SQSEvent } from "aws-lambda";
import { parseMessage, type JobMessage, type JobProgress } from "../core/publish/queue/job.ts";
import { runJob } from "../core/publish/queue/run-job.ts";
import { errorFromProblem } from "../core/state/record.ts";
import { invalidator } from "./aws/cdn.ts";
import { deadlineOf, type Clock } from "./aws/deadline.ts";
import { retrySoon, sendJobs } from "./aws/queue.ts";
import { openDeployedStores } from "./aws/settings.ts";
import { logged, type OpenEntry } from "./log.ts";

/** CloudWatch splits a long line, and then finds no metrics in it. */
const MAX_LOGGED_WARNINGS = 20;

/** Runs jobs. Only those that fail go back to the queue, and from there in the end to the dead letters. */
export async function handler(event: SQSEvent, lambda: Clock): Promise<SQSBatchResponse> {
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
      // Given back as a failure, it would wait out its visibility time-out and count toward the dead letters.
      if (lambda.getRemainingTimeInMillis() < halfTime) return handOn(message);
      const stores = openDeployedStores();
      const invalidate = invalidator(process.env.TILEPRESS_DISTRIBUTION_ID);
      const send = (messages: readonly JobMessage[], delay: number): Promise<void> =>
        sendJobs(stores.derived, messages, delay);
      await runJob({ ...stores, signal, send, invalidate, report: (progress) => note(entry, progress) }, message);
    }).catch(async () => {
      batchItemFailures.push({ itemIdentifier: messageId });
      // If this fails too, the job comes again all the same.
      await retrySoon(record).catch(() => undefined);
    });
  }
  return { batchItemFailures };
}

function handOn(message: JobMessage): Promise<void> {
  return sendJobs(openDeployedStores().derived, [{ ...message, hops: message.hops + 1 }]);
}

function note(entry: OpenEntry, progress: JobProgress): void {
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
