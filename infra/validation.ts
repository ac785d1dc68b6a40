// Checks the arguments of the `Tilepress` component. SST does not check types when it deploys.

import type { TilepressArgs } from "./arguments.ts";

/** An argument that cannot be used. It keeps the parts of its message, so that a checkout can name its own setting. */
export class ArgumentError extends Error {
  readonly argument: string;
  readonly expected: string;

  constructor(argument: string, expected: string) {
    super(`Tilepress: ${argument} must be ${expected}`);
    this.argument = argument;
    this.expected = expected;
  }
}

const ARGUMENTS: readonly (keyof TilepressArgs)[] = [
  "alarms",
  "budget",
  "dashboard",
  "data",
  "databases",
  "domain",
  "fromCheckout",
  "maxRenders",
  "maxWorkers",
  "originShield",
  "rateLimit",
  "tags",
  "vpc",
  "webAcl",
];

/** Only plain values are checked here. Values that come from other resources are checked where they are used. */
export function validateArguments(args: TilepressArgs): void {
  const { data = {}, maxRenders, maxWorkers, rateLimit, budget, webAcl } = args;
  requireKeys("the arguments", args, ARGUMENTS);
  requireKeys("data", data, ["bucket", "folder", "key", "replaces"]);
  requireKeys("alarms", args.alarms ?? {}, ["email", "cdn"]);
  validateDomain(args.domain);
  if (typeof data.bucket === "string") validateBucketName(data.bucket);
  // The folder goes into IAM policies, where `*`, `?` and `$` have special meanings.
  if (data.folder && !(data.bucket && /^([\w-][\w.-]*(\/|$))+$/.test(data.folder))) {
    throw new ArgumentError("data.folder", "a folder of your bucket, in letters, digits, dots, dashes and underscores");
  }
  if (maxRenders !== false) requireCount("maxRenders", maxRenders, 1, 100_000);
  // These bounds are those of an SQS event source's maximum concurrency, and of a rate-based rule.
  requireCount("maxWorkers", maxWorkers, 2, 1000);
  requireCount("rateLimit", rateLimit, 10, 2_000_000_000);
  if (rateLimit !== undefined && webAcl) {
    throw new ArgumentError("rateLimit", "left out when you give a web ACL: put a rate-based rule in that one");
  }
  if (typeof webAcl === "string" && !/^arn:aws:wafv2:us-east-1:\d+:global\/webacl\//.test(webAcl)) {
    throw new ArgumentError("webAcl", "the ARN of a web ACL for CloudFront, which has us-east-1 and global in it");
  }
  if (budget !== undefined && !(Number.isFinite(budget) && budget > 0)) {
    throw new ArgumentError("budget", "a number of US dollars above 0");
  }
}

export function validateBucketName(name: string): void {
  if (/^[a-z0-9][a-z0-9.-]{2,62}$/.test(name)) return;
  throw new ArgumentError("data.bucket", "the name of a bucket, in small letters, digits, dots and dashes");
}

function validateDomain(domain: TilepressArgs["domain"]): void {
  const { name, cert }: { name?: unknown; cert?: unknown } =
    typeof domain === "string" ? { name: domain } : Object(domain);
  if (typeof name === "string" && name !== "" && !/^([a-z0-9-]+\.)+[a-z0-9-]+$/i.test(name)) {
    throw new ArgumentError("domain", "a host name, such as maps.example.org");
  }
  if (typeof cert === "string" && !(name && cert.includes(":acm:us-east-1:"))) {
    throw new ArgumentError("domain.cert", "the ARN of a certificate in us-east-1, and go with a domain");
  }
}

/** Refuses unknown keys, because a misspelt setting would otherwise be ignored in silence. */
function requireKeys(argument: string, value: unknown, known: readonly string[]): void {
  const isObject = typeof value === "object" && value !== null;
  const unknown = isObject ? Object.keys(value).find((key) => !known.includes(key)) : undefined;
  if (isObject && unknown === undefined) return;
  const expected = `an object with some of ${known.join(", ")}`;
  throw new ArgumentError(argument, unknown === undefined ? expected : `${expected}, and not ${unknown}`);
}

function requireCount(argument: string, value: number | undefined, least: number, most: number): void {
  if (value === undefined || (Number.isInteger(value) && value >= least && value <= most)) return;
  throw new ArgumentError(argument, `a whole number from ${least} to ${most}`);
}
