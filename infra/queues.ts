import type { Scope } from "./scope.ts";

export interface Queues {
  readonly jobs: sst.aws.Queue;
  /** Jobs and upload events that failed every time. */
  readonly deadLetters: sst.aws.Queue;
}

export const JOB_SECONDS: number = 900;
const ATTEMPTS = 5;
const FOURTEEN_DAYS = 14 * 86_400;

export function createQueues({ prefix, options, tags }: Scope): Queues {
  const queue = { sqsManagedSseEnabled: true, tags };
  const longLived = { ...queue, messageRetentionSeconds: FOURTEEN_DAYS };
  const deadLetters = new sst.aws.Queue(`${prefix}DeadLetters`, { transform: { queue: longLived } }, options);
  const settings: sst.aws.QueueArgs = {
    // AWS recommends six times the function's time-out, to leave room for Lambda's own retries when it is throttled.
    visibilityTimeout: `${6 * JOB_SECONDS} seconds`,
    dlq: { queue: deadLetters.arn, retry: ATTEMPTS },
    transform: { queue },
  };
  return { jobs: new sst.aws.Queue(`${prefix}Jobs`, settings, options), deadLetters };
}
