// Tests deploys over an existing stage. `released/` holds the resources that the first version of tilepress made.

import { readFileSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { startAws } from "../support/aws.ts";
import { EVERY_SETTING, hasPlatform, mockDeploy } from "./mock-deploy.ts";

const HAND_ATTACHED = "arn:aws:wafv2:us-east-1:123456789012:global/webacl/by-hand/1";

/** By type, the properties that may differ from the first version's. The provider updates each of these in place. */
const UPDATED_IN_PLACE = {
  Distribution: ["orderedCacheBehaviors", "origins", "webAclId"],
  Function: ["environment"],
  MetricAlarm: ["alarmDescription", "dimensions", "metricName", "period", "statistic"],
  ResponseHeadersPolicy: ["corsConfig"],
  Role: ["inlinePolicies"],
};

function released(name, changes = {}) {
  const lines = readFileSync(`test/infra/released/${name}.jsonl`, "utf8").trim().split("\n");
  return lines.map(JSON.parse).map((each) => ({ ...each, inputs: { ...each.inputs, ...changes[each.name] } }));
}

/** A stage of the first version whose one setting was the data bucket, or that had none. */
function releasedWithData(stage, TILEPRESS_DATA) {
  const variables = {
    TILEPRESS_DATA,
    TILEPRESS_SERVICE: `tilepress-${stage}`,
    TILEPRESS_DISTRIBUTION_ID: "CdnDistribution-id",
  };
  return released("defaults", { WorkerFunction: { environment: { variables } } });
}

/** SST ends a name with random letters, and ignores changes to it. */
const withoutRandomEnd = (inputs) => ({ ...inputs, name: inputs.name?.replace(/-[a-z]{8}$/, "") });

/** A refused deploy must not have got as far as anything that says where the data is. */
function expectRefusal(stack, message) {
  expect(stack.error).toMatch(message);
  expect(["lambda/function", "s3/bucketNotification", "ssm/parameter"].flatMap(stack.all)).toEqual([]);
}

describe.skipIf(!hasPlatform)("a deploy over an earlier one", () => {
  let aws;
  beforeAll(async () => {
    aws = await startAws();
    await Promise.all(["survey", "tilepress-trial-data-1"].map((bucket) => aws.createBucket(bucket)));
  });
  afterAll(() => aws.stop());

  test.each([
    ["defaults", "production", {}],
    ["every-setting", "trial", EVERY_SETTING],
  ])("replaces and deletes nothing that the first version made with %s", async (name, stage, settings) => {
    const over = released(name);
    const stack = await mockDeploy(stage, settings, { over });
    expect(stack.error).toBeUndefined();
    for (const { type, path, inputs, isRetained } of over) {
      const now = stack.resources.find((each) => each.path === path);
      expect(now?.isRetained, path).toBe(isRetained);
      if (Object.keys(inputs).length === 0) continue;
      const free = ["tags", "s3Key", ...(UPDATED_IN_PLACE[type.split(":").at(-1)] ?? [])];
      const fixed = (all) => Object.entries(withoutRandomEnd(all)).filter(([property]) => !free.includes(property));
      expect(Object.fromEntries(fixed(now.inputs)), path).toEqual(Object.fromEntries(fixed(inputs)));
    }
  });

  test("keeps a web ACL that was attached by hand, until it is told otherwise", async () => {
    const over = released("defaults", { CdnDistribution: { webAclId: HAND_ATTACHED } });
    const deploy = (settings) => mockDeploy("production", settings, { over });
    expect((await deploy({})).named("CdnDistribution").inputs.webAclId).toBe(HAND_ATTACHED);
    const limited = await deploy({ TILEPRESS_RATE_LIMIT: "5000" });
    expect([limited.error, limited.named("CdnDistribution")]).toEqual([
      expect.stringContaining(HAND_ATTACHED),
      undefined,
    ]);
    const replaced = await deploy({ TILEPRESS_RATE_LIMIT: "5000", TILEPRESS_WEB_ACL: "none" });
    expect(replaced.named("CdnDistribution").inputs.webAclId).toBe(replaced.all("wafv2/webAcl")[0].arn);
    const unlimited = await mockDeploy("production", { TILEPRESS_RATE_LIMIT: "none" }, { over: replaced });
    expect(unlimited.named("CdnDistribution").inputs.webAclId).toBeUndefined();
  });

  test("names the settings that a fresh checkout has lost, with all values but the secret ones", async () => {
    const over = await mockDeploy("trial", EVERY_SETTING);
    const stack = await mockDeploy("trial", { TILEPRESS_BUDGET: "none" }, { over });
    const { TILEPRESS_BUDGET: _, ...lost } = { ...EVERY_SETTING, TILEPRESS_DB_CITY: "<its value>" };
    expectRefusal(stack, ".env.trial");
    expect(stack.error.match(/TILEPRESS_.*/g)).toEqual(Object.entries(lost).map((setting) => setting.join("=")));
  });

  test("names those that it can tell from the first version's resources", async () => {
    const stack = await mockDeploy("trial", {}, { over: released("every-setting") });
    expectRefusal(stack, /DOMAIN=maps.example.org\n.*SUBNETS=subnet-1,subnet-2\n.*DB_CITY=<its value>/);
  });

  test.each(["s3://survey/maps", "s3://tilepress-production-data-20"])(
    "does not put an empty bucket in the place of %s",
    async (data) => {
      const stack = await mockDeploy("production", {}, { over: releasedWithData("production", data) });
      expectRefusal(stack, `serves ${data}, and this deploy would put a new, empty bucket`);
    },
  );

  test("replaces the bucket with an empty one when that is confirmed", async () => {
    const over = releasedWithData("production", "s3://survey/maps");
    const { outputs } = await mockDeploy("production", { TILEPRESS_DATA_REPLACES: "s3://survey/maps" }, { over });
    expect(outputs.data).toBe("s3://tilepress-production-data-1");
  });

  test("does not delete the bucket that it made, without confirmation, when it is given another bucket or that same one", async () => {
    const made = "s3://tilepress-trial-data-1";
    const deploy = (settings) => mockDeploy("trial", settings, { over: releasedWithData("trial", made) });
    expectRefusal(await deploy({ TILEPRESS_DATA_BUCKET: "survey" }), `would delete ${made} with all its files`);
    expectRefusal(
      await deploy({ TILEPRESS_DATA_BUCKET: made, TILEPRESS_DATA_REPLACES: made }),
      `the stack made ${made}`,
    );
    const confirmed = await deploy({ TILEPRESS_DATA_BUCKET: "survey", TILEPRESS_DATA_REPLACES: made });
    expect(confirmed.outputs.data).toBe("s3://survey");
  });
});
