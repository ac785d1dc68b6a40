// The tile bucket, and the naming, public access block and policy that it shares with the data bucket.

import type { Scope } from "./scope.ts";

/** A bucket, or a folder in one. */
export interface BucketFolder {
  readonly bucket: $util.Output<string>;
  readonly arn: $util.Output<string>;
  /** The folder, ending in a slash, or "" for the whole bucket. */
  readonly prefix: string;
}

export interface TileBucket extends BucketFolder {
  readonly domain: $util.Output<string>;
  /** The bucket's CORS rules. The bucket policy depends on them, because S3 refuses two changes to a bucket at once. */
  readonly cors: $util.Resource;
}

/** The rest of the tile bucket holds copies of sources and styles, which no client may see. */
const PUBLIC_FOLDERS = ["tiles", "outputs"];
export const PREFLIGHT_SECONDS: number = 86_400;
export const TIDY_RULE = {
  id: "tidy",
  status: "Enabled",
  filter: {},
  abortIncompleteMultipartUpload: { daysAfterInitiation: 1 },
} as const;

/** Everything in the tile bucket can be made again, so the bucket is deleted with its stage. */
export function createTileBucket(scope: Scope): TileBucket {
  const { prefix, options } = scope;
  const created = createClosedBucket(scope, "Tiles", bucketPrefixFor("tiles"), false);
  const { bucket, arn } = created;
  new aws.s3.BucketLifecycleConfiguration(`${prefix}TilesLifecycle`, { bucket, rules: [TIDY_RULE] }, options);
  // CloudFront passes a preflight on to the bucket, which refuses it without a rule.
  const rule = {
    allowedOrigins: ["*"],
    allowedMethods: ["GET", "HEAD"],
    allowedHeaders: ["*"],
    maxAgeSeconds: PREFLIGHT_SECONDS,
  };
  const cors = new aws.s3.BucketCorsConfiguration(`${prefix}TilesCors`, { bucket, corsRules: [rule] }, options);
  return { bucket, arn, prefix: "", domain: created.bucketRegionalDomainName, cors };
}

/**
 * Lets the CDN read the public folders. SST's `Bucket` cannot do this: its name resolves only after its policy, and the
 * policy must name the CDN, which needs the bucket's name.
 */
export function openToCdn(scope: Scope, { bucket, arn, cors }: TileBucket, distributionArn: $util.Input<string>): void {
  const reading = {
    Effect: "Allow",
    Principal: { Service: "cloudfront.amazonaws.com" },
    Action: "s3:GetObject",
    Resource: PUBLIC_FOLDERS.map((folder) => $interpolate`${arn}/${folder}/*`),
    Condition: { StringEquals: { "AWS:SourceArn": distributionArn } },
  };
  const policy = bucketPolicy(arn, [reading]);
  new aws.s3.BucketPolicy(`${scope.prefix}TilesPolicy`, { bucket, policy }, { ...scope.options, dependsOn: cors });
}

export function urlOf({ bucket, prefix }: BucketFolder): $util.Output<string> {
  return bucket.apply((name) => s3Url(name, prefix));
}

export function s3Url(bucket: string, prefix: string): string {
  return `s3://${bucket}${prefix && `/${prefix.slice(0, -1)}`}`;
}

/** Returns the start of the name of a bucket that the stack makes. S3 takes a prefix of 37 characters at most. */
export function bucketPrefixFor(purpose: "data" | "tiles"): string {
  const stage = $app.stage.toLowerCase().replace(/[^a-z0-9]/g, "-");
  return `tilepress-${stage.slice(0, 20)}-${purpose}-`;
}

export function createClosedBucket(
  { prefix, options, tags }: Scope,
  name: string,
  bucketPrefix: $util.Input<string>,
  retainOnDelete: boolean,
): Pick<aws.s3.Bucket, "bucket" | "arn" | "bucketRegionalDomainName"> {
  const retention = { ...options, retainOnDelete };
  const created = new aws.s3.Bucket(prefix + name, { bucketPrefix, forceDestroy: !retainOnDelete, tags }, retention);
  const blocks = {
    blockPublicAcls: true,
    blockPublicPolicy: true,
    ignorePublicAcls: true,
    restrictPublicBuckets: true,
  };
  const { bucket } = new aws.s3.BucketPublicAccessBlock(
    `${prefix}${name}Closed`,
    { bucket: created.bucket, ...blocks },
    retention,
  );
  // The name comes from the access block so that its users wait for that. S3 refuses two changes to a bucket at once.
  return { bucket, arn: created.arn, bucketRegionalDomainName: created.bucketRegionalDomainName };
}

export function bucketPolicy(arn: $util.Output<string>, statements: readonly object[]): $util.Output<string> {
  const onlyOverTls = {
    Effect: "Deny",
    Principal: "*",
    Action: "s3:*",
    Resource: [arn, $interpolate`${arn}/*`],
    Condition: { Bool: { "aws:SecureTransport": "false" } },
  };
  return $jsonStringify({ Version: "2012-10-17", Statement: [onlyOverTls, ...statements] });
}
