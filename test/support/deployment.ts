import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { DeleteObjectCommand, PutObjectCommand } from "@aws-sdk/client-s3";
import { onTestFinished, vi } from "vitest";
import { openDeployedStores } from "../../functions/aws/settings.ts";
import { handler as schedule } from "../../functions/schedule.ts";
import { handler as upload } from "../../functions/upload.ts";
import { handler as worker } from "../../functions/worker.ts";
import { bytesOf } from "./content.ts";

const VISIBILITY_SECONDS = 600;
let deployments = 0;

/** A Lambda context with so many milliseconds left. */
export function lambda(milliseconds = 900_000) {
  const end = performance.now() + milliseconds;
  return { getRemainingTimeInMillis: () => end - performance.now() };
}

/** For one test: buckets, queues and a stand-in for CloudFront on a local `aws`, with the real handlers between them. */
export async function deploy(aws, clock, { prefix = "" } = {}) {
  const id = ++deployments;
  const [data, tiles] = [`data-${id}`, `tiles-${id}`];
  await Promise.all([aws.createBucket(data), aws.createBucket(tiles)]);
  const events = await aws.createQueue(`events-${id}`);
  const jobs = await aws.createQueue(`jobs-${id}`, { VisibilityTimeout: String(VISIBILITY_SECONDS) });
  await aws.sendEvents(data, events);
  const cdn = await startCdn();
  const env = {
    TILEPRESS_DATA: `s3://${data}/${prefix}`,
    TILEPRESS_TILES: `s3://${tiles}`,
    TILEPRESS_QUEUE_URL: jobs.url,
    TILEPRESS_DISTRIBUTION_ID: "E123",
    AWS_ENDPOINT_URL_CLOUDFRONT: cdn.endpoint,
  };
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  const logs = [];
  const stdout = vi.spyOn(process.stdout, "write").mockImplementation((line) => logs.push(JSON.parse(line)) > 0);
  onTestFinished(() => {
    stdout.mockRestore();
    vi.unstubAllEnvs();
    aws.proxy.reset();
    return cdn.stop();
  });

  const stack = {
    stores: openDeployedStores(),
    jobs,
    cdn,
    logs,
    /** The sum of a metric or a count over the log. */
    total: (name) => logs.reduce((sum, line) => sum + (line[name] ?? 0), 0),

    /** Text, bytes or an object as JSON; `null` deletes. Keys are those of the bucket. */
    async put(files) {
      for (const [Key, content] of Object.entries(files)) {
        const request = { Bucket: data, Key };
        await aws.s3.send(
          content === null
            ? new DeleteObjectCommand(request)
            : new PutObjectCommand({ ...request, Body: bytesOf(content) }),
        );
      }
    },

    /** Takes the bucket's waiting events, undelivered. */
    async takeEvents() {
      const records = await aws.receive(events);
      await aws.acknowledge(events, records);
      return records.length === 0
        ? []
        : [...records.map(({ body }) => JSON.parse(body)), ...(await stack.takeEvents())];
    },

    async deliverEvents() {
      for (const event of await stack.takeEvents()) await upload(event);
    },

    /** Invokes the worker as Lambda does, and deletes the messages that it does not report as failed. */
    async invoke(Records, context = lambda()) {
      const { batchItemFailures } = await worker({ Records }, context);
      const hasFailed = ({ messageId }) => batchItemFailures.some(({ itemIdentifier }) => itemIdentifier === messageId);
      await aws.acknowledge(
        jobs,
        Records.filter((record) => !hasFailed(record)),
      );
      return batchItemFailures;
    },

    /** Runs the jobs that are ready, until one is of the kind `until`. That one is left in flight, and returned. */
    async work({ until, milliseconds } = {}) {
      for (;;) {
        const [record] = await aws.receive(jobs, 1);
        if (!record || JSON.parse(record.body).job.kind === until) return record;
        await stack.invoke([record], lambda(milliseconds));
      }
    },

    /** Delivers the events and runs the jobs, delayed and abandoned ones too, until there are none. */
    async drain() {
      await stack.deliverEvents();
      for (let seen = -1; seen < logs.length;) {
        await stack.work();
        seen = logs.length;
        clock.pass(VISIBILITY_SECONDS + 1);
        await stack.work();
      }
    },

    /** Empties the log, uploads the files, and runs all the jobs that follow. */
    async publish(files) {
      logs.length = 0;
      await stack.put(files);
      await stack.drain();
    },

    tick: () => schedule({}, lambda(60_000)),
  };
  return stack;
}

/** Answers `CreateInvalidation`. It keeps the `paths`, and refuses the next `refusals` as being over the quota. */
async function startCdn() {
  const server = createServer(async (request, response) => {
    const paths = [...(await text(request)).matchAll(/<Path>(.*?)<\/Path>/g)].map(([, path]) => path);
    if (cdn.refusals-- > 0) {
      const error = "<Type>Sender</Type><Code>TooManyInvalidationsInProgress</Code><Message>Wait</Message>";
      return void response.writeHead(400).end(`<ErrorResponse><Error>${error}</Error></ErrorResponse>`);
    }
    cdn.paths.push(...paths);
    await cdn.onInvalidation?.();
    response.writeHead(201).end("<Invalidation><Id>I1</Id><Status>InProgress</Status></Invalidation>");
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const endpoint = `http://127.0.0.1:${server.address().port}`;
  const cdn = {
    endpoint,
    paths: [],
    refusals: 0,
    onInvalidation: undefined,
    stop: () => once(server.close(), "close"),
  };
  return cdn;
}
