// The bucket that holds the workspace, and the checks that stop a deploy from replacing or deleting it by mistake.

import { bucketPolicy, bucketPrefixFor, createClosedBucket, s3Url, TIDY_RULE, type BucketFolder } from "./buckets.ts";
import type { Deployed } from "./deployed.ts";
import { requireNoOtherNotifications } from "./notifications.ts";
import type { Scope } from "./scope.ts";
import { validateBucketName } from "./validation.ts";

const KEEP_OLD_VERSIONS_DAYS = 30;
const CONFIRMATION = "data.replaces (TILEPRESS_DATA_REPLACES in a checkout)";

/**
 * Returns the user's bucket, or creates one. The bucket's name resolves only after the checks have passed, so no
 * resource that depends on it changes before then. A deploy that fails deletes nothing.
 */
export function createDataBucket(scope: Scope, deployed: $util.Output<Deployed | undefined>): BucketFolder {
  const { bucket, folder } = scope.args.data ?? {};
  const before = deployed.apply((instance) => instance?.data);
  if (bucket === undefined) return createOwnedBucket(scope, before);
  const prefix = folder ? folder.replace(/\/?$/, "/") : "";
  const checked = $output({ name: bucket, url: before }).apply(async ({ name, url }) => {
    validateBucketName(name);
    refuseDeletion(scope, url, name);
    await requireNoOtherNotifications(name, scope.service);
    return name;
  });
  const { partition } = aws.getPartitionOutput({}, scope.options);
  return { bucket: checked, arn: $interpolate`arn:${partition}:s3:::${checked}`, prefix };
}

/** A new bucket keeps old versions, so that a mistaken upload can be taken back. */
function createOwnedBucket(scope: Scope, before: $util.Output<string | undefined>): BucketFolder {
  const { prefix } = scope;
  const bucketPrefix = before.apply((url) => {
    if (url !== undefined && !isMadeByStack(url)) refuseEmptyBucket(scope, url);
    return bucketPrefixFor("data");
  });
  // A bucket that outlives its stage keeps its versioning, lifecycle rule and policy too.
  const options = { ...scope.options, retainOnDelete: isRetained() };
  const { bucket, arn } = createClosedBucket(scope, "Data", bucketPrefix, isRetained());
  const versioning = new aws.s3.BucketVersioning(
    `${prefix}DataVersioning`,
    { bucket, versioningConfiguration: { status: "Enabled" } },
    options,
  );
  const rule = {
    ...TIDY_RULE,
    noncurrentVersionExpiration: { noncurrentDays: KEEP_OLD_VERSIONS_DAYS },
    expiration: { expiredObjectDeleteMarker: true },
  };
  new aws.s3.BucketLifecycleConfiguration(
    `${prefix}DataLifecycle`,
    { bucket, rules: [rule] },
    { ...options, dependsOn: versioning },
  );
  new aws.s3.BucketPolicy(`${prefix}DataPolicy`, { bucket, policy: bucketPolicy(arn, []) }, options);
  // The deployed bucket may only look like this stack's: an earlier stage may have left it, and the user then gave it.
  const checked = $output({ name: bucket, url: before }).apply(({ name, url }) => {
    if (url !== undefined && url !== s3Url(name, "")) refuseEmptyBucket(scope, url);
    return name;
  });
  return { bucket: checked, arn: checked.apply(() => arn), prefix: "" };
}

function refuseEmptyBucket(scope: Scope, deployed: string): void {
  if (isConfirmed(scope, deployed)) return;
  throw new Error(
    `Tilepress: ${scope.service} serves ${deployed}, and this deploy would put a new, empty bucket in its place. ` +
      "Give that bucket as data.bucket (TILEPRESS_DATA_BUCKET in a checkout). " +
      `To start with an empty one, set ${CONFIRMATION} to ${deployed}.`,
  );
}

/**
 * Once the user gives a bucket, the bucket that the stack made leaves the stack, and is deleted unless it is retained.
 */
function refuseDeletion(scope: Scope, deployed: string | undefined, bucket: string): void {
  if (deployed === undefined || !isMadeByStack(deployed) || isRetained()) return;
  if (deployed === s3Url(bucket, "")) {
    throw new Error(`Tilepress: the stack made ${deployed}, and would delete it if it were given as your own bucket.`);
  }
  if (isConfirmed(scope, deployed)) return;
  throw new Error(
    `Tilepress: this deploy would delete ${deployed} with all its files. ` +
      `Copy out what you need, and then set ${CONFIRMATION} to ${deployed}.`,
  );
}

function isConfirmed({ args }: Scope, deployed: string): boolean {
  return args.data?.replaces?.replace(/\/$/, "") === deployed;
}

function isMadeByStack(url: string): boolean {
  return new RegExp(`^s3://${bucketPrefixFor("data")}[0-9][0-9a-z]*$`).test(url);
}

function isRetained(): boolean {
  return $app.removal !== "remove";
}
