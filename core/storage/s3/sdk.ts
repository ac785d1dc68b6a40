// Sends S3 requests through the AWS SDK. This file is slow to load, so it is imported only on demand.

import { Agent as HttpAgent, type IncomingMessage } from "node:http";
import { Agent as HttpsAgent } from "node:https";
import {
  DeleteObjectsCommand,
  GetObjectCommand,
  HeadObjectCommand,
  ListObjectsV2Command,
  PutObjectCommand,
  S3Client,
} from "@aws-sdk/client-s3";
import { createKeepAliveAgent } from "./agent.ts";
import { IDLE_TIMEOUT_MS, usesPathStyle, type Requests } from "./requests.ts";
import { withRetries } from "./retry.ts";

const clients = new Map<string | undefined, S3Client>();

/** Buckets at one endpoint share a client, and so share its credentials and open connections. */
export function clientFor(endpoint: string | undefined): S3Client {
  const client = clients.get(endpoint) ?? createClient(endpoint);
  clients.set(endpoint, client);
  return client;
}

function createClient(endpoint: string | undefined): S3Client {
  return new S3Client({
    endpoint,
    forcePathStyle: usesPathStyle(endpoint),
    followRegionRedirects: true,
    // The SDK does not retry a response whose body breaks off, so `withRetries` does all the retrying.
    maxAttempts: 1,
    // The signature already covers each body with SHA-256.
    requestChecksumCalculation: "WHEN_REQUIRED",
    responseChecksumValidation: "WHEN_REQUIRED",
    requestHandler: {
      connectionTimeout: IDLE_TIMEOUT_MS,
      socketTimeout: IDLE_TIMEOUT_MS,
      httpAgent: createKeepAliveAgent(HttpAgent),
      httpsAgent: createKeepAliveAgent(HttpsAgent),
    },
  });
}

export function sdkRequests(endpoint: string | undefined): Requests {
  const client = clientFor(endpoint);
  return {
    async get(request, abortSignal) {
      const response = await client.send(new GetObjectCommand(request), { abortSignal });
      return { ...response, Body: response.Body as IncomingMessage };
    },
    head: (request) => client.send(new HeadObjectCommand(request)),
    put: (request, abortSignal) => client.send(new PutObjectCommand(request), { abortSignal }),
    list: (request) => client.send(new ListObjectsV2Command(request)),
  };
}

/** Deletes up to 1,000 keys. S3 lists the keys that failed inside a 200 response, and only those keys are retried. */
export function deleteObjects(endpoint: string | undefined, Bucket: string, keys: readonly string[]): Promise<void> {
  let Objects = keys.map((Key): { Key: string | undefined } => ({ Key }));
  return withRetries(async () => {
    const deletion = new DeleteObjectsCommand({ Bucket, Delete: { Objects, Quiet: true } });
    const { Errors: failures = [] } = await clientFor(endpoint).send(deletion);
    if (failures.length === 0) return;
    Objects = failures.map(({ Key }) => ({ Key }));
    throw Object.assign(new Error(failures[0].Message), { name: failures[0].Code, $metadata: {} });
  });
}
