// Runs an app's sst.config.ts under Pulumi's mocks, and prints every resource that it declares as JSON. mock-deploy.ts
// bundles this file as SST bundles a deploy, and resolves the `app:` imports to the app's files.

import { readFileSync } from "node:fs";
import * as providers from "@pulumi/aws";
import { output, runtime } from "@pulumi/pulumi";
import config from "app:sst.config.ts";

const ACCOUNT = "123456789012";
const { stage, region, cli, deployed } = JSON.parse(readFileSync(process.argv[2], "utf8"));
const resources = [];
const declared = [];

function stateOf({ type, name, inputs }) {
  const service = type.split(/[:/]/)[1];
  const arn = (resource, where = inputs.region ?? region) => `arn:aws:${service}:${where}:${ACCOUNT}:${resource}`;
  switch (type.split(":").at(-1)) {
    case "Bucket": {
      const bucket = inputs.bucketPrefix + (Buffer.from(name.replace(/Data$|Tiles$/, "")).join("") || "1");
      return { bucket, arn: `arn:aws:s3:::${bucket}`, bucketRegionalDomainName: `${bucket}.s3.test` };
    }
    case "Function":
      return { name, arn: arn(`function:${name}`) };
    case "FunctionUrl":
      return { functionUrl: "https://tile.lambda-url.test/" };
    case "Queue":
      return { name, arn: arn(name), url: `https://sqs.test/${ACCOUNT}/${name}` };
    case "Role":
      return { name, arn: arn(`role/${name}`, "") };
    case "WebAcl":
      return { name, arn: arn(`global/webacl/${name}-1/1`) };
    case "Distribution":
      return { arn: arn(`distribution/${name}-id`, ""), domainName: "cdn.test", hostedZoneId: "Z1", etag: "1" };
    case "RandomBytes":
      return { base64: "a2V5" };
    default:
      return { name, arn: arn(name), isDone: true, zoneId: "Z2", domainValidationOptions: [] };
  }
}

/** Lookups are answered from the resources of an earlier deploy. */
function answer({ token, inputs }) {
  const all = (type) => deployed.filter((resource) => resource.type.startsWith(`aws:${type}:`));
  switch (token.split(":").at(-1)) {
    case "getPolicyDocument":
      return {
        ...inputs,
        json: JSON.stringify({ Version: "2012-10-17", Statement: inputs.statements.map(statementOf) }),
      };
    case "getFunctions":
      return { functionNames: all("lambda/function").map((each) => each.inputs.name) };
    case "getFunction":
      return all("lambda/function").find((each) => each.inputs.name === inputs.functionName).inputs;
    case "getDistribution":
      return all("cloudfront/distribution").find(({ name }) => `${name}-id` === inputs.id).inputs;
    case "getParametersByPath": {
      const found = all("ssm/parameter").filter((each) => each.inputs.name.startsWith(`${inputs.path}/`));
      return { values: found.map((each) => each.inputs.insecureValue) };
    }
    default:
      return { partition: "aws", region, name: region, accountId: ACCOUNT };
  }
}

function statementOf({ effect = "Allow", actions, resources: Resource, principals }) {
  const Principal = principals && Object.fromEntries(principals.map(({ type, identifiers }) => [type, identifiers]));
  return { Effect: effect, Action: actions, Resource, Principal };
}

/** Unwraps the values that Pulumi has marked as secret, and adds their paths to `secrets`. */
function revealed(value, secrets, path = []) {
  if (typeof value !== "object" || value === null || value.__pulumiAsset || value.__pulumiArchive) return value;
  if (runtime.isRpcSecret(value)) return (secrets.push(path.join(".")), revealed(value.value, secrets, path));
  if (Array.isArray(value)) return value.map((each, index) => revealed(each, secrets, [...path, index]));
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, revealed(each, secrets, [...path, key])]));
}

Object.assign(globalThis, { aws: providers, $dev: false, $cli: cli });
globalThis.$app = { removal: "retain", ...(await config.app({ stage })), stage, providers: {} };
// These read the globals as they load.
globalThis.sst = await import("app:.sst/platform/src/components/index.ts");
const { run } = await import("app:.sst/platform/src/auto/run.ts");

await runtime.setMocks({
  newResource(resource) {
    const { type, name } = resource;
    const secrets = [];
    const inputs = revealed(resource.inputs, secrets);
    const state = { ...inputs, ...stateOf({ type, name, inputs }) };
    resources.push({ type, name, inputs, secrets, arn: state.arn });
    return { id: `${name}-id`, state };
  },
  call: answer,
});

/** The types and names of a resource and its ancestors, which are what identifies it in a stack's state. */
function pathOf(resource) {
  const { type, name, opts } = declared.find((each) => each.resource === resource) ?? {};
  return type ? [...pathOf(opts.parent), `${type}::${name}`] : [];
}

let outputs, error;
// A real deploy stops at its first error. This one goes on, and so shows all that could have been changed by then.
process.on("unhandledRejection", (reason) => (error ??= reason.message));
process.on("exit", () => {
  for (const { type, name, opts, resource } of declared) {
    const made = resources.find((each) => each.type === type && each.name === name);
    if (made) Object.assign(made, { path: pathOf(resource).join(" > "), isRetained: opts.retainOnDelete === true });
  }
  console.log(JSON.stringify({ resources, outputs, error }));
});
await runtime
  .runInPulumiStack(async () => {
    const result = await run(() => {
      runtime.registerStackTransformation((args) => void declared.push(args));
      return config.run();
    });
    output(result).apply((resolved) => (outputs = resolved));
    return result;
  })
  .catch((reason) => (error ??= reason.message));
