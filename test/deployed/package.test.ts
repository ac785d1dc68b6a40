// Tests the output of `npm pack`, installed in an empty project by the oldest supported Node, with no install scripts.

import { execFile, execSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join, resolve } from "node:path";
import { promisify } from "node:util";
import { beforeAll, describe, expect, test } from "vitest";
import { openMap } from "../../core/map/open-map.ts";
import { hasPlatform, mockDeploy, PLATFORM } from "../infra/mock-deploy.ts";
import { startAws } from "../support/aws.ts";
import { filesOf } from "../support/lambda.ts";
import { decode, differingPixels } from "../support/pictures.ts";
import { hasProgram, installedProgram } from "../support/programs.ts";
import { scratchFolder } from "../support/scratch.ts";
import { buildings, townFiles } from "../support/town.ts";

const OLDEST_NODE = installedProgram("oldest-node/bin");
const ELF_AARCH64 = 183;

const PROGRAM = `
import { writeFileSync } from "node:fs";
import { openMap } from "tilepress";
import "tilepress/geometry";

const map = await openMap(process.argv[2]);
writeFileSync("tile.png", await map.tile({ z: 4, x: 8, y: 5 }));
console.log(process.version);`;

/** An app with a bucket and a secret of its own, and two services. */
const app = (publicArguments = "") => `/// <reference path="./.sst/platform/config.d.ts" />
export default $config({
  app: () => ({ name: "atlas", home: "aws", removal: "remove" }),
  async run() {
    const { Tilepress } = await import("tilepress/sst");
    const open = new Tilepress("Public", { rateLimit: 10_000, tags: { team: "maps" }, ${publicArguments} });
    const staff = new Tilepress("Staff", {
      domain: "staff.example.org",
      data: { bucket: $output("survey"), folder: "maps" },
      databases: { "city-hall": new sst.Secret("City", "postgres://db.test/city").value },
      maxRenders: false,
      dashboard: false,
      alarms: { cdn: false },
    });
    return { open: open.url, data: open.data, staff: staff.url, survey: staff.data };
  },
});`;

describe.skipIf(!hasProgram(join(OLDEST_NODE, "node")))("the installed package", { timeout: 300_000 }, () => {
  const project = scratchFolder({ "package.json": { private: true, type: "module" }, "program.js": PROGRAM });
  const installed = join(project, "node_modules/tilepress");
  const environment = () => ({ ...process.env, PATH: OLDEST_NODE + delimiter + process.env.PATH });
  const run = (command, ...argv) => promisify(execFile)(command, argv, { cwd: project, env: environment() });

  beforeAll(async () => {
    const packed = scratchFolder();
    execSync(`npm pack --silent --pack-destination ${packed}`);
    const flags = ["--engine-strict", "--ignore-scripts", "--prefer-offline", "--no-audit", "--no-fund"];
    await run("npm", "install", ...flags, join(packed, readdirSync(packed)[0]));
  }, 600_000);

  test("draws on Node 20.19 what the source draws", async () => {
    const world = join(scratchFolder(filesOf("examples/world")), "world.map.json");
    expect((await run("node", "program.js", world)).stdout).toMatch(/^v20\.19\./);
    const expected = await (await openMap(world)).tile({ z: 4, x: 8, y: 5 });
    expect(differingPixels(await decode(readFileSync(join(project, "tile.png"))), await decode(expected))).toEqual([]);
  });

  test("has the manual, with every link and anchor in it alive", () => {
    const manual = readdirSync(join(installed, "docs")).filter((name) => name.endsWith(".md"));
    const anchorsOf = (path) =>
      [...readFileSync(path, "utf8").matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
        heading
          .toLowerCase()
          .replace(/[^\w -]/g, "")
          .replaceAll(" ", "-"),
      );
    const links = ["README.md", "NOTICE.md", ...manual.map((name) => `docs/${name}`)].flatMap((page) => {
      const path = join(installed, page);
      return [...readFileSync(path, "utf8").matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)].map(
        ([link, file, anchor]) => {
          const target = file ? join(dirname(path), file) : path;
          return { page, link, isAlive: existsSync(target) && (!anchor || anchorsOf(target).includes(anchor)) };
        },
      );
    });
    expect(links.length).toBeGreaterThan(100);
    expect(links.filter(({ isAlive }) => !isAlive)).toEqual([]);
  });

  test("publishes from a bucket to a bucket there, with no warning", async () => {
    const aws = await startAws();
    try {
      const data = await aws.createBucket("data", await townFiles(buildings(5), { seed: { maxzoom: 3 } }));
      const locations = [data, "--tiles", await aws.createBucket("tiles")];
      expect((await run("node_modules/.bin/tilepress", "publish", ...locations)).stderr).not.toContain("Warning");
      const { maps } = JSON.parse((await run("node_modules/.bin/tilepress", "status", ...locations)).stdout);
      expect(maps).toMatchObject([{ name: "town", state: "ok", published: { pending: false } }]);
    } finally {
      await aws.stop();
    }
  });

  test("brings its own AWS SDK, so a later one that needs a newer Node is never installed", () => {
    const { packages } = JSON.parse(readFileSync(join(project, "package-lock.json"), "utf8"));
    const sdk = Object.entries(packages).filter(([path]) => /node_modules\/@(aws|aws-sdk|smithy)\//.test(path));
    expect(sdk.length).toBeGreaterThan(4);
    expect(sdk.filter(([, { inBundle }]) => !inBundle)).toEqual([]);
    // npm does not check the `engines` of bundled packages.
    const oldestMajorOf = (path) =>
      JSON.parse(readFileSync(join(project, path, "package.json"), "utf8")).engines.node.match(/\d+/)[0];
    expect(sdk.map(([path]) => path).filter((path) => oldestMajorOf(path) > 20)).toEqual([]);
    expect(Object.entries(packages).filter(([, { hasInstallScript }]) => hasInstallScript)).toEqual([]);
  });

  describe.skipIf(!hasPlatform)("in an SST app", () => {
    beforeAll(() => {
      mkdirSync(join(project, ".sst"));
      symlinkSync(PLATFORM, join(project, ".sst/platform"));
      const compilerOptions = {
        strict: true,
        module: "esnext",
        moduleResolution: "bundler",
        target: "es2022",
        skipLibCheck: true,
        noEmit: true,
      };
      writeFileSync(join(project, "tsconfig.json"), JSON.stringify({ compilerOptions, files: ["sst.config.ts"] }));
    });

    async function typeErrorsOf(config) {
      writeFileSync(join(project, "sst.config.ts"), config);
      const { stdout } = await run(process.execPath, resolve("node_modules/typescript/bin/tsc")).catch(
        (ended) => ended,
      );
      return stdout.split("\n").filter((line) => line.includes("error TS"));
    }

    async function deploy(config, options) {
      writeFileSync(join(project, "sst.config.ts"), config);
      const aws = await startAws();
      await aws.createBucket("survey");
      return mockDeploy("test", {}, { app: project, ...options }).finally(aws.stop);
    }

    test("has typed arguments", async () => {
      expect(await typeErrorsOf(app())).toEqual([]);
      expect(await typeErrorsOf(app("vpc: 1, maxWorkers: 'many'"))).toEqual([
        expect.stringMatching(/^sst.config.ts.*'number' is not assignable/),
        expect.stringMatching(/^sst.config.ts.*'string' is not assignable/),
      ]);
    });

    test("deploys two instances, with nothing shared, and with the package's own code", async () => {
      const stack = await deploy(app(), { region: "us-east-1" });
      expect(stack.error).toBeUndefined();
      expect(stack.outputs).toMatchObject({
        open: "https://cdn.test",
        staff: "https://staff.example.org",
        survey: "s3://survey/maps",
      });
      const paths = stack.resources.flatMap(({ type, path }) => (type.startsWith("aws:") ? path : []));
      expect(paths.filter((path) => !/^tilepress:index:Tilepress::(Public|Staff) > /.test(path))).toEqual([]);
      const identities = stack.resources.map(({ type, name }) => `${type} ${name}`);
      expect(new Set(identities).size).toBe(identities.length);

      const variablesOf = (name) => stack.named(`${name}WorkerFunction`).inputs.environment.variables;
      for (const name of ["SERVICE", "DATA", "TILES", "QUEUE_URL", "DISTRIBUTION_ID", "DB_CITY_HALL"]) {
        expect(variablesOf("Staff")[`TILEPRESS_${name}`]).not.toBe(variablesOf("Public")[`TILEPRESS_${name}`]);
      }
      // In us-east-1, the alarm on CloudFront needs no topic of its own.
      expect(
        stack
          .all("sns/topic")
          .map(({ name }) => name)
          .sort(),
      ).toEqual(["PublicAlarms", "StaffAlarms"]);
      expect(stack.all("cloudwatch/dashboard").map(({ name }) => name)).toEqual(["atlas-test-Public"]);

      const tile = join(stack.code, "Staff/tile");
      expect(
        readFileSync(join(tile, "start.mjs")).equals(readFileSync(join(installed, "dist/lambda/tile/start.mjs"))),
      ).toBe(true);
      expect(readFileSync(join(tile, "node_modules/@napi-rs/canvas/skia.node")).readUInt16LE(18)).toBe(ELF_AARCH64);
      for (const part of ["assets/kernels.wasm", "node_modules/pg/index.js", "sqlite3.wasm"])
        expect(existsSync(join(tile, part)), part).toBe(true);
    });

    test("takes over a stage that a checkout deployed, and will not delete it unasked", async () => {
      const lines = readFileSync("test/infra/released/defaults.jsonl", "utf8").replaceAll(
        'tilepress-production"',
        'atlas-test"',
      );
      const over = lines
        .replaceAll("tilepress-production-data", "tilepress-test-data")
        .trim()
        .split("\n")
        .map(JSON.parse);
      expect((await deploy(app(), { over })).error).toContain("fromCheckout");
      const stack = await deploy(app("fromCheckout: true"), { over });
      const kept = over.map(({ path }) => path.replace("tilepress-production", "atlas-test"));
      expect(stack.resources.map(({ path }) => path)).toEqual(expect.arrayContaining(kept));
    });
  });
});
