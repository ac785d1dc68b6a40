// Multipart uploads, through the AWS SDK.

import {
  AbortMultipartUploadCommand,
  type CompletedPart,
  CompleteMultipartUploadCommand,
  CreateMultipartUploadCommand,
  UploadPartCommand,
} from "@aws-sdk/client-s3";
import type { PutRequest } from "./requests.ts";
import { withRetries } from "./retry.ts";
import { clientFor } from "./sdk.ts";

const PARTS_IN_FLIGHT = 4;

/** The request's body is the first part. S3 tests the request's condition on completion. Resolves to the ETag. */
export async function uploadInParts(
  endpoint: string | undefined,
  { Body: first, IfMatch, IfNoneMatch, ...object }: PutRequest,
  rest: AsyncIterable<Uint8Array>,
  signal: AbortSignal | undefined,
): Promise<string | undefined> {
  const client = clientFor(endpoint);
  const sending = { abortSignal: signal };
  const { UploadId } = await withRetries(() => client.send(new CreateMultipartUploadCommand(object), sending), signal);
  const target = { Bucket: object.Bucket, Key: object.Key, UploadId };
  const pending: Promise<CompletedPart>[] = [];

  function sendPart(Body: Uint8Array): void {
    const PartNumber = pending.length + 1;
    const sent = withRetries(
      () => client.send(new UploadPartCommand({ ...target, PartNumber, Body }), sending),
      signal,
    );
    const part = sent.then(({ ETag }) => ({ ETag, PartNumber }));
    // The part is awaited later. Until then, its failure must not count as an unhandled rejection.
    part.catch(() => undefined);
    pending.push(part);
  }

  try {
    sendPart(first);
    for await (const part of rest) {
      await pending.at(-PARTS_IN_FLIGHT);
      if (part.length > 0) sendPart(part);
    }
    const whole = { ...target, IfMatch, IfNoneMatch, MultipartUpload: { Parts: await Promise.all(pending) } };
    return (await withRetries(() => client.send(new CompleteMultipartUploadCommand(whole), sending), signal)).ETag;
  } catch (error) {
    await Promise.allSettled(pending);
    // If this fails too, the bucket's lifecycle rule removes the parts.
    await client.send(new AbortMultipartUploadCommand(target)).catch(() => undefined);
    throw error;
  }
}
