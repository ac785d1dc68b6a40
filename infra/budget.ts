// A monthly AWS budget, which notifies the alarms' topic.

import type { Scope } from "./scope.ts";

/**
 * The budget counts these services in the whole account. A filter on tags would be exact, but it counts nothing until
 * someone has activated the tag in the billing console, and a budget that stays at zero warns of nothing.
 */
const SERVICES = [
  "AWS Lambda",
  "AWS WAF",
  "Amazon CloudFront",
  "Amazon Simple Queue Service",
  "Amazon Simple Storage Service",
  "AmazonCloudWatch",
];

const WARNINGS = [
  { notificationType: "FORECASTED", threshold: 100 },
  { notificationType: "ACTUAL", threshold: 80 },
  { notificationType: "ACTUAL", threshold: 100 },
];

export function createBudget(scope: Scope, dollars: number, topic: $util.Output<string>): void {
  const { prefix, service, options, tags } = scope;
  // This policy replaces the topic's default policy, so it must also let the alarms publish.
  const Statement = ["budgets", "cloudwatch"].map((publisher) => ({
    Sid: publisher,
    Effect: "Allow",
    Principal: { Service: `${publisher}.amazonaws.com` },
    Action: "sns:Publish",
    Resource: topic,
    Condition: { StringEquals: { "aws:SourceAccount": aws.getCallerIdentityOutput({}, options).accountId } },
  }));
  const policy = $jsonStringify({ Version: "2012-10-17", Statement });
  const access = new aws.sns.TopicPolicy(`${prefix}AlarmsPolicy`, { arn: topic, policy }, options);
  const notifications = WARNINGS.map((warning) => ({
    ...warning,
    comparisonOperator: "GREATER_THAN",
    thresholdType: "PERCENTAGE",
    subscriberSnsTopicArns: [topic],
  }));
  const limit = { budgetType: "COST", timeUnit: "MONTHLY", limitAmount: String(dollars), limitUnit: "USD" };
  new aws.budgets.Budget(
    `${service}-Budget`,
    { ...limit, costFilters: [{ name: "Service", values: SERVICES }], notifications, tags },
    { ...options, dependsOn: access },
  );
}
