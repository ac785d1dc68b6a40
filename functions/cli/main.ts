#!/usr/bin/env node
// The entry point of the `tilepress` command. Each file of commands/ declares one subcommand's flags, and imports the
// code that does the work only when it runs, so that every command starts quickly.

import { readFileSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { assetPath } from "../../core/api/base.ts";
import { messageOf } from "../../core/api/base.ts";
import * as assemble from "./commands/assemble.ts";
import * as check from "./commands/check.ts";
import * as edit from "./commands/edit.ts";
import * as importing from "./commands/import.ts";
import * as info from "./commands/info.ts";
import * as publish from "./commands/publish.ts";
import * as query from "./commands/query.ts";
import * as render from "./commands/render.ts";
import * as seed from "./commands/seed.ts";
import * as serve from "./commands/serve.ts";
import * as status from "./commands/status.ts";
import * as verify from "./commands/verify.ts";
import { printable } from "./terminal.ts";

// The package bundles its AWS SDK, so the SDK's warning that later versions need a newer Node does not apply.
process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= "true";

const { version } = JSON.parse(readFileSync(assetPath("../package.json"), "utf8")) as { version: string };
const program = new Command("tilepress").description("Maps from FlatGeobuf and SLD").version(version).exitOverride();

for (const { register } of [
  serve,
  render,
  check,
  publish,
  seed,
  status,
  verify,
  info,
  query,
  importing,
  edit,
  assemble,
]) {
  register(program);
}

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else {
    console.error(printable(`tilepress: ${messageOf(error)}`));
    process.exitCode = 1;
  }
}
