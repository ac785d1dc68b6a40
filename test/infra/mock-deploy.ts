// Deploys an SST app under Pulumi's mocks, in a child process, and returns the resources that it declared.

import { execFile } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { existsSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join, resolve } from "node:path";
import { json } from "node:stream/consumers";
import { promisify } from "node:util";
import { build } from "esbuild";
import { scratchFolder } from "../support/scratch.ts";

export const PLATFORM = resolve(".sst/platform");

export const hasPlatform = existsSync(join(PLATFORM, "config.d.ts"));
if (!hasPlatform && process.env.CI) throw new Error("Run `npm run typecheck:infra` first: CI must not skip the stack");

/** All of a checkout's settings that can be given together. */
export const EVERY_SETTING = {
  TILEPRESS_DATA_BUCKET: "s3://survey/maps",
  TILEPRESS_DATA_KEY: "arn:aws:kms:eu-central-1:123456789012:key/1",
  TILEPRESS_DOMAIN: "maps.example.org",
  TILEPRESS_CERTIFICATE: "arn:aws:acm:us-east-1:123456789012:certificate/1",
  TILEPRESS_MAX_RENDERS: "none",
  TILEPRESS_MAX_WORKERS: "7",
  TILEPRESS_ALARM_EMAIL: "maps@example.org",
  TILEPRESS_SUBNETS: "subnet-1, subnet-2",
  TILEPRESS_SECURITY_GROUPS: "sg-1",
  TILEPRESS_DB_CITY: "postgres://db.test/city",
  TILEPRESS_LOGIN_CITY: "arn:aws:secretsmanager:eu-central-1:123456789012:secret:city-AbCdEf",
  TILEPRESS_SECRETS_KEY: "arn:aws:kms:eu-central-1:123456789012:key/2",
  TILEPRESS_RATE_LIMIT: "20000",
  TILEPRESS_BUDGET: "250",
  TILEPRESS_ORIGIN_SHIELD: "true",
  TILEPRESS_TAGS: "team=maps, cost centre=42",
};

let checkout;

/**
 * The default app is this checkout, with `settings` in its environment. `over` is the stack, or the list of resources,
 * that the account holds already. The result of a failed deploy has an `error`.
 */
export async function mockDeploy(stage, settings = {}, { app, over = [], region = "eu-central-1" } = {}) {
  const root = app ?? (checkout ??= builtCheckout());
  const program = await buildProgram(app ?? resolve("."));
  const work = scratchFolder();
  const cli = { command: "deploy", paths: { root, work, platform: PLATFORM }, state: { version: {} } };
  writeFileSync(join(work, "deploy.json"), JSON.stringify({ stage, region, cli, deployed: over.resources ?? over }));
  const server = createServer(answerAsSst);
  await once(server.listen(0, "127.0.0.1"), "listening");
  const env = { ...process.env, ...settings, SST_SERVER: `http://127.0.0.1:${server.address().port}` };
  try {
    const argv = [program, join(work, "deploy.json")];
    const ended = await promisify(execFile)(process.execPath, argv, { env, maxBuffer: 1 << 26 }).catch((end) => end);
    const report = ended.stdout.split("\n").findLast((line) => line.startsWith('{"resources"'));
    if (!report) throw new Error(ended.stderr);
    const { resources, outputs, error } = JSON.parse(report);
    const all = (type) => resources.filter((resource) => resource.type.startsWith(`aws:${type}:`));
    const named = (name) => resources.find((resource) => resource.name === name && resource.type.startsWith("aws:"));
    return { resources, all, named, outputs, error, code: join(work, "tilepress", "functions") };
  } finally {
    server.close();
    rmSync(program);
  }
}

/** Other tests are using this checkout's build, so a deploy gets a folder whose `npm run build` leaves it alone. */
function builtCheckout() {
  const { name, exports } = JSON.parse(readFileSync("package.json", "utf8"));
  const root = scratchFolder({ "package.json": { name, exports, scripts: { build: "exit 0" } } });
  for (const folder of ["dist", "assets"]) symlinkSync(resolve(folder), join(root, folder));
  return root;
}

/** SST bundles the configuration with all that it imports, packages included, and puts two imports before each file. */
async function buildProgram(app) {
  const outfile = join(PLATFORM, "eval", `${randomUUID()}.mjs`);
  const globals = `import * as aws from "@pulumi/aws"; import * as sst from "${PLATFORM}/src/components/index.ts";`;
  const setup = (bundler) => {
    bundler.onResolve({ filter: /^app:/ }, ({ path }) => ({
      path: resolve(path.includes(".sst/") ? "." : app, path.slice("app:".length)),
    }));
    bundler.onLoad({ filter: /\.[jt]s$/ }, ({ path }) =>
      /\.sst\/|sst\.config\.ts$|under-mocks/.test(path)
        ? undefined
        : { contents: globals + readFileSync(path, "utf8"), loader: "ts" },
    );
  };
  await build({
    entryPoints: [join(import.meta.dirname, "under-mocks.ts")],
    outfile,
    inject: [join(PLATFORM, "src/shim/run.js")],
    bundle: true,
    external: "@pulumi/* @pulumiverse/* @sst-provider/* @aws-sdk/* undici esbuild archiver glob vite dotenv".split(" "),
    nodePaths: [join(PLATFORM, "node_modules")],
    banner: { js: 'const require = process.getBuiltinModule("node:module").createRequire(import.meta.url);' },
    plugins: [{ name: "as-sst", setup }],
    platform: "node",
    format: "esm",
    logLevel: "error",
  });
  return outfile;
}

/** Answers the RPC calls that SST's components make to the `sst` command. */
async function answerAsSst(request, response) {
  const { method, params } = await json(request);
  const { bundle, handler } = params[0];
  const errors = bundle && !existsSync(join(bundle, "index.mjs")) ? [`${bundle} was not built`] : [];
  const result =
    method === "Runtime.Build" ? { out: bundle, handler, errors, sourcemaps: [] } : { asset: "sst-assets" };
  response.end(JSON.stringify({ result }));
}
