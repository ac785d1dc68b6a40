import { execFile } from "node:child_process";
import { expect, onTestFinished, test } from "vitest";
import { startAws } from "../support/aws.ts";
import { folderStores, publish } from "../support/jobs.ts";
import { scratchFolder } from "../support/scratch.ts";
import { CLI } from "../support/serve.ts";
import { openService } from "../support/service.ts";
import { buildings, townFiles } from "../support/town.ts";

const files = await townFiles(buildings(3), { outputs: [{ path: "all.png", size: [40, 40] }] });
const AS_TERMINAL = ["--import", "data:text/javascript,process.stdout.isTTY=true"];

function run(args, nodeFlags = []) {
  return new Promise((resolve) =>
    execFile(process.execPath, [...nodeFlags, CLI, ...args], (error, stdout, stderr) =>
      resolve({ status: error?.code ?? 0, stdout, stderr }),
    ),
  );
}

test("outside a terminal, or with --json, it prints what /maps answers", async () => {
  const stores = folderStores(files);
  const folder = stores.workspace.location;
  await publish(stores, "town");
  const expected = (await openService(folder).get("/maps")).json();
  for (const { status, stdout } of [
    await run(["status", folder]),
    await run(["status", folder, "--json"], AS_TERMINAL),
  ]) {
    expect([status, JSON.parse(stdout)]).toEqual([0, expected]);
  }
});

test("a terminal gets a table and the faults, which make the exit code 1", async () => {
  const stores = folderStores({
    ...files,
    "odd.map.json": { layers: [{ source: "gone\u001b[2J.fgb" }, { source: "graticule:" }] },
  });
  await publish(stores, "town");
  await stores.put({ "data/buildings.fgb": files["data/buildings.fgb"] });
  const { status, stdout } = await run(["status", stores.workspace.location], AS_TERMINAL);
  expect(status).toBe(1);
  expect(stdout).toMatch(/^map +state +revision +published +sources +outputs\n/);
  expect(stdout).toMatch(/^odd +broken +never +2 \(1 missing\) +0$/m);
  expect(stdout).toMatch(/^town +ok +\w{16} +[\d :-]+ UTC, changed since +1 \(1 changed\) +1$/m);
  expect(stdout).toContain("\nodd\n  gone\\u001b[2J.fgb: fault: the file was not found");
});

test("it reads a data bucket and a tile bucket, and writes to neither", async () => {
  const aws = await startAws();
  onTestFinished(() => aws.stop());
  const locations = [await aws.createBucket("data", files), "--tiles", await aws.createBucket("tiles")];
  await run(["publish", ...locations, "--threads", "1"]);
  aws.proxy.reset();
  const { status, stdout } = await run(["status", ...locations]);
  const [town] = JSON.parse(stdout).maps;
  expect([status, town.published.revision]).toEqual([0, town.revision]);
  expect(aws.proxy.requests.filter(({ method }) => method !== "GET" && method !== "HEAD")).toEqual([]);
});

test("a folder with no map is an error", async () => {
  const { status, stdout, stderr } = await run(["status", scratchFolder()]);
  expect([status, stdout]).toEqual([1, ""]);
  expect(stderr).toContain("found no map in");
});
