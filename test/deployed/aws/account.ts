// A stand-in for an AWS account. It runs the resources of a mock deploy on loopback: the buckets and their events, the
// queue, the CDN, and the four bundled functions with the environment and the policy that the stack gives each.

import { once } from "node:events";
import { request } from "node:https";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import * as S3 from "@aws-sdk/client-s3";
import { GetQueueAttributesCommand } from "@aws-sdk/client-sqs";
import { FUNCTION_NAMES } from "../../../infra/bundle/layout.ts";
import { startAws } from "../../support/aws.ts";
import { startCloudFront } from "./cloudfront.ts";
import { API_HOST, startGateway } from "./gateway.ts";
import { startFunction } from "./lambda.ts";
import { S3_HOST, startMinio } from "./minio.ts";

const REGION = "eu-central-1";
/** This is long enough for the S3 server to send the events for the latest writes. */
const QUIET_MS = 700;

export async function startAccount(stack, { bundles, authority, secrets }) {
  const tls = authority.issue(`DNS:*.${S3_HOST},DNS:${S3_HOST},DNS:${API_HOST},IP:127.0.0.1`);
  const events = [];
  const minio = await startMinio({ region: REGION, authority, tls, onEvent: (event) => events.push(event) });
  await createBuckets(stack, minio);
  const sqs = await startAws();
  const queue = await sqs.createQueue("JobsQueue", {
    VisibilityTimeout: String(stack.named("JobsQueue").inputs.visibilityTimeoutSeconds),
  });
  const gateway = await startGateway({
    tls,
    minio,
    secrets,
    sqsEndpoint: sqs.proxy.endpoint,
    arnOf: (name) => stack.named(name)?.arn,
    onInvalidation: (path) => cdn.invalidate(path),
  });

  /** Starts an instance of one of the stack's functions. The options override its folder, Node or variables. */
  async function start(name, { variables: changed, ...changes } = {}) {
    const title = name[0].toUpperCase() + name.slice(1);
    const settings = stack.named(`${title}Function`).inputs;
    const statements = stack
      .named(`${title}Role`)
      .inputs.inlinePolicies.flatMap(({ policy }) => JSON.parse(policy).Statement);
    const credentials = await minio.assumeRole(statements);
    gateway.roles.set(credentials.accessKeyId, { name, statements });
    const api = `https://${API_HOST}:${gateway.port}`;
    const own = settings.environment.variables;
    const variables = {
      ...own,
      ...(own.TILEPRESS_QUEUE_URL && { TILEPRESS_QUEUE_URL: api + new URL(queue.url).pathname }),
      AWS_ACCESS_KEY_ID: credentials.accessKeyId,
      AWS_SECRET_ACCESS_KEY: credentials.secretAccessKey,
      AWS_SESSION_TOKEN: credentials.sessionToken,
      AWS_REGION: REGION,
      AWS_EC2_METADATA_DISABLED: "true",
      AWS_ENDPOINT_URL: api,
      AWS_ENDPOINT_URL_S3: `https://${S3_HOST}:${gateway.port}`,
      TILEPRESS_S3_VIRTUAL_HOSTING: "true",
      NODE_EXTRA_CA_CERTS: authority.file,
      ...changed,
    };
    const instance = await startFunction({ name, folder: join(bundles, name), settings, variables, ...changes });
    instances.push(instance);
    return { ...instance, credentials };
  }

  const instances = [];
  const functions = {};
  for (const name of FUNCTION_NAMES) functions[name] = await start(name);
  const forCdn = JSON.parse(stack.named("TilesPolicy").inputs.policy).Statement.filter(
    ({ Effect }) => Effect === "Allow",
  );
  const reader = await minio.assumeRole(forCdn.map(({ Effect, Action, Resource }) => ({ Effect, Action, Resource })));
  const cdn = await startCloudFront({ stack, tls, s3: minio.clientAs(reader), tile: functions.tile });

  async function waitingJobs() {
    const { Attributes } = await sqs.sqs.send(
      new GetQueueAttributesCommand({ QueueUrl: queue.url, AttributeNames: ["All"] }),
    );
    return Number(Attributes.ApproximateNumberOfMessages) + Number(Attributes.ApproximateNumberOfMessagesDelayed);
  }

  return {
    minio,
    gateway,
    cdn,
    functions,
    start,
    logs: () => instances.flatMap(({ logs }) => logs),

    /** Delivers events and jobs as Lambda does, until there are none. A job that fails is an error. */
    async drain(worker = functions.worker) {
      do {
        while (events.length > 0) await functions.upload.invoke(events.shift());
        for (let Records; (Records = await sqs.receive(queue, 1)).length > 0;) {
          const { batchItemFailures } = await worker.invoke({ Records });
          if (batchItemFailures.length > 0) throw new Error(`A job failed: ${JSON.stringify(worker.logs.slice(-3))}`);
          await sqs.acknowledge(queue, Records);
        }
        await sleep(QUIET_MS);
      } while (events.length + (await waitingJobs()) > 0);
    },

    /** Sends a request to the CDN, as a client does. */
    async get(path, options = {}) {
      const [response] = await once(request(cdn.url, { ...options, path, ca: authority.cert }).end(), "response");
      return { status: response.statusCode, headers: response.headers, body: await buffer(response) };
    },

    async stop() {
      await Promise.all(instances.map((instance) => instance.stop()));
      cdn.stop();
      gateway.stop();
      await Promise.all([sqs.stop(), minio.stop()]);
    },
  };
}

async function createBuckets(stack, { s3, eventsArn }) {
  for (const { arn } of stack.all("s3/bucket"))
    await s3.send(new S3.CreateBucketCommand({ Bucket: arn.split(":").at(-1) }));
  for (const { inputs } of stack.all("s3/bucketVersioning")) {
    const VersioningConfiguration = { Status: inputs.versioningConfiguration.status };
    await s3.send(new S3.PutBucketVersioningCommand({ Bucket: inputs.bucket, VersioningConfiguration }));
  }
  const { bucket, lambdaFunctions } = stack.named("DataEvents").inputs;
  const Events = lambdaFunctions[0].events.filter((event) => event.startsWith("s3:Object"));
  const NotificationConfiguration = { QueueConfigurations: [{ QueueArn: eventsArn, Events }] };
  await s3.send(new S3.PutBucketNotificationConfigurationCommand({ Bucket: bucket, NotificationConfiguration }));
}
