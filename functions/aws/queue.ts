// Sends jobs to the SQS queue. Lambda stops a chain of about 16 invocations as a loop, so a job at the end of a long
// chain is parked: it is stored in the tile bucket, and the schedule function later sends it as the start of a new
// chain.

import { randomUUID } from "node:crypto";
import { Agent as HttpAgent } from "node:http";
import { Agent as HttpsAgent } from "node:https";
import { setTimeout as sleep } from "node:timers/promises";
import { ChangeMessageVisibilityCommand, SendMessageBatchCommand, SQSClient } from "@aws-sdk/client-sqs";
import type { SQSRecord } from "aws-lambda";
import { chunksOf, mapInChunks, streamInChunks, type Storage } from "../../core/api/base.ts";
import { createKeepAliveAgent, serializeMessage, type JobMessage } from "../../core/api/queue.ts";
import { setting } from "./settings.ts";

/** This is SQS's limit. The largest job lists 64 keys of up to 1 KiB, so a batch also stays under SQS's 1 MiB. */
const MESSAGES_PER_BATCH = 10;
const BATCHES_AT_ONCE = 8;
const ATTEMPTS = 5;
const REQUEST_TIMEOUT_MS = 10_000;
/** A job is parked once this many jobs have led to it. */
const MAX_HOPS = 12;
/** The delay after a job's first failure, its second, and so on. */
const RETRY_SECONDS = [30, 120, 480, 1920];
const PARKED_PREFIX = "state/parked/";

const clients = new Map<string, SQSClient>();

/** Sends jobs to the worker function, or parks them if their chain is too long. */
export async function sendJobs(
  derived: Storage,
  messages: readonly JobMessage[],
  delaySeconds: number = 0,
): Promise<void> {
  const parked = messages.filter(({ hops }) => hops >= MAX_HOPS).map((message) => ({ ...message, hops: 0 }));
  if (parked.length > 0) {
    const lines = parked.map(serializeMessage).join("\n");
    await derived.write(`${PARKED_PREFIX}${Date.now() + delaySeconds * 1000}-${randomUUID()}`, Buffer.from(lines));
  }
  const bodies = messages.filter(({ hops }) => hops < MAX_HOPS).map(serializeMessage);
  await sendBodies(bodies, delaySeconds);
}

/** Sends the parked jobs whose time has come, until `signal` aborts. Resolves to their number. */
export async function sendParkedJobs(derived: Storage, signal: AbortSignal): Promise<number> {
  let sent = 0;
  for await (const entries of streamInChunks(derived.list(PARKED_PREFIX), 32)) {
    const due = entries.map(({ key }) => key).filter((key) => parseInt(key.slice(PARKED_PREFIX.length)) <= Date.now());
    const files = await Promise.all(due.map((key) => derived.read(key)));
    const bodies = files.flatMap((file) => (file ? new TextDecoder().decode(file.bytes).split("\n") : []));
    await sendBodies(bodies, 0);
    await derived.delete(due);
    sent += bodies.length;
    if (signal.aborted) break;
  }
  return sent;
}

/** Makes a failed job visible again sooner than the queue's visibility time-out of an hour and a half. */
export async function retrySoon({ receiptHandle: ReceiptHandle, attributes }: SQSRecord): Promise<void> {
  const QueueUrl = setting("TILEPRESS_QUEUE_URL");
  const VisibilityTimeout = RETRY_SECONDS[Number(attributes.ApproximateReceiveCount) - 1] ?? RETRY_SECONDS[0];
  await clientFor(QueueUrl).send(new ChangeMessageVisibilityCommand({ QueueUrl, ReceiptHandle, VisibilityTimeout }));
}

async function sendBodies(bodies: readonly string[], delaySeconds: number): Promise<void> {
  await mapInChunks(chunksOf(bodies, MESSAGES_PER_BATCH), BATCHES_AT_ONCE, (batch) => sendBatch(batch, delaySeconds));
}

/** SQS lists the entries that it refused inside a 200 response, which the SDK does not retry. */
async function sendBatch(bodies: readonly string[], DelaySeconds: number): Promise<void> {
  const QueueUrl = setting("TILEPRESS_QUEUE_URL");
  let Entries = bodies.map((MessageBody, index) => ({ Id: String(index), MessageBody, DelaySeconds }));
  for (let attempt = 1; ; attempt++) {
    const { Failed = [] } = await clientFor(QueueUrl).send(new SendMessageBatchCommand({ QueueUrl, Entries }));
    if (Failed.length === 0) return;
    if (attempt === ATTEMPTS || Failed.some(({ SenderFault }) => SenderFault)) {
      throw new Error(`SQS refused ${Failed.length} jobs: ${Failed[0].Code} ${Failed[0].Message ?? ""}`);
    }
    Entries = Entries.filter(({ Id }) => Failed.some((failure) => failure.Id === Id));
    await sleep(25 * 2 ** attempt);
  }
}

function clientFor(queueUrl: string): SQSClient {
  const client = clients.get(queueUrl) ?? createClient();
  clients.set(queueUrl, client);
  return client;
}

function createClient(): SQSClient {
  const requestHandler = {
    socketTimeout: REQUEST_TIMEOUT_MS,
    httpAgent: createKeepAliveAgent(HttpAgent),
    httpsAgent: createKeepAliveAgent(HttpsAgent),
  };
  return new SQSClient({ maxAttempts: ATTEMPTS, requestHandler });
}
