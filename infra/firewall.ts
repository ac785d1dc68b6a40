// Chooses or creates the distribution's AWS WAF web ACL.

import type { Deployed } from "./deployed.ts";
import type { Scope } from "./scope.ts";

/** CloudFront keeps its web ACLs and its metrics in this region, wherever the stack is. */
export const CLOUDFRONT_REGION: string = "us-east-1";

/**
 * Returns the ARN of the web ACL that the distribution should have. An update replaces a distribution's whole
 * configuration, so a web ACL that was attached by hand must be named again to be kept.
 */
export function chooseWebAcl(
  scope: Scope,
  deployed: $util.Output<Deployed | undefined>,
): $util.Output<string | undefined> {
  const { webAcl, rateLimit } = scope.args;
  if (webAcl) return $output(webAcl);
  const name = `${scope.service}-Firewall`;
  const own = rateLimit === undefined ? undefined : createWebAcl(scope, name, rateLimit);
  return $output({ instance: deployed, ownArn: own }).apply(({ instance, ownArn }) => {
    const attached = instance?.webAcl;
    if (webAcl === false || attached === undefined || attached.includes(`/webacl/${name}-`)) return ownArn;
    if (ownArn === undefined) return attached;
    throw new Error(
      `Tilepress: a rate limit would detach the web ACL ${attached}. Put a rate-based rule in that one instead, ` +
        "or set webAcl to false (TILEPRESS_WEB_ACL=none in a checkout) to detach it.",
    );
  });
}

/** AWS's common rule set is left out: it blocks long queries and XML in them, which WMS clients send. */
function createWebAcl({ options, tags }: Scope, name: string, limit: number): $util.Output<string> {
  const visibility = (rule: string): aws.types.input.wafv2.WebAclVisibilityConfig => ({
    cloudwatchMetricsEnabled: true,
    sampledRequestsEnabled: true,
    metricName: name + rule,
  });
  // With this header, a page from another origin can see why its tile was refused.
  const tooMany = { responseCode: 429, responseHeaders: [{ name: "Access-Control-Allow-Origin", value: "*" }] };
  const rules = [
    {
      name: "RateLimit",
      priority: 0,
      statement: { rateBasedStatement: { limit, aggregateKeyType: "IP", evaluationWindowSec: 300 } },
      action: { block: { customResponse: tooMany } },
      visibilityConfig: visibility("-RateLimit"),
    },
    {
      name: "IpReputation",
      priority: 1,
      statement: { managedRuleGroupStatement: { vendorName: "AWS", name: "AWSManagedRulesAmazonIpReputationList" } },
      overrideAction: { none: {} },
      visibilityConfig: visibility("-IpReputation"),
    },
  ];
  const settings = { region: CLOUDFRONT_REGION, scope: "CLOUDFRONT", defaultAction: { allow: {} }, rules, tags };
  return new aws.wafv2.WebAcl(name, { ...settings, visibilityConfig: visibility("") }, options).arn;
}
