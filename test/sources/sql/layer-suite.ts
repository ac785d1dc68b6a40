import { readFileSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { openMap } from "../../../core/index.ts";
import { withVariables } from "../../../core/map/compose.ts";
import { loadMap } from "../../../core/map/load.ts";
import { measurePaintBuffer } from "../../../core/render/compile/buffer.ts";
import { planLayer } from "../../../core/render/compile/plan.ts";
import { TileService } from "../../../core/service/tile-service.ts";
import { readRecord, updateRecord } from "../../../core/state/record.ts";
import { keepSnapshotsFresh } from "../../../functions/cli/jobs/snapshots.ts";
import { startAws } from "../../support/aws.ts";
import { movableClock } from "../../support/clock.ts";
import { rudeServer } from "../../support/databases.ts";
import { deploy } from "../../support/deployment.ts";
import { hasGdal, ogr2ogr } from "../../support/gdal.ts";
import { folderStores, publish } from "../../support/jobs.ts";
import { assembleLocally, getEvent, invokeBundle } from "../../support/lambda.ts";
import { decode, differingPixels } from "../../support/pictures.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { dot, fill, sld } from "../../support/service.ts";
import { keysUnder, staleTiles } from "../../support/town.ts";
import { COLLECTION } from "../places.ts";

const STYLE = { "red.sld": sld({ red: fill("#ff0000") }) };
const mapOf = (source, more) => ({ layers: [{ source, name: "red", style: "red.sld", ...more }] });

/**
 * Tests tables as live layers and as snapshots of a published map. `places(name)` creates a table of `PLACES` on
 * `server()`, which is the connection `test`.
 */
export function testLayers(server, places) {
  test("`serve` refreshes a published snapshot when it is due", async () => {
    await places("served");
    const stores = folderStores({
      ...STYLE,
      "m.map.json": { ...mapOf("db:test/served", { snapshot: true }), refresh: "1h" },
    });
    await publish(stores, "m");
    const revision = async () => (await readRecord(stores.derived, "m")).release.revision;
    const before = await revision();
    await server().run("DELETE FROM served WHERE id = 10");
    await updateRecord(stores.derived, "m", (record) => ({ ...record, refreshedAt: 0 }));
    const [copy] = await keysUnder(stores.derived, "sources/");
    utimesSync(join(stores.derived.location, copy), 0, 0);
    onTestFinished(keepSnapshotsFresh({ workspace: stores.workspace.location }, 50));
    await expect.poll(revision, { timeout: 60_000 }).not.toBe(before);
  });

  test("a variable that is a parameter of a SQL view has the sizes of symbols measured again", async () => {
    await places("sized");
    const parameters = { Size: { type: "integer", value: 4 } };
    const options = { sql: "SELECT id, geom, id * 0 + :Size AS size FROM sized", parameters };
    const style = sld({ red: dot("#ff0000", "<ogc:PropertyName>size</ogc:PropertyName>") });
    const { workspace } = folderStores({ "red.sld": style, "m.map.json": mapOf("db:test/view", { options }) });
    const [layer] = (await loadMap(workspace, "m")).layers;
    const scale = { scaleDenominator: 1e6, ratio: 1, antialias: true };
    const bufferOf = async (drawn) => (await measurePaintBuffer(await planLayer(drawn, scale))).pixels;
    expect(await bufferOf(layer)).toBeLessThan(10);
    expect(await bufferOf(withVariables(layer, { size: "200" }))).toBeGreaterThan(100);
  });

  describe("on AWS", () => {
    const clock = movableClock();
    const TILE = { z: 7, x: 66, y: 45, format: "png", scale: 1 };
    let aws;
    beforeAll(async () => (aws = await startAws()));
    afterAll(() => aws.stop());

    async function published(table, snapshot) {
      await places(table);
      const stack = await deploy(aws, clock);
      const file = { ...mapOf(`db:test/${table}`, { snapshot }), refresh: "6h", seed: { minzoom: 7, maxzoom: 7 } };
      await stack.publish({ ...STYLE, "m.map.json": file });
      const tile = async () => Buffer.from((await new TileService(stack.stores).tile("m", TILE)).bytes).toString("hex");
      async function wait(hours) {
        clock.pass(hours * 3600);
        aws.proxy.reset();
        await stack.tick();
        await stack.drain();
        return aws.proxy.requests.filter(({ method, key }) => method === "PUT" && key.startsWith("tiles/")).length;
      }
      return { stack, tile, wait, seeded: (await keysUnder(stack.stores.derived, "tiles/")).length };
    }

    test("the schedule refreshes a snapshot, and redraws only what changed", async () => {
      const { stack, tile, wait, seeded } = await published("copied", true);
      const before = await tile();
      await server().run("DELETE FROM copied WHERE id = 10");
      expect([await wait(1), await tile()]).toEqual([0, before]);
      expect([seeded, await wait(6)]).toEqual([6, 2]);
      expect(await tile()).not.toBe(before);
      expect(await staleTiles(stack.stores, "m")).toEqual([]);
    });

    test("a snapshot is still served while its database is down", async () => {
      const { stack, tile, wait } = await published("lost", true);
      const before = await tile();
      vi.stubEnv("TILEPRESS_DB_TEST", `${server().url}-gone`);
      await wait(7);
      expect(await tile()).toBe(before);
      expect(await staleTiles(stack.stores, "m")).toEqual([]);
      expect(JSON.stringify(stack.logs)).toContain("cannot reach the database");
      expect(JSON.stringify(stack.logs)).not.toContain("s3cret");
    });

    test("the schedule redraws a live layer", async () => {
      const { stack, tile, wait, seeded } = await published("living", false);
      const before = await tile();
      await server().run("DELETE FROM living WHERE id = 10");
      expect([await wait(1), await tile()]).toEqual([0, before]);
      expect(await wait(6)).toBe(seeded);
      expect(await tile()).not.toBe(before);
      expect(await staleTiles(stack.stores, "m")).toEqual([]);
    });

    test.skipIf(!hasGdal)("the tile function's bundle has SQLite and the drivers", async () => {
      const folder = scratchFolder({ ...STYLE, "places.geojson": COLLECTION, "m.map.json": mapOf("places.geojson") });
      ogr2ogr(join(folder, "places.gpkg"), join(folder, "places.geojson"));
      assembleLocally("tile", join(folder, "bundle"));
      const sources = ["db:test/places", "places.gpkg", "db:maria/places", "db:oracle/places"];
      const files = Object.fromEntries(sources.map((source, at) => [`m${at}.map.json`, mapOf(source)]));
      const packaged = { "places.gpkg": readFileSync(join(folder, "places.gpkg")) };
      const env = {
        ...aws.env,
        AWS_LAMBDA_FUNCTION_NAME: "tile",
        TILEPRESS_DATA: await aws.createBucket("bundled-data", { ...STYLE, ...files, ...packaged }),
        TILEPRESS_TILES: await aws.createBucket("bundled-tiles"),
        TILEPRESS_DB_TEST: server().url,
        // These cannot connect, and their errors show that the drivers were loaded.
        TILEPRESS_DB_MARIA: `mysql://me@localhost/maps?socketPath=${folder}/none`,
        TILEPRESS_DB_ORACLE: `oracle://me:secret@${await rudeServer()}/maps`,
      };
      const events = sources.map((_, at) => getEvent(`/tiles/m${at}/5/16/11.png`));
      const { results } = await invokeBundle(join(folder, "bundle"), events, env);
      const bodies = results.map(({ answer }) => Buffer.from(answer.body, answer.isBase64Encoded ? "base64" : "utf8"));
      expect(String(bodies[2])).toContain("its socket");
      expect(String(bodies[3])).toContain("cannot reach");
      const expected = await decode(await (await openMap(join(folder, "m.map.json"))).tile({ z: 5, x: 16, y: 11 }));
      for (const body of bodies.slice(0, 2)) expect(differingPixels(await decode(body), expected)).toEqual([]);
    });
  });
}
