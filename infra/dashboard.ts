// The CloudWatch dashboard: alarms, traffic, render times, jobs and the latest logged problems.

import type { Cdn } from "./cdn.ts";
import { CLOUDFRONT_REGION } from "./firewall.ts";
import type { Functions } from "./functions.ts";
import type { Queues } from "./queues.ts";
import type { Scope } from "./scope.ts";

interface Observed {
  readonly functions: Functions;
  readonly queues: Queues;
  readonly cdn: Cdn;
  /** The alarms' ARNs. */
  readonly alarms: readonly $util.Output<string>[];
}

/** CloudWatch's format: a namespace, a metric's name, pairs of a dimension and its value, and then display options. */
type Metric = readonly ($util.Input<string> | object)[];

const FULL_WIDTH = 24;

export function createDashboard({ service, options }: Scope, { functions, queues, cdn, alarms }: Observed): void {
  const { region } = aws.getRegionOutput({}, options);
  const graph = (title: string, stat: string, metrics: Metric[], where: $util.Input<string> = region): object => ({
    type: "metric",
    width: FULL_WIDTH / 3,
    height: 6,
    properties: { title, stat, metrics, region: where, period: 300 },
  });
  const own = (name: string): Metric => ["tilepress", name, "Service", service];
  const ofCdn = (name: string): Metric => ["AWS/CloudFront", name, "DistributionId", cdn.id, "Region", "Global"];
  const ofTile = (name: string): Metric => ["AWS/Lambda", name, "FunctionName", functions.tile.name];
  const ofQueue = (queue: sst.aws.Queue, name: string, style: object): Metric => {
    return ["AWS/SQS", name, "QueueName", queue.nodes.queue.name, style];
  };
  const onRight = { yAxis: "right" };
  const logGroups = Object.values(functions).map(({ nodes }) => nodes.logGroup.apply((group) => group?.name));
  const query = $resolve(logGroups).apply((names) =>
    [
      ...names.map((name) => `SOURCE '${name}'`),
      'filter level in ["WARN", "ERROR"]',
      "fields @timestamp, level, Operation, map, error",
      "sort @timestamp desc",
      "limit 50",
    ].join(" | "),
  );

  const widgets = [
    { type: "alarm", width: FULL_WIDTH, height: 3, properties: { title: "Alarms", alarms } },
    graph("Requests to the CDN", "Sum", [ofCdn("Requests"), [...ofCdn("BytesDownloaded"), onRight]], CLOUDFRONT_REGION),
    graph("CDN errors (%)", "Average", [ofCdn("4xxErrorRate"), ofCdn("5xxErrorRate")], CLOUDFRONT_REGION),
    graph("Tiles", "Sum", [own("CacheMisses"), own("CacheHits"), own("DrawnTiles")]),
    graph("Time in the tile function", "p50", [ofTile("Duration"), [...ofTile("Duration"), { stat: "p99" }]]),
    graph("Tile functions at work", "Maximum", [
      ofTile("ConcurrentExecutions"),
      [...ofTile("Throttles"), { stat: "Sum" }],
    ]),
    graph("Jobs", "Maximum", [
      ofQueue(queues.jobs, "ApproximateNumberOfMessagesVisible", { label: "Waiting" }),
      ofQueue(queues.deadLetters, "ApproximateNumberOfMessagesVisible", { label: "Dead letters" }),
      ofQueue(queues.jobs, "ApproximateAgeOfOldestMessage", { label: "Longest wait (s)", ...onRight }),
    ]),
    graph("Faults", "Sum", [
      own("Faults"),
      own("BadInput"),
      ...["BrokenMaps", "MissingMaps"].map((name) => [...own(name), { stat: "Maximum" }]),
    ]),
    { type: "log", width: (2 * FULL_WIDTH) / 3, height: 6, properties: { title: "Latest problems", region, query } },
  ];
  // A dashboard's name must be unique in the account, and stages of the same name may exist in several regions.
  const dashboardName = $interpolate`${service}-${region}`;
  new aws.cloudwatch.Dashboard(service, { dashboardName, dashboardBody: $jsonStringify({ widgets }) }, options);
}
