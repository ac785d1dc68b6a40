// Tests the output of `npm run bundle` from end to end, in surroundings as close to AWS as one machine allows. The
// tests run in order and build on each other. docs/deployment-tests.md lists how the surroundings differ from AWS.

import { execFile, execFileSync, execSync } from "node:child_process";
import { copyFileSync, cpSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { DeleteObjectCommand, GetObjectCommand, HeadObjectCommand, PutObjectCommand } from "@aws-sdk/client-s3";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { openMap } from "../../core/map/open-map.ts";
import { findLocalSkia } from "../../infra/bundle/skia.ts";
import { hasNjs } from "../infra/cloudfront-function.ts";
import { hasPlatform, mockDeploy } from "../infra/mock-deploy.ts";
import { createAuthority, hasOpenssl } from "../support/certificates.ts";
import { bytesOf } from "../support/content.ts";
import { hasPostgis, PASSWORD, startPostgis } from "../support/databases.ts";
import { flatGeobuf } from "../support/flatgeobuf.ts";
import { filesOf, getEvent } from "../support/lambda.ts";
import { decode, differingPixels, pixelAt } from "../support/pictures.ts";
import { hasProgram, installedProgram } from "../support/programs.ts";
import { scratchFolder } from "../support/scratch.ts";
import { CLI } from "../support/serve.ts";
import { buildings, repainted, townFiles } from "../support/town.ts";
import { startAccount } from "./aws/account.ts";
import { RUNTIME } from "./aws/lambda.ts";
import { MINIO, S3_HOST } from "./aws/minio.ts";

const ARM64 = installedProgram("arm64");
const ARM64_NODE = ["qemu-aarch64-static", "-L", ARM64, join(ARM64, "usr/bin/node")];
const hasArm64 = hasProgram(ARM64_NODE[0], [...ARM64_NODE.slice(1), "--version"]);
const hasRuntime = hasProgram(process.execPath, ["--check", RUNTIME]);
const hasParts = hasPlatform && hasRuntime && hasNjs && hasOpenssl() && hasPostgis() && hasProgram(MINIO);

const [DATA, TILES] = ["data", "tiles"].map((name) => `tilepress-production-${name}-1`);
const SECRET = "arn:aws:secretsmanager:eu-central-1:123456789012:secret:city-AbCdEf";
const TOWN = {
  seed: { minzoom: 15, maxzoom: 15 },
  outputs: [
    { path: "poster.png", size: [600, 400] },
    { path: "poster.pdf", size: [600, 400] },
  ],
};
const features = buildings(20);
/** The near tile holds the first building, and the far tile the last. */
const [NEAR, FAR] = ["town/15/17248/11511.png", "town/15/17251/11509.png"];
/** The CDN and the function each cache a map's status for five seconds. */
const STATUS_LIFETIME = { timeout: 20_000, interval: 1000 };
const WORLD_TILE = "world/4/8/5.png";

describe.skipIf(!hasParts)("the bundles, deployed", { timeout: 300_000 }, () => {
  let account, authority, postgis, workspace;

  beforeAll(async () => {
    execSync("npm run --silent bundle");
    // This machine cannot load Skia for arm64, so the copies get its own.
    const bundles = scratchFolder();
    cpSync("build/lambda", bundles, { recursive: true });
    for (const name of ["tile", "worker"])
      copyFileSync(findLocalSkia(), join(bundles, name, "node_modules/@napi-rs/canvas/skia.node"));
    authority = createAuthority("Test authority");
    postgis = await startPostgis({ tls: authority.issue("DNS:database.localhost") });
    const stack = await mockDeploy("production", {
      TILEPRESS_DB_CITY: `postgres://database.localhost:${postgis.port}/postgres?sslmode=verify-full`,
      TILEPRESS_LOGIN_CITY: SECRET,
    });
    const secrets = { [SECRET]: { username: "cartographer", password: PASSWORD } };
    account = await startAccount(stack, { bundles, authority, secrets });
    workspace = scratchFolder({ ...filesOf("examples/world"), ...(await townFiles(features, TOWN)) });
    // The tiles to compare with are then drawn from overviews too.
    execFileSync(process.execPath, [CLI, "publish", workspace, "--map", "world"], { stdio: "pipe" });
  }, 300_000);

  afterAll(() => Promise.all([account?.stop(), postgis?.stop()]));

  afterEach(() => {
    const logs = account.logs();
    expect(logs.filter(({ level, text }) => level === "ERROR" || text !== undefined)).toEqual([]);
    expect(account.gateway.requests.filter(({ status }) => status === 403)).toEqual([]);
  });

  async function upload(files) {
    for (const [Key, content] of Object.entries(files)) {
      await account.minio.s3.send(new PutObjectCommand({ Bucket: DATA, Key, Body: bytesOf(content) }));
    }
    await account.drain();
  }

  const versionOf = async (Key) => (await account.minio.s3.send(new HeadObjectCommand({ Bucket: TILES, Key }))).ETag;
  const isStored = (key) => versionOf(key).then(Boolean, () => false);
  const statusOf = async (map) => JSON.parse((await account.get(`/maps/${map}`)).body);

  /** Asks the CDN for a tile, and expects what the library draws from the same files in a folder. */
  async function expectTile(path) {
    const [name, z, x, y] = path.replace(".png", "").split("/");
    const response = await account.get(`/tiles/${path}`);
    expect(response.status, String(response.body)).toBe(200);
    const expected = await (await openMap(join(workspace, `${name}.map.json`))).tile({ z: +z, x: +x, y: +y });
    expect(differingPixels(await decode(response.body), await decode(expected)).length).toBe(0);
    return response;
  }

  test("a first upload, its map files before their data, is published and seeded with no alarm", async () => {
    const files = Object.entries(filesOf(workspace));
    await upload(Object.fromEntries(files.filter(([key]) => key.endsWith(".map.json"))));
    await upload(Object.fromEntries(files.filter(([key]) => !key.endsWith(".map.json"))));
    await account.functions.schedule.invoke({});
    expect(await Promise.all(["world", "town"].map(statusOf))).toMatchObject([{ state: "ok" }, { state: "ok" }]);
    expect([await isStored(`tiles/${NEAR}`), await isStored(`tiles/${FAR}`)]).toEqual([true, true]);
    expect(
      account.logs().filter(({ BadInput, BrokenMaps, MissingMaps }) => BadInput || BrokenMaps || MissingMaps),
    ).toEqual([]);
  });

  test("a tile is drawn once, and then comes from the CDN or the bucket", async () => {
    expect((await expectTile(WORLD_TILE)).headers["x-tilepress-cache"]).toBe("miss");
    const { requests } = account.gateway;
    const count = requests.length;
    expect((await expectTile(WORLD_TILE)).headers["x-cache"]).toBe("Hit from cloudfront");
    const elsewhere = await account.get(`/tiles/${WORLD_TILE}`, { headers: { "accept-encoding": "gzip" } });
    expect(elsewhere.headers).toMatchObject({ "x-cache": "Miss from cloudfront", "x-tilepress-cache": "hit" });
    expect(requests.slice(count)).toEqual([]);
    const hosts = requests.filter(({ role }) => role === "tile").map(({ host }) => host);
    expect(new Set(hosts)).toEqual(new Set([`${DATA}.${S3_HOST}`, `${TILES}.${S3_HOST}`]));
  });

  test("an edit redraws the tiles and the outputs that show it, and clients get the new ones", async () => {
    const [before, poster, far] = [
      await expectTile(NEAR),
      await versionOf("outputs/town/poster.png"),
      await versionOf(`tiles/${FAR}`),
    ];
    const edited = await flatGeobuf(repainted(features, 0, "#ff0000"));
    writeFileSync(join(workspace, "data/buildings.fgb"), edited);
    await upload({ "data/buildings.fgb": edited });
    const after = await expectTile(NEAR);
    expect([after.body.equals(before.body), after.headers["x-tilepress-cache"]]).toEqual([false, "hit"]);
    expect(await versionOf(`tiles/${FAR}`)).toBe(far);
    expect(await versionOf("outputs/town/poster.png")).not.toBe(poster);
    const [png, pdf] = [await account.get("/outputs/town/poster.png"), await account.get("/outputs/town/poster.pdf")];
    const expected = await (await openMap(join(workspace, "town.map.json"))).render({ width: 600, height: 400 });
    expect(differingPixels(await decode(png.body), await decode(expected)).length).toBe(0);
    expect([pdf.headers["content-type"], String(pdf.body.subarray(0, 5))]).toEqual(["application/pdf", "%PDF-"]);
  });

  test("an upload that changes no tile invalidates nothing", async () => {
    const [count, logged] = [account.cdn.invalidations.length, account.functions.worker.logs.length];
    await upload({ "town.map.json": (await townFiles(features, { ...TOWN, title: "The town" }))["town.map.json"] });
    expect(account.functions.worker.logs[logged]).toMatchObject({ Operation: "publish", map: "town" });
    expect(account.cdn.invalidations.slice(count)).toEqual([]);
  });

  test("a large GeoJSON file is converted, and stored in parts", async () => {
    const layers = [{ source: "data/city.geojson", style: "styles/buildings.sld" }];
    await upload({
      "data/city.geojson": { type: "FeatureCollection", features: buildings(250) },
      "city.map.json": { layers },
    });
    expect(account.gateway.requests.filter(({ action }) => action.includes("partNumber=2"))).not.toEqual([]);
    expect((await account.get("/tiles/city/15/17249/11511.png")).body.length).toBeGreaterThan(2000);
  });

  test("the schedule refreshes a map of a database, reached over TLS with a login from Secrets Manager", async () => {
    await postgis.run(`CREATE TABLE zones (id int PRIMARY KEY, colour text, geom geometry(Polygon, 4326));
      INSERT INTO zones VALUES (1, '#00ff00', ST_MakeEnvelope(-60, -60, 60, 60, 4326))`);
    const layers = [{ source: "db:city/zones", style: "styles/buildings.sld", snapshot: true }];
    await upload({ "zones.map.json": { layers, refresh: "1m" } });
    const colour = async () => pixelAt(await decode((await account.get("/tiles/zones/0/0/0.png")).body), 128, 128);
    expect(await colour()).toEqual([0, 255, 0, 255]);
    await postgis.run("UPDATE zones SET colour = '#0000ff'");
    async function colourAfterSchedule() {
      await account.functions.schedule.invoke({});
      await account.drain();
      return colour();
    }
    await expect.poll(colourAfterSchedule, { timeout: 120_000, interval: 5000 }).toEqual([0, 0, 255, 255]);
    expect(account.gateway.requests).toContainEqual(
      expect.objectContaining({ role: "worker", action: "secretsmanager:GetSecretValue" }),
    );
  });

  test("the functions go on after their connections were dropped while they were frozen", async () => {
    await expectTile("world/3/4/2.png");
    expect(account.gateway.dropConnections()).toBeGreaterThan(8);
    expect((await account.get("/health")).status).toBe(200);
    await expectTile("world/5/16/11.png");
    const edited = await flatGeobuf(features);
    writeFileSync(join(workspace, "data/buildings.fgb"), edited);
    await upload({ "data/buildings.fgb": edited });
    await expectTile(NEAR);
    expect(account.gateway.resets).toBeGreaterThan(0);
  });

  test("`tilepress verify` finds nothing wrong", async () => {
    const env = { ...process.env, NODE_EXTRA_CA_CERTS: authority.file };
    const argv = [CLI, "verify", account.cdn.url, "--map", "town"];
    const { stdout, code } = await promisify(execFile)(process.execPath, argv, { env }).catch((ended) => ended);
    expect(code, stdout).toBeUndefined();
    expect(stdout).not.toMatch(/^skip/im);
  });

  test("a broken source leaves the map served, and its status says why", async () => {
    await upload({ "data/buildings.fgb": "not FlatGeobuf" });
    await expect
      .poll(() => statusOf("town"), STATUS_LIFETIME)
      .toMatchObject({ faults: [{ file: "data/buildings.fgb" }] });
    await expectTile(FAR);
    await upload({ "data/buildings.fgb": filesOf(workspace)["data/buildings.fgb"] });
    await expect.poll(() => statusOf("town"), STATUS_LIFETIME).toMatchObject({ state: "ok", faults: [] });
  });

  test("functions that are pointed at an empty workspace delete nothing, and say so", async () => {
    const variables = { TILEPRESS_DATA: `s3://${DATA}/empty` };
    const [schedule, worker] = [
      await account.start("schedule", { variables }),
      await account.start("worker", { variables }),
    ];
    await schedule.invoke({});
    await account.drain(worker);
    expect(schedule.logs).toMatchObject([{ level: "WARN", MissingMaps: 4 }]);
    expect([await isStored(`tiles/${NEAR}`), await isStored("outputs/town/poster.pdf")]).toEqual([true, true]);
  });

  test.skipIf(!hasArm64)("the bundles for arm64, unchanged, draw the same tiles and outputs", async () => {
    const onArm64 = (name) =>
      account.start(name, {
        folder: resolve("build/lambda", name),
        node: () => [...ARM64_NODE, "--no-warnings"],
        slowness: 10,
      });
    const tile = await onArm64("tile");
    // WebP is encoded by Skia, and labels need HarfBuzz.
    for (const path of [
      `/wms?request=GetMap&layers=world&srs=EPSG:4326&bbox=0,40,20,55&width=400&height=300&format=image/png`,
      "/tiles/world/6/33/22@2x.webp",
    ]) {
      const drawn = await tile.invoke(getEvent(path));
      await account.minio.s3.send(new DeleteObjectCommand({ Bucket: TILES, Key: "tiles/world/6/33/22@2x.webp" }));
      const expected = await account.functions.tile.invoke(getEvent(path));
      expect([drawn.statusCode, expected.headers["x-tilepress-cache"]]).toEqual([
        200,
        drawn.headers["x-tilepress-cache"],
      ]);
      const [a, b] = await Promise.all([drawn, expected].map(({ body }) => decode(Buffer.from(body, "base64"))));
      expect(differingPixels(a, b).length).toBe(0);
    }
    const Body = JSON.stringify((await townFiles(features, { outputs: TOWN.outputs }))["town.map.json"]);
    await account.minio.s3.send(new PutObjectCommand({ Bucket: DATA, Key: "copy.map.json", Body }));
    await account.drain(await onArm64("worker"));
    expect(await versionOf("outputs/copy/poster.png")).toBe(await versionOf("outputs/town/poster.png"));
    expect(await isStored("outputs/copy/poster.pdf")).toBe(true);
  });

  test("deleting a map file removes its tiles and outputs", async () => {
    await account.minio.s3.send(new DeleteObjectCommand({ Bucket: DATA, Key: "town.map.json" }));
    await account.drain();
    expect([(await account.get(`/tiles/${NEAR}`)).status, await isStored("outputs/town/poster.pdf")]).toEqual([
      404,
      false,
    ]);
  });

  test("the S3 server does refuse what a role may not do, and a wrong signature", async () => {
    const { credentials } = account.functions.tile;
    const refusalOf = (given, command) =>
      account.minio
        .clientAs(given)
        .send(command)
        .catch(({ name }) => name);
    const write = (Bucket, Key) => refusalOf(credentials, new PutObjectCommand({ Bucket, Key, Body: "x" }));
    expect([await write(DATA, "tiles/x"), await write(TILES, "state/x")]).toEqual(["AccessDenied", "AccessDenied"]);
    const read = new GetObjectCommand({ Bucket: DATA, Key: "world.map.json" });
    expect(await refusalOf({ ...credentials, secretAccessKey: "wrong" }, read)).toBe("SignatureDoesNotMatch");
  });
});
