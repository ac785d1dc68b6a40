// The CloudWatch alarms, and the SNS topics that they notify.

import type { Cdn } from "./cdn.ts";
import { CLOUDFRONT_REGION } from "./firewall.ts";
import type { Functions } from "./functions.ts";
import type { Queues } from "./queues.ts";
import type { Scope } from "./scope.ts";

type Alarm = Omit<aws.cloudwatch.MetricAlarmArgs, "comparisonOperator" | "evaluationPeriods">;

/** Every value is an ARN. */
export interface Alarms {
  readonly topic: $util.Output<string>;
  readonly cdnTopic: $util.Output<string> | undefined;
  /** The alarms in the stack's own region. */
  readonly alarms: readonly $util.Output<string>[];
}

const PERIOD_SECONDS = 300;
/** This is longer than a failed job waits for its retry. */
const BACKLOG_SECONDS = 3 * 3600;
/**
 * The schedule function counts maps every five minutes. The period is longer, because one with no count would clear the
 * alarm.
 */
const SCHEDULE_GAUGE = { statistic: "Maximum", period: 900 };

export function createAlarms(scope: Scope, functions: Functions, { jobs, deadLetters }: Queues, cdn: Cdn): Alarms {
  const topic = createTopic(scope, "Alarm");
  const alarms: Record<string, Alarm> = {
    DeadLetters: queueAlarm(
      deadLetters,
      "ApproximateNumberOfMessagesVisible",
      1,
      "A job or an upload failed every time.",
    ),
    Backlog: queueAlarm(jobs, "ApproximateAgeOfOldestMessage", BACKLOG_SECONDS, "Jobs have waited for three hours."),
    Faults: serviceAlarm(scope, "Faults", 5, "Requests or jobs fail for a reason other than their input."),
    BrokenUpload: {
      ...serviceAlarm(scope, "BrokenMaps", 1, "A map's files are broken: /maps says why."),
      ...SCHEDULE_GAUGE,
    },
    MissingMaps: {
      ...serviceAlarm(scope, "MissingMaps", 1, "Published maps are not in the data bucket."),
      ...SCHEDULE_GAUGE,
    },
    TileErrors: functionAlarm(functions.tile, "Url5xxCount", 10, "The tile function fails, or runs out of time."),
    TileThrottles: functionAlarm(
      functions.tile,
      "Throttles",
      10,
      "Requests are refused: the cap on renders is reached.",
    ),
    UploadErrors: functionAlarm(functions.upload, "Errors", 1, "An upload was not queued for publishing."),
    WorkerErrors: functionAlarm(functions.worker, "Errors", 1, "A worker ran out of time or memory."),
    ScheduleErrors: functionAlarm(functions.schedule, "Errors", 1, "Maps were not refreshed."),
  };
  return {
    topic,
    cdnTopic: scope.args.alarms?.cdn === false ? undefined : createCdnAlarm(scope, cdn, topic),
    alarms: Object.entries(alarms).map(([name, alarm]) =>
      createAlarm(scope, name, { period: PERIOD_SECONDS, ...alarm }, topic),
    ),
  };
}

/** Returns the alarm's topic. An alarm must be in the region of its metric, and a topic in the region of its alarm. */
function createCdnAlarm(scope: Scope, cdn: Cdn, ownTopic: $util.Output<string>): $util.Output<string> {
  const topic = aws
    .getRegionOutput({}, scope.options)
    .region.apply((region) =>
      region === CLOUDFRONT_REGION ? ownTopic : createTopic(scope, "CdnAlarm", CLOUDFRONT_REGION),
    );
  const dimensions = { DistributionId: cdn.id, Region: "Global" };
  const shared = { namespace: "AWS/CloudFront", dimensions, period: PERIOD_SECONDS };
  // CloudFront reports only a percentage, which a single failure takes to 100 when there is little traffic.
  const metricQueries = [
    { id: "errors", expression: "requests * percent / 100", label: "5xx answers", returnData: true },
    { id: "requests", metric: { ...shared, metricName: "Requests", stat: "Sum" } },
    { id: "percent", metric: { ...shared, metricName: "5xxErrorRate", stat: "Average" } },
  ];
  const alarmDescription = "Clients get 5xx answers from CloudFront: run tilepress verify.";
  createAlarm(scope, "CdnErrors", { region: CLOUDFRONT_REGION, metricQueries, threshold: 10, alarmDescription }, topic);
  return topic;
}

function createTopic(scope: Scope, name: string, region?: string): $util.Output<string> {
  const { prefix, service, options, tags } = scope;
  const settings = { displayName: service.slice(0, 100), region, tags };
  const { arn: topic } = new aws.sns.Topic(`${prefix}${name}s`, settings, options);
  const endpoint = scope.args.alarms?.email;
  if (endpoint) {
    new aws.sns.TopicSubscription(`${prefix}${name}Email`, { topic, protocol: "email", endpoint, region }, options);
  }
  return topic;
}

function createAlarm(scope: Scope, name: string, alarm: Alarm, topic: $util.Output<string>): $util.Output<string> {
  const settings = {
    ...alarm,
    comparisonOperator: "GreaterThanOrEqualToThreshold",
    evaluationPeriods: 1,
    treatMissingData: "notBreaching",
    alarmActions: [topic],
    okActions: [topic],
    tags: scope.tags,
  };
  return new aws.cloudwatch.MetricAlarm(`${scope.service}-${name}`, settings, scope.options).arn;
}

function queueAlarm(queue: sst.aws.Queue, metricName: string, threshold: number, alarmDescription: string): Alarm {
  const dimensions = { QueueName: queue.nodes.queue.name };
  return { namespace: "AWS/SQS", statistic: "Maximum", dimensions, metricName, threshold, alarmDescription };
}

function functionAlarm(
  { name }: sst.aws.Function,
  metricName: string,
  threshold: number,
  alarmDescription: string,
): Alarm {
  const dimensions = { FunctionName: name };
  return { namespace: "AWS/Lambda", statistic: "Sum", dimensions, metricName, threshold, alarmDescription };
}

/** An alarm on a metric that the functions write in their log lines. */
function serviceAlarm({ service }: Scope, metricName: string, threshold: number, alarmDescription: string): Alarm {
  const dimensions = { Service: service };
  return { namespace: "tilepress", statistic: "Sum", dimensions, metricName, threshold, alarmDescription };
}
