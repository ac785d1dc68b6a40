// The four Lambda functions, each with its environment and only the permissions that it needs.

import { join } from "node:path";
import type { TilepressArgs } from "./arguments.ts";
import { urlOf, type BucketFolder } from "./buckets.ts";
import type { FunctionName } from "./bundle/layout.ts";
import type { Cdn } from "./cdn.ts";
import { databaseAccess } from "./databases.ts";
import {
  toDecrypt,
  toDelete,
  toInvalidate,
  toRead,
  toReceive,
  toSend,
  toWrite,
  type Permission,
} from "./permissions.ts";
import { JOB_SECONDS, type Queues } from "./queues.ts";
import type { Scope } from "./scope.ts";
import { DEFAULT_MAX_RENDERS, MEMORY_MB, TILE_SECONDS } from "./sizes.ts";

/** The inputs that all four functions are created from. */
export interface FunctionContext {
  readonly scope: Scope;
  /** The folder that holds a folder of code for each function. */
  readonly code: string;
  readonly data: BucketFolder;
  readonly tiles: BucketFolder;
}

export type Functions = Readonly<Record<FunctionName, sst.aws.Function>>;

export function publicUrlOf({ domain }: TilepressArgs): $util.Output<string> | undefined {
  if (!domain) return undefined;
  return $output(domain).apply((given) => `https://${typeof given === "string" ? given : given.name}`);
}

export function createTileFunction(context: FunctionContext): sst.aws.Function {
  const { args } = context.scope;
  const { maxRenders = DEFAULT_MAX_RENDERS } = args;
  const publicUrl = publicUrlOf(args);
  const databases = databaseAccess(args);
  return createFunction("tile", context, {
    timeout: `${TILE_SECONDS} seconds`,
    url: { authorization: "iam", cors: false },
    concurrency: { reserved: maxRenders === false ? undefined : maxRenders },
    vpc: args.vpc,
    // Without a domain the URL is not known yet, because the CDN is created later. The CDN then sends it in a header.
    environment: { ...databases.environment, ...(publicUrl && { TILEPRESS_PUBLIC_URL: publicUrl }) },
    permissions: [toWrite(context.tiles, "tiles/"), ...databases.permissions],
  });
}

/** The upload and schedule functions only find work and queue it. Workers do it. */
export function createJobFunctions(
  context: FunctionContext,
  { jobs, deadLetters }: Queues,
  cdn: Cdn,
): Omit<Functions, "tile"> {
  const databases = databaseAccess(context.scope.args);
  const dispatcher = { environment: { TILEPRESS_QUEUE_URL: jobs.url }, timeout: "1 minute" } as const;
  return {
    upload: createFunction("upload", context, {
      ...dispatcher,
      retries: 2,
      transform: { eventInvokeConfig: { destinationConfig: { onFailure: { destination: deadLetters.arn } } } },
      permissions: [toSend(jobs), toSend(deadLetters)],
    }),
    schedule: createFunction("schedule", context, {
      ...dispatcher,
      permissions: [toSend(jobs), toDelete(context.tiles, "state/parked/")],
    }),
    worker: createFunction("worker", context, {
      timeout: `${JOB_SECONDS} seconds`,
      // Imports and overviews are sorted on disk.
      storage: "10240 MB",
      vpc: context.scope.args.vpc,
      environment: { ...dispatcher.environment, ...databases.environment, TILEPRESS_DISTRIBUTION_ID: cdn.id },
      permissions: [
        toWrite(context.tiles),
        toSend(jobs),
        toReceive(jobs),
        toInvalidate(cdn.arn),
        ...databases.permissions,
      ],
    }),
  };
}

type OwnArguments = Omit<sst.aws.FunctionArgs, "handler" | "environment" | "permissions"> & {
  readonly environment: Readonly<Record<string, $util.Input<string>>>;
  readonly permissions: readonly Permission[];
};

function createFunction(
  name: FunctionName,
  { scope, code, data, tiles }: FunctionContext,
  own: OwnArguments,
): sst.aws.Function {
  const { prefix, service, args, options, tags } = scope;
  const settings: sst.aws.FunctionArgs = {
    ...own,
    bundle: join(code, name),
    memory: `${MEMORY_MB[name]} MB`,
    handler: "index.handler",
    runtime: "nodejs24.x",
    architecture: "arm64",
    dev: false,
    tags,
    transform: { ...own.transform, role: { tags }, logGroup: { tags } },
    environment: {
      TILEPRESS_SERVICE: service,
      TILEPRESS_DATA: urlOf(data),
      TILEPRESS_TILES: urlOf(tiles),
      ...own.environment,
    },
    permissions: [...toRead(data), ...toDecrypt(args.data?.key), ...toRead(tiles), ...own.permissions],
  };
  return new sst.aws.Function(prefix + name[0].toUpperCase() + name.slice(1), settings, options);
}
