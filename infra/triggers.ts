// Connects the event sources to the functions: bucket events to upload, the queue to worker, and a timer to schedule.
// No write can trigger a loop, because only the data bucket sends events and no function may write to it.

import type { FunctionContext, Functions } from "./functions.ts";
import type { Queues } from "./queues.ts";
import { DEFAULT_MAX_WORKERS } from "./sizes.ts";

export function connectTriggers({ scope, data }: FunctionContext, { jobs }: Queues, functions: Functions): void {
  const { prefix, service, args, options, tags } = scope;
  const { upload, worker, schedule } = functions;
  const caller = {
    action: "lambda:InvokeFunction",
    function: upload.name,
    principal: "s3.amazonaws.com",
    sourceArn: data.arn,
    // A bucket's ARN names no account, and another account could take the name once the bucket is deleted.
    sourceAccount: aws.getCallerIdentityOutput({}, options).accountId,
  };
  const permission = new aws.lambda.Permission(`${prefix}DataInvokes`, caller, options);
  const notification = {
    id: service,
    lambdaFunctionArn: upload.arn,
    events: ["s3:ObjectCreated:*", "s3:ObjectRemoved:*", "s3:LifecycleExpiration:*"],
    filterPrefix: data.prefix || undefined,
  };
  new aws.s3.BucketNotification(
    `${prefix}DataEvents`,
    { bucket: data.bucket, lambdaFunctions: [notification] },
    { ...options, dependsOn: permission },
  );

  // The batch size is 1 because one job may take the whole time-out. The cap is on the event source, because a
  // throttled function would cost a job one of its attempts.
  const eventSourceMapping = { scalingConfig: { maximumConcurrency: args.maxWorkers ?? DEFAULT_MAX_WORKERS }, tags };
  jobs.subscribe(
    worker.arn,
    { batch: { size: 1, partialResponses: true }, transform: { eventSourceMapping } },
    options,
  );
  const refresh = { schedule: "rate(5 minutes)", function: schedule.arn, transform: { role: { tags } } } as const;
  new sst.aws.CronV2(`${prefix}Refresh`, refresh, options);
}
