// Checks that a deploy will not overwrite the event notifications of a bucket that the user gave.

import { GetBucketNotificationConfigurationCommand, S3Client, type S3ClientConfig } from "@aws-sdk/client-s3";

/** By bucket name, the instance in this app that receives the bucket's events. */
const listeners = new Map<string, string>();

/**
 * A bucket has one list of notifications, which a deploy replaces whole. Throws if the list has any that are not ours.
 */
export async function requireNoOtherNotifications(bucket: string, ownId: string): Promise<void> {
  const listener = listeners.get(bucket) ?? ownId;
  if (listener !== ownId) throw new Error(`Tilepress: ${listener} and ${ownId} cannot share s3://${bucket}`);
  listeners.set(bucket, ownId);
  const client = new S3Client({ followRegionRedirects: true, ...deployersAccount() });
  const present = await client.send(new GetBucketNotificationConfigurationCommand({ Bucket: bucket }));
  client.destroy();
  const { LambdaFunctionConfigurations = [], QueueConfigurations = [], TopicConfigurations = [] } = present;
  const others = [...LambdaFunctionConfigurations, ...QueueConfigurations, ...TopicConfigurations]
    .map(({ Id }) => Id ?? "unnamed")
    .filter((id) => id !== ownId);
  if (present.EventBridgeConfiguration) others.push("EventBridge");
  if (others.length === 0) return;
  throw new Error(
    `Tilepress: s3://${bucket} already sends events (${others.join(", ")}), which this deploy would stop. ` +
      "Remove them first, or use another bucket.",
  );
}

/** SST puts the credentials of the app's provider, which may name a profile or a role, in variables of its own. */
function deployersAccount(): S3ClientConfig {
  const { SST_AWS_ACCESS_KEY_ID: accessKeyId, SST_AWS_SECRET_ACCESS_KEY: secretAccessKey } = process.env;
  const region = process.env.SST_AWS_REGION || process.env.AWS_REGION || "us-east-1";
  if (!accessKeyId || !secretAccessKey) return { region };
  return { region, credentials: { accessKeyId, secretAccessKey, sessionToken: process.env.SST_AWS_SESSION_TOKEN } };
}
