// Sets up `.sst/platform`, which holds SST's components and types, using only the npm registry. `sst install` does the
// same, but also downloads Pulumi and its providers, which the checks do not need.

import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";

const PLATFORM = ".sst/platform";
const NOWHERE = "http://127.0.0.1:9";
const TYPES = `import "./src/global.d.ts";
import type { App, AppInput, Config } from "./src/config";
import * as _aws from "@pulumi/aws";
declare global {
  export import aws = _aws;
  export const $config: (input: Omit<Config, "app"> & { app(input: AppInput): App }) => Config;
}
`;

/** The command unpacks the platform from its own binary first, and then fails for want of a network. */
function unpack() {
  const env = {
    ...process.env,
    HTTP_PROXY: NOWHERE,
    HTTPS_PROXY: NOWHERE,
    NO_PROXY: "",
    no_proxy: "",
    SST_TELEMETRY_DISABLED: "1",
    SST_SKIP_DEPENDENCY_CHECK: "1",
    AWS_EC2_METADATA_DISABLED: "true",
  };
  const offline = spawnSync("unshare", ["-rn", "true"]).status === 0 ? ["unshare", "-rn"] : [];
  const [command, ...argv] = [
    ...offline,
    process.execPath,
    "node_modules/sst/bin/sst.mjs",
    "install",
    "--stage",
    "test",
  ];
  const { stderr } = spawnSync(command, argv, { env, encoding: "utf8" });
  if (!isUnpacked()) throw new Error(`sst did not unpack ${PLATFORM}: ${stderr}`);
}

function isUnpacked() {
  const { version } = JSON.parse(readFileSync("node_modules/sst/package.json", "utf8"));
  return existsSync(`${PLATFORM}/version`) && readFileSync(`${PLATFORM}/version`, "utf8").trim() === version;
}

if (!isUnpacked()) unpack();
if (!existsSync(`${PLATFORM}/config.d.ts`) || !existsSync(`${PLATFORM}/node_modules`)) {
  // Its own sources import types from its development dependencies.
  const flags = [
    "--include=dev",
    "--ignore-scripts",
    "--no-audit",
    "--no-fund",
    "--no-package-lock",
    "--loglevel=error",
  ];
  execFileSync("npm", ["install", "--prefix", PLATFORM, ...flags], { stdio: "inherit" });
  writeFileSync(`${PLATFORM}/config.d.ts`, TYPES);
}
