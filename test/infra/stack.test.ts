// Deploys the stack under Pulumi's mocks, and checks its permissions, routes, wiring and alarms.

import { beforeAll, describe, expect, test } from "vitest";
import { startAws } from "../support/aws.ts";
import { hasNjs, runViewerFunction } from "./cloudfront-function.ts";
import { EVERY_SETTING, hasPlatform, mockDeploy } from "./mock-deploy.ts";
import { hasTofu, openProvider } from "./provider.ts";

const DATA = "arn:aws:s3:::tilepress-production-data-1";
const TILES = "arn:aws:s3:::tilepress-production-tiles-1";

/** Lists each thing that a function may do, as "action resource". */
function grantsOf(stack, name) {
  const { inlinePolicies, managedPolicyArns } = stack.named(`${name}Role`).inputs;
  for (const arn of managedPolicyArns) expect(arn).toMatch(/AWSLambda(Basic|VPCAccess)ExecutionRole$/);
  const statements = inlinePolicies.flatMap(({ policy }) => JSON.parse(policy).Statement);
  return statements
    .flatMap(({ Action, Resource }) => Action.flatMap((action) => Resource.map((arn) => `${action} ${arn}`)))
    .sort();
}

function functionOf(stack, name) {
  const { inputs, arn } = stack.named(`${name}Function`);
  return { ...inputs, arn, variables: inputs.environment.variables };
}

const retainedIn = ({ resources }) => resources.flatMap(({ name, isRetained }) => (isRetained ? name : [])).sort();

let provider;
const validationErrorsOf = (resources) => (provider ??= openProvider()).validate(resources);

describe.skipIf(!hasPlatform)("a production stage with no settings", () => {
  let stack, distribution;
  beforeAll(async () => {
    stack = await mockDeploy("production");
    distribution = stack.named("CdnDistribution");
  });

  const reading = [
    `s3:GetObject ${DATA}/*`,
    `s3:ListBucket ${DATA}`,
    `s3:GetObject ${TILES}/*`,
    `s3:ListBucket ${TILES}`,
  ];
  const writing = (keys) =>
    ["PutObject", "DeleteObject", "AbortMultipartUpload"].map((verb) => `s3:${verb} ${TILES}/${keys}`);
  const onQueue = (name, ...verbs) => verbs.map((verb) => `sqs:${verb} ${stack.named(`${name}Queue`).arn}`);

  test("gives each function what it needs and no more", () => {
    const expected = {
      Tile: writing("tiles/*"),
      Upload: [...onQueue("Jobs", "SendMessage"), ...onQueue("DeadLetters", "SendMessage")],
      Schedule: [...onQueue("Jobs", "SendMessage"), `s3:DeleteObject ${TILES}/state/parked/*`],
      Worker: [
        ...writing("*"),
        ...onQueue(
          "Jobs",
          "SendMessage",
          "ReceiveMessage",
          "DeleteMessage",
          "ChangeMessageVisibility",
          "GetQueueAttributes",
        ),
        `cloudfront:CreateInvalidation ${distribution.arn}`,
      ],
    };
    for (const [name, own] of Object.entries(expected))
      expect(grantsOf(stack, name)).toEqual([...reading, ...own].sort());
  });

  test("runs four functions on arm64, and tells them where things are", () => {
    expect(stack.all("lambda/function")).toHaveLength(4);
    for (const name of ["Tile", "Upload", "Worker", "Schedule"]) {
      expect(functionOf(stack, name)).toMatchObject({
        architectures: ["arm64"],
        runtime: "nodejs24.x",
        handler: "index.handler",
        variables: {
          TILEPRESS_DATA: "s3://tilepress-production-data-1",
          TILEPRESS_TILES: "s3://tilepress-production-tiles-1",
          TILEPRESS_SERVICE: "tilepress-production",
          ...(name !== "Tile" && { TILEPRESS_QUEUE_URL: "https://sqs.test/123456789012/JobsQueue" }),
        },
      });
    }
    expect(functionOf(stack, "Worker").variables.TILEPRESS_DISTRIBUTION_ID).toBe("CdnDistribution-id");
    expect(stack.outputs).toMatchObject({ url: "https://cdn.test", data: "s3://tilepress-production-data-1" });
  });

  test("shows the CDN only tiles and outputs, and nobody the data", () => {
    const allowed = (name) =>
      JSON.parse(stack.named(name).inputs.policy).Statement.filter(({ Effect }) => Effect === "Allow");
    expect(allowed("DataPolicy")).toEqual([]);
    expect(allowed("TilesPolicy")).toEqual([
      {
        Effect: "Allow",
        Principal: { Service: "cloudfront.amazonaws.com" },
        Action: "s3:GetObject",
        Resource: [`${TILES}/tiles/*`, `${TILES}/outputs/*`],
        Condition: { StringEquals: { "AWS:SourceArn": distribution.arn } },
      },
    ]);
    for (const name of ["DataClosed", "TilesClosed"]) {
      const blocks = {
        blockPublicAcls: true,
        blockPublicPolicy: true,
        ignorePublicAcls: true,
        restrictPublicBuckets: true,
      };
      expect(stack.named(name).inputs).toMatchObject(blocks);
    }
    expect(distribution.inputs.origins.map(({ domainName }) => domainName)).toEqual([
      "tilepress-production-tiles-1.s3.test",
      "tile.lambda-url.test",
    ]);
  });

  test("lets only the CDN call the tile function, and only the data bucket the upload function", () => {
    expect(stack.all("lambda/functionUrl").map(({ inputs }) => inputs.authorizationType)).toEqual(["AWS_IAM"]);
    const callers = stack
      .all("lambda/permission")
      .map(({ inputs: p }) => [p.function, p.action, p.principal, p.sourceArn]);
    expect(callers.sort()).toEqual([
      ["TileFunction", "lambda:InvokeFunction", "cloudfront.amazonaws.com", distribution.arn],
      ["TileFunction", "lambda:InvokeFunctionUrl", "cloudfront.amazonaws.com", distribution.arn],
      ["UploadFunction", "lambda:InvokeFunction", "s3.amazonaws.com", DATA],
    ]);
    const signing = distribution.inputs.origins.map((origin) => byId(origin.originAccessControlId));
    expect(signing).toMatchObject(
      ["s3", "lambda"].map((type) => ({ originAccessControlOriginType: type, signingBehavior: "always" })),
    );
  });

  const byId = (id) => stack.named(id.replace(/-id$/, "")).inputs;

  test.each([
    ["/tiles/town/3/1/2@2x.png", "bucket-then-function", "none"],
    ["/tiles/town/WorldCRS84Quad/3/1/2.webp", "bucket-then-function", "none"],
    ["/outputs/town/districts/North.pdf", "bucket", "none"],
    ["/tiles/town.json", "function", "all"],
    ["/wms", "function", "all"],
    ["/wmts/1.0.0/WMTSCapabilities.xml", "function", "all"],
    ["/", "function", "all"],
    ["/state/maps/town/record.json", "function", "all"],
  ])("routes %s to %s, with %s of the query in the key", (path, origin, query) => {
    const { orderedCacheBehaviors, defaultCacheBehavior } = distribution.inputs;
    const matches = ({ pathPattern }) => new RegExp(`^${pathPattern.replaceAll("*", ".*")}$`).test(path);
    const behaviour = orderedCacheBehaviors.find(matches) ?? defaultCacheBehavior;
    const policy = byId(behaviour.cachePolicyId);
    expect(behaviour.targetOriginId).toBe(origin);
    expect(policy.parametersInCacheKeyAndForwardedToOrigin.queryStringsConfig.queryStringBehavior).toBe(query);
    expect([policy.minTtl, policy.defaultTtl]).toEqual([0, 0]);
  });

  test("draws a tile that the bucket lacks, and waits for it", () => {
    const [group] = distribution.inputs.originGroups;
    expect(group.members).toEqual([{ originId: "bucket" }, { originId: "function" }]);
    expect(group.failoverCriteria.statusCodes).toEqual(expect.arrayContaining([403, 404]));
    expect(distribution.inputs.origins[1].customOriginConfig.originReadTimeout).toBeGreaterThan(
      functionOf(stack, "Tile").timeout,
    );
  });

  const adapted = (request) => runViewerFunction(stack.named("ForFunctionUrl").inputs.code, request);

  test.skipIf(!hasNjs)("escapes a query so that a function URL takes it, and keeps its meaning", () => {
    const filter = "name+IN('Zürich😀')|[a]={1}%3B100%";
    const querystring = {
      cql_filter: { value: filter },
      STYLES: { value: "" },
      "a:b": { value: "1", multiValue: [{ value: "1" }, { value: "2" }, { value: "" }] },
    };
    const passed = adapted({ headers: { host: { value: "cdn.test" } }, querystring }).querystring;
    const pairs = Object.entries(passed).map(([name, { value }]) => `${name}=${value}`);
    for (const pair of pairs) expect(pair).toMatch(/^([\w.~-]|%[\dA-F]{2})+=([\w.~-]|%[\dA-F]{2})+$/);
    expect([...new URLSearchParams(pairs.join("&"))]).toEqual([
      ["cql_filter", "name IN('Zürich😀')|[a]={1};100%"],
      ["a:b", "2"],
    ]);
  });

  test.skipIf(!hasNjs)("tells the function the real host, whatever a client claims", () => {
    const request = { headers: { host: { value: "cdn.test" }, "x-forwarded-host": { value: "other.test" } } };
    const passed = adapted({ ...request, querystring: {} });
    expect(passed.headers["x-forwarded-host"]).toEqual({ value: "cdn.test" });
    const key = byId(distribution.inputs.defaultCacheBehavior.cachePolicyId).parametersInCacheKeyAndForwardedToOrigin;
    expect(key.headersConfig.headers.items).toEqual(["x-forwarded-host"]);
  });

  test("connects uploads, jobs and the schedule, and keeps what fails", () => {
    const deadLetters = stack.named("DeadLettersQueue").arn;
    const jobs = stack.named("JobsQueue");
    expect(stack.all("s3/bucketNotification").map(({ inputs }) => inputs)).toMatchObject([
      {
        bucket: "tilepress-production-data-1",
        lambdaFunctions: [{ lambdaFunctionArn: functionOf(stack, "Upload").arn }],
      },
    ]);
    expect(stack.all("lambda/eventSourceMapping")[0].inputs).toMatchObject({
      eventSourceArn: jobs.arn,
      functionName: functionOf(stack, "Worker").arn,
      functionResponseTypes: ["ReportBatchItemFailures"],
      scalingConfig: { maximumConcurrency: 20 },
    });
    expect(jobs.inputs.visibilityTimeoutSeconds).toBeGreaterThanOrEqual(6 * functionOf(stack, "Worker").timeout);
    expect(JSON.parse(jobs.inputs.redrivePolicy).deadLetterTargetArn).toBe(deadLetters);
    expect(stack.named("UploadEventInvokeConfig").inputs.destinationConfig.onFailure.destination).toBe(deadLetters);
    expect(stack.all("scheduler/schedule")[0].inputs.target.arn).toBe(functionOf(stack, "Schedule").arn);
    expect(functionOf(stack, "Tile").reservedConcurrentExecutions).toBe(100);
  });

  test.skipIf(!hasTofu)("passes the provider's validation, which does refuse a wrong value", () => {
    expect(validationErrorsOf(stack.resources)).toEqual([]);
    const misspelt = { ...distribution, inputs: { ...distribution.inputs, httpVersion: "http4" } };
    expect(validationErrorsOf([misspelt])).toEqual([expect.stringContaining("http_version")]);
  });

  test("has an alarm on CloudFront's errors where CloudFront has its metrics", () => {
    const { region, alarmActions, metricQueries } = stack.named("tilepress-production-CdnErrors").inputs;
    expect([region, stack.named("CdnAlarms").inputs.region]).toEqual(["us-east-1", "us-east-1"]);
    expect(alarmActions).toEqual([stack.outputs.cdnAlarms]);
    expect(metricQueries.at(-1).metric).toMatchObject({
      metricName: "5xxErrorRate",
      dimensions: { DistributionId: "CdnDistribution-id", Region: "Global" },
    });
  });

  test("has a dashboard of its own metrics, alarms and logs, and nothing else that costs extra", () => {
    const { widgets } = JSON.parse(stack.all("cloudwatch/dashboard")[0].inputs.dashboardBody);
    const metrics = widgets.flatMap(({ properties }) => properties.metrics ?? []);
    expect(new Set(metrics.map((metric) => metric[3]))).toEqual(
      new Set(["CdnDistribution-id", "tilepress-production", "TileFunction", "JobsQueue", "DeadLettersQueue"]),
    );
    expect(widgets[0].properties.alarms).toContain(stack.named("tilepress-production-Faults").arn);
    expect(widgets.at(-1).properties.query).toMatch(/^SOURCE 'TileLogGroup' \| SOURCE /);
    expect([...stack.all("wafv2/webAcl"), ...stack.all("budgets/budget")]).toEqual([]);
    expect(distribution.inputs.origins.map(({ originShield }) => originShield)).toEqual([undefined, undefined]);
  });

  test("sends the other alarms to one topic", () => {
    const alarms = stack.all("cloudwatch/metricAlarm").flatMap(({ inputs }) => (inputs.region ? [] : inputs));
    expect(new Set(alarms.flatMap(({ alarmActions }) => alarmActions))).toEqual(new Set([stack.outputs.alarms]));
    expect(alarms).toContainEqual(
      expect.objectContaining({ dimensions: { QueueName: "DeadLettersQueue" }, threshold: 1 }),
    );
    expect(alarms).toContainEqual(
      expect.objectContaining({ metricName: "Faults", dimensions: { Service: "tilepress-production" } }),
    );
  });

  test("keeps the data and its guards when the stage is removed", () => {
    expect(retainedIn(stack)).toEqual(["Data", "DataClosed", "DataLifecycle", "DataPolicy", "DataVersioning"]);
    expect(stack.named("Data").inputs.forceDestroy).toBe(false);
  });
});

describe.skipIf(!hasPlatform)("a stage with every setting", () => {
  let stack;
  beforeAll(async () => {
    const aws = await startAws();
    await aws.createBucket("survey");
    stack = await mockDeploy("Trial_1", EVERY_SETTING).finally(aws.stop);
  });

  test("reads and watches only its folder of the existing bucket, and changes nothing else there", () => {
    expect(stack.all("s3/bucket").map(({ inputs }) => inputs.bucketPrefix)).toEqual(["tilepress-trial-1-tiles-"]);
    expect(grantsOf(stack, "Worker").filter((grant) => /survey|kms/.test(grant))).toEqual([
      `kms:Decrypt ${EVERY_SETTING.TILEPRESS_DATA_KEY}`,
      `kms:Decrypt ${EVERY_SETTING.TILEPRESS_SECRETS_KEY}`,
      "s3:GetObject arn:aws:s3:::survey/maps/*",
      "s3:ListBucket arn:aws:s3:::survey",
    ]);
    expect(stack.named("DataEvents").inputs).toMatchObject({
      bucket: "survey",
      lambdaFunctions: [{ filterPrefix: "maps/" }],
    });
    expect(stack.outputs.data).toBe("s3://survey/maps");
    expect(retainedIn(stack)).toEqual([]);
  });

  test("answers at its domain", () => {
    expect(stack.named("CdnDistribution").inputs.aliases).toEqual(["maps.example.org"]);
    expect(functionOf(stack, "Tile").variables.TILEPRESS_PUBLIC_URL).toBe("https://maps.example.org");
    expect(stack.outputs).toMatchObject({ url: "https://maps.example.org", cdn: "cdn.test" });
  });

  test("gives databases only to the functions that draw", () => {
    const connected = ["Tile", "Upload", "Worker", "Schedule"].map((name) => functionOf(stack, name));
    expect(connected.map(({ variables }) => "TILEPRESS_DB_CITY" in variables)).toEqual([true, false, true, false]);
    expect(connected.map(({ vpcConfig }) => vpcConfig?.subnetIds.length)).toEqual([2, undefined, 2, undefined]);
  });

  test("lets those two read a database's login and trust RDS, and keeps its URL a secret", () => {
    const secret = EVERY_SETTING.TILEPRESS_LOGIN_CITY;
    const readers = ["Tile", "Upload", "Worker", "Schedule"].filter((name) =>
      grantsOf(stack, name).includes(`secretsmanager:GetSecretValue ${secret}`),
    );
    expect(readers).toEqual(["Tile", "Worker"]);
    for (const name of readers) {
      const expected = { TILEPRESS_LOGIN_CITY: secret, NODE_EXTRA_CA_CERTS: "/var/runtime/ca-cert.pem" };
      expect(functionOf(stack, name).variables).toMatchObject(expected);
    }
    const holders = stack.resources.filter(({ inputs }) => JSON.stringify(inputs).includes("db.test"));
    expect(holders.map(({ name, secrets }) => [name, secrets.length > 0]).sort()).toEqual([
      ["TileFunction", true],
      ["WorkerFunction", true],
    ]);
  });

  test("has a rate limit, Origin Shield and a budget", () => {
    const [{ arn, inputs: webAcl }] = stack.all("wafv2/webAcl");
    const { webAclId, origins } = stack.named("CdnDistribution").inputs;
    expect([webAclId, webAcl.region, webAcl.scope]).toEqual([arn, "us-east-1", "CLOUDFRONT"]);
    expect(webAcl.rules[0].statement.rateBasedStatement.limit).toBe(20_000);
    for (const { originShield } of origins)
      expect(originShield).toEqual({ enabled: true, originShieldRegion: "eu-central-1" });
    const { limitAmount, notifications } = stack.all("budgets/budget")[0].inputs;
    expect([limitAmount, notifications[0].subscriberSnsTopicArns]).toEqual(["250", [stack.outputs.alarms]]);
    const { Statement } = JSON.parse(stack.named("AlarmsPolicy").inputs.policy);
    expect(Statement.map(({ Principal }) => Principal.Service)).toEqual([
      "budgets.amazonaws.com",
      "cloudwatch.amazonaws.com",
    ]);
  });

  test.skipIf(!hasTofu)("passes the provider's validation, and has its tags on all that takes tags", () => {
    expect(validationErrorsOf(stack.resources)).toEqual([]);
    // A function's code is an object in SST's own bucket.
    const taggable = stack.resources.filter((each) => provider.takesTags(each) && !each.name.endsWith("Code"));
    expect(taggable.length).toBeGreaterThan(30);
    const tags = { team: "maps", "cost centre": "42", "tilepress:service": "tilepress-Trial_1" };
    for (const { name, inputs } of taggable) expect(inputs.tags, name).toEqual(tags);
  });

  test("has no cap, and mails its alarms", () => {
    expect(functionOf(stack, "Tile").reservedConcurrentExecutions).toBeUndefined();
    expect(stack.named("AlarmEmail").inputs).toMatchObject({
      topic: stack.outputs.alarms,
      endpoint: "maps@example.org",
    });
  });
});
