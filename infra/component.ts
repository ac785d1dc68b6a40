// The SST component that deploys tilepress. Its constructor shows the whole stack, and the other files of this folder
// each create one part.

import { createAlarms } from "./alarms.ts";
import type { TilepressArgs } from "./arguments.ts";
import { createTileBucket, urlOf } from "./buckets.ts";
import { createBudget } from "./budget.ts";
import { createCdn } from "./cdn.ts";
import { assembleCode } from "./code.ts";
import { createDashboard } from "./dashboard.ts";
import { createDataBucket } from "./data-bucket.ts";
import { findOwnDeployed } from "./deployed.ts";
import { chooseWebAcl } from "./firewall.ts";
import { createJobFunctions, createTileFunction, publicUrlOf } from "./functions.ts";
import { createQueues } from "./queues.ts";
import { createScope } from "./scope.ts";
import { connectTriggers } from "./triggers.ts";
import { ArgumentError, validateArguments } from "./validation.ts";

/** A whole map service: its buckets, functions, queues, CDN and alarms. An app may have several. */
export class Tilepress extends $util.ComponentResource {
  /** The service's address. */
  readonly url: $util.Output<string>;
  /** CloudFront's own host name, for a DNS record. */
  readonly cdn: $util.Output<string>;
  /** The `s3://` URL to upload the workspace to. */
  readonly data: $util.Output<string>;
  /** The `s3://` URL of the tile bucket. */
  readonly tiles: $util.Output<string>;
  /** The ARN of the SNS topic that the alarms are sent to. */
  readonly alarms: $util.Output<string>;
  /** The ARN of the topic in us-east-1 that the alarm on CloudFront's errors is sent to. */
  readonly cdnAlarms: $util.Output<string> | undefined;

  constructor(name: string, args: TilepressArgs = {}, options: $util.ComponentResourceOptions = {}) {
    // The name is the prefix of the names of functions and policies, which have 64 characters at most.
    if (!/^[A-Za-z][A-Za-z0-9]{0,23}$/.test(name)) throw new ArgumentError("the name", "up to 24 letters and digits");
    validateArguments(args);
    super("tilepress:index:Tilepress", name, {}, options);
    const scope = createScope(name, args, this);
    const code = assembleCode(name);
    const deployed = $output(findOwnDeployed(scope));

    const context = { scope, code, data: createDataBucket(scope, deployed), tiles: createTileBucket(scope) };
    const queues = createQueues(scope);
    const tile = createTileFunction(context);
    const cdn = createCdn(scope, context.tiles, tile, chooseWebAcl(scope, deployed));
    const functions = { tile, ...createJobFunctions(context, queues, cdn) };
    connectTriggers(context, queues, functions);
    const { topic, cdnTopic, alarms } = createAlarms(scope, functions, queues, cdn);
    if (args.budget !== undefined) createBudget(scope, args.budget, topic);
    if (args.dashboard !== false) createDashboard(scope, { functions, queues, cdn, alarms });

    this.url = publicUrlOf(args) ?? $interpolate`https://${cdn.host}`;
    this.cdn = cdn.host;
    this.data = urlOf(context.data);
    this.tiles = urlOf(context.tiles);
    this.alarms = topic;
    this.cdnAlarms = cdnTopic;
    this.registerOutputs({});
  }
}
