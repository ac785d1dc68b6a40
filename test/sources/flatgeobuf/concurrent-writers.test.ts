// Edits of one FlatGeobuf file by writers that race or are killed, in a folder and in a bucket.
import { execFile, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { openSource } from "../../../core/index.ts";
import { startAws } from "../../support/aws.ts";
import { feature, point } from "../../support/features.ts";
import { flatGeobuf } from "../../support/flatgeobuf.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { idsOf, listOf, PLACES } from "../places.ts";

const BYTES = await flatGeobuf(PLACES);
const LIBRARY = pathToFileURL(resolve("dist/core/index.js"));
const saved = () => join(scratchFolder({ "a.fgb": BYTES }), "a.fgb");
const script = (code, ...args) => [
  "--input-type=module",
  "-e",
  `import { openSource } from "${LIBRARY}"; ${code}`,
  ...args,
];

let aws;
beforeAll(async () => {
  aws = await startAws();
});
afterAll(() => aws.stop());
const uploaded = async (bucket, bytes = BYTES) => `${await aws.createBucket(bucket, { "a.fgb": bytes })}/a.fgb`;

test.each([
  ["a folder", saved],
  ["a bucket", () => uploaded("race")],
])("of two writers in %s, the later gets a conflict and can try again", async (_, place) => {
  const location = await place();
  const [first, second] = await Promise.all([openSource(location), openSource(location)]);
  const late = first.edit(async (edit) => {
    await edit.remove({ ids: [10] });
    await second.edit((other) => other.remove({ ids: [13] }));
  });
  await expect(late).rejects.toMatchObject({ fault: "conflict", message: expect.stringMatching(/^a\.fgb: conflict/) });
  expect(await idsOf(first, { limit: 2 })).toEqual([10, 16]);
  await first.edit((edit) => edit.remove({ ids: [10] }));
  expect(await idsOf(second, { limit: 2 })).toEqual([16, 19]);
});

test.each([
  ["a folder", saved],
  ["a bucket", () => uploaded("count")],
])("processes that race to count up in %s lose no increment", async (_, place) => {
  const path = await place();
  const code = `
    const source = await openSource(process.argv[1]);
    for (let done = 0; done < 8; ) {
      await source.edit(async (edit) => {
        const [{ "max(people)": most }] = await edit.aggregate({ aggregates: ["max(people)"] });
        await edit.add({ properties: { people: most + 1, name: "racer" } });
      }).then(() => done++, (error) => { if (error.fault !== "conflict") throw error; });
    }`;
  await Promise.all([1, 2, 3].map(() => promisify(execFile)(process.execPath, script(code, path))));
  const added = await listOf((await openSource(path)).features({ filter: "name = 'racer'" }));
  const steps = Array.from({ length: 24 }, (_, step) => [188 + step, 1201 + step]);
  expect(added.map(({ id, properties }) => [id, properties.people])).toEqual(steps);
});

test("a writer that is killed before any one of its writes leaves the old file or the new", async () => {
  const code = `
    import fs from "node:fs";
    import { syncBuiltinESMExports } from "node:module";
    let left = Number(process.argv[2]);
    for (const name of ["writeFileSync", "fsync", "renameSync", "rmdirSync"]) {
      const real = fs[name];
      fs[name] = (...args) => (left-- === 0 ? process.kill(process.pid, "SIGKILL") : real(...args));
    }
    syncBuiltinESMExports();
    await (await openSource(process.argv[1])).edit((edit) => edit.remove({ filter: "id > 13" }));`;
  const outcomes = [];
  for (let writes = 0, signal = "SIGKILL"; signal; writes++) {
    const path = saved();
    ({ signal } = spawnSync(process.execPath, script(code, path, String(writes))));
    const source = await openSource(path);
    const isOld = readFileSync(path).equals(BYTES);
    if (!isOld) expect(await listOf(source.features())).toEqual(PLACES.slice(0, 2));
    // Whatever it left behind does not stop the next writer.
    expect(await source.edit((edit) => edit.remove({ ids: [10] }))).toBe(1);
    outcomes.push(isOld ? "old" : "new");
  }
  expect(outcomes.join()).toMatch(/^(old,){4,}new,new$/);
});

describe("a file in a bucket that is written in parts", () => {
  const large = () =>
    flatGeobuf([10, 13].map((id) => feature(point(id, 0), { id, text: "x".repeat(id === 13 ? 9 << 20 : 1) })));
  const isCompletion = ({ method, query }) => method === "POST" && query.includes("uploadId");
  afterEach(() => aws.proxy.reset());

  test.each([
    ["its second part", ({ query }) => query.includes("partNumber=2"), "error", [10, 13]],
    ["its last request", isCompletion, "error", [10, 13]],
    ["the answer to that", isCompletion, "lost", [13]],
  ])("is whole if the writer is killed before %s", async (moment, isMoment, fault, ids) => {
    const url = await uploaded(moment.replaceAll(" ", "-"), await large());
    const code = "await (await openSource(process.argv[1])).edit((edit) => edit.remove({ ids: [10] }));";
    const writer = spawn(process.execPath, script(code, url), { stdio: "inherit" });
    aws.proxy.intercept = (request) => (isMoment(request) ? (writer.kill("SIGKILL"), fault) : undefined);
    expect(await once(writer, "exit")).toEqual([null, "SIGKILL"]);
    await expect.poll(async () => idsOf(await openSource(url)), { timeout: 30_000 }).toEqual(ids);
  });

  test("is not completed over another writer's commit", async () => {
    const source = await openSource(await uploaded("parts", await large()));
    aws.proxy.intercept = async (request) => {
      if (isCompletion(request)) await source.edit((edit) => edit.remove({ ids: [13] }));
    };
    await expect(source.edit((edit) => edit.remove({ ids: [10] }))).rejects.toMatchObject({ fault: "conflict" });
    expect(await idsOf(source)).toEqual([10]);
  });
});
