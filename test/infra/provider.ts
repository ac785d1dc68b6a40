// Validates the resources of a mock deploy with Terraform's provider for AWS, which Pulumi's provider wraps. It needs
// no account: it checks names, types, required and conflicting properties, and the values that each takes.

import { execFileSync, spawnSync } from "node:child_process";
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { hasProgram, installedProgram } from "../support/programs.ts";
import { scratchFolder } from "../support/scratch.ts";

const TOFU = installedProgram("aws/bin/tofu");
const PLUGINS = installedProgram("aws/plugins");
/** Terraform's names for those of Pulumi's that differ by more than case or a plural. */
const RENAMED = {
  aws_s3_bucket_objectv2: "aws_s3_object",
  function: "function_name",
  name: "function_name",
  topic: "topic_arn",
};
/** Pulumi fills these in, with the resource's own name and seven random digits. */
const NAMES = ["name", "alarm_name"];

export const hasTofu = hasProgram(TOFU);

export function openProvider() {
  const cwd = scratchFolder();
  const options = { cwd, encoding: "utf8", stdio: "pipe", maxBuffer: 1 << 28 };
  const source = `${readdirSync(PLUGINS)[0]}/hashicorp/aws`;
  writeFileSync(
    join(cwd, "provider.tf.json"),
    JSON.stringify({ terraform: { required_providers: { aws: { source } } } }),
  );
  execFileSync(TOFU, ["init", `-plugin-dir=${PLUGINS}`], options);
  const schemas = JSON.parse(execFileSync(TOFU, ["providers", "schema", "-json"], options)).provider_schemas[source];
  const schemaOf = ({ type }) => schemas.resource_schemas[terraformType(type)].block;

  return {
    takesTags: (resource) => resource.type.startsWith("aws:") && "tags" in schemaOf(resource).attributes,

    /** Returns the provider's errors. */
    validate(resources) {
      const resource = {};
      for (const each of resources.filter(({ type }) => type.startsWith("aws:"))) {
        const block = toBlock(each.inputs, schemaOf(each));
        for (const name of NAMES) if (schemaOf(each).attributes[name]) block[name] ??= `${each.name}-1234567`;
        (resource[terraformType(each.type)] ??= {})[each.name] = block;
      }
      writeFileSync(join(cwd, "main.tf.json"), JSON.stringify({ resource }).replace(/([$%])\{/g, "$1$1{"));
      const { diagnostics } = JSON.parse(spawnSync(TOFU, ["validate", "-json"], options).stdout);
      const errors = diagnostics.filter(({ severity }) => severity === "error");
      return errors.map(({ address = "", summary, detail }) => `${address} ${summary}: ${detail}`);
    },
  };
}

const snakeCase = (name) => name.replace(/(?<=.)[A-Z]/g, "_$&").toLowerCase();

function terraformType(type) {
  const [, module, , name] = type.split(/[:/]/);
  const usual = `aws_${module}_${snakeCase(name)}`;
  return RENAMED[usual] ?? usual;
}

/** A property that the schema lacks keeps its name, for the provider to refuse. */
function toBlock(inputs, { attributes = {}, block_types: blocks = {} }) {
  const entries = Object.entries(inputs).map(([property, value]) => {
    const usual = snakeCase(property);
    const spellings = [usual, usual.replace(/s$/, ""), usual.replace(/ies$/, "y"), RENAMED[usual]];
    const name = spellings.find((each) => each in attributes || each in blocks) ?? usual;
    if (name in blocks) return [name, [value].flat().map((each) => toBlock(each, blocks[name].block))];
    if (value?.__pulumiAsset || value?.__pulumiArchive) return [name, "code.zip"];
    return [name, name.endsWith("policy") && typeof value === "object" ? JSON.stringify(value) : value];
  });
  return Object.fromEntries(entries);
}
