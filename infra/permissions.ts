// The IAM permissions that the functions' roles are built from.

import type { BucketFolder } from "./buckets.ts";

export type Permission = sst.aws.FunctionPermissionArgs;

/**
 * Listing is allowed for the whole bucket even if the workspace is a folder in it. S3 answers 404 for a missing key
 * only to a caller who may list, and does not promise to do so under a condition on the prefix.
 */
export function toRead({ arn, prefix }: BucketFolder): Permission[] {
  return [
    { actions: ["s3:GetObject"], resources: [$interpolate`${arn}/${prefix}*`] },
    { actions: ["s3:ListBucket"], resources: [arn] },
  ];
}

export function toWrite({ arn, prefix }: BucketFolder, folder: string = ""): Permission {
  const actions = ["s3:PutObject", "s3:DeleteObject", "s3:AbortMultipartUpload"];
  return { actions, resources: [$interpolate`${arn}/${prefix}${folder}*`] };
}

export function toDelete({ arn, prefix }: BucketFolder, folder: string): Permission {
  return { actions: ["s3:DeleteObject"], resources: [$interpolate`${arn}/${prefix}${folder}*`] };
}

export function toDecrypt(key: $util.Input<string> | undefined): Permission[] {
  return key === undefined ? [] : [{ actions: ["kms:Decrypt"], resources: [key] }];
}

export function toReadSecret(secretArn: $util.Input<string>): Permission {
  return { actions: ["secretsmanager:GetSecretValue"], resources: [secretArn] };
}

export function toSend(queue: sst.aws.Queue): Permission {
  return { actions: ["sqs:SendMessage"], resources: [queue.arn] };
}

export function toReceive(queue: sst.aws.Queue): Permission {
  const actions = ["sqs:ReceiveMessage", "sqs:DeleteMessage", "sqs:ChangeMessageVisibility", "sqs:GetQueueAttributes"];
  return { actions, resources: [queue.arn] };
}

export function toInvalidate(distributionArn: $util.Input<string>): Permission {
  return { actions: ["cloudfront:CreateInvalidation"], resources: [distributionArn] };
}
