// The `/tiles/` route: caching, conditional requests, request coalescing and errors.
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeEach, describe, expect, test } from "vitest";
import { openMap } from "../../core/index.ts";
import { derivedStorage } from "../../core/map/workspace.ts";
import { openStorage } from "../../core/storage/open.ts";
import { abortAfter } from "../../functions/http/deadline.ts";
import { flatGeobuf } from "../support/flatgeobuf.ts";
import { pixelAt } from "../support/pictures.ts";
import { scratchFolder } from "../support/scratch.ts";
import { BLUE, box, farm, fill, openService, RED, sld } from "../support/service.ts";

/** This tile lies wholly inside the first field, away from the well. */
const TILE = "/tiles/farm/11/1070/726.png";

let folder, get, lines;
beforeEach(async () => {
  folder = scratchFolder(await farm());
  ({ get, lines } = openService(folder));
});

const colourOf = async (response) => pixelAt(await response.picture(), 128, 128);

/** Opens the service on a workspace that calls `before` ahead of each read of a FlatGeobuf file. */
function intercepted(before) {
  const real = openStorage(folder);
  const workspace = Object.create(real, {
    ...Object.fromEntries(["stat", "list", "write", "delete"].map((name) => [name, { value: real[name].bind(real) }])),
    read: { value: async (key, options) => (key.endsWith(".fgb") && (await before()), real.read(key, options)) },
  });
  return openService(folder, { stores: { workspace, derived: derivedStorage(real) } });
}

describe("a tile", () => {
  test("is what the library draws, and comes from the cache the second time", async () => {
    const [first, second] = [await get(TILE), await get(TILE)];
    const drawn = await (await openMap(join(folder, "farm.map.json"))).tile({ z: 11, x: 1070, y: 726 });
    expect(Buffer.compare(first.body, drawn)).toBe(0);
    expect(Buffer.compare(second.body, drawn)).toBe(0);
    expect(await colourOf(first)).toEqual(RED);
    expect(first.headers).toMatchObject({
      "content-type": "image/png",
      "content-length": String(drawn.length),
      "access-control-allow-origin": "*",
      "x-tilepress-cache": "miss",
      "server-timing": expect.stringMatching(/draw;dur=\d/),
    });
    expect(second.headers).toMatchObject({ "x-tilepress-cache": "hit", etag: first.headers.etag });
    expect(lines.map(({ operation, details }) => [operation, details.status, details.cache])).toEqual([
      ["tile", 200, "miss"],
      ["tile", 200, "hit"],
    ]);
  });

  test.each([
    ["11/1070/726@2x.png", "image/png", 512],
    ["11/1070/726.webp", "image/webp", 256],
    ["11/1070/726.jpg", "image/jpeg", 256],
    ["11/1070/726.jpeg", "image/jpeg", 256],
    ["WorldCRS84Quad/10/1070/248.png", "image/png", 256],
  ])("%s is %s", async (path, type, side) => {
    const response = await get(`/tiles/farm/${path}`);
    expect(response.headers["content-type"]).toBe(type);
    expect((await response.picture()).width).toBe(side);
    expect((await colourOf(response)).map((channel) => channel > 127)).toEqual([true, false, false, true]);
  });

  test("has no body for a matching If-None-Match, or for HEAD", async () => {
    const { etag, "content-length": length } = (await get(TILE)).headers;
    const held = await get(TILE, { headers: { "if-none-match": `"other", W/${etag}` } });
    expect([held.status, held.body.length, held.headers.etag]).toEqual([304, 0, etag]);
    expect((await get(TILE, { headers: { "if-none-match": '"other"' } })).status).toBe(200);
    const head = await get(TILE, { method: "HEAD" });
    expect([head.status, head.body.length, head.headers["content-length"]]).toEqual([200, 0, length]);
  });

  test("is drawn once for concurrent requests", async () => {
    const responses = await Promise.all(Array.from({ length: 12 }, () => get(TILE)));
    expect(responses.filter(({ headers }) => headers["x-tilepress-cache"] === "miss")).toHaveLength(1);
    expect(responses.filter(({ headers }) => headers["server-timing"].includes("wait"))).toHaveLength(11);
    expect(new Set(responses.map(({ headers }) => headers.etag)).size).toBe(1);
  });

  test("is still drawn for the other requests when the first is aborted", async () => {
    const controller = new AbortController();
    const service = intercepted(async () => controller.abort());
    const [first, second] = await Promise.all([service.get(TILE, { signal: controller.signal }), service.get(TILE)]);
    expect(first.status).not.toBe(200);
    expect(await colourOf(second)).toEqual(RED);
  });

  test("shows a saved style or source on the next request", async () => {
    const before = await get(TILE);
    expect(before.headers["cache-control"]).toContain("max-age=0");
    writeFileSync(join(folder, "styles/fields.sld"), sld({ fields: fill("#0000ff") }));
    const restyled = await get(TILE, { headers: { "if-none-match": before.headers.etag } });
    expect(await colourOf(restyled)).toEqual(BLUE);
    writeFileSync(join(folder, "data/fields.fgb"), await flatGeobuf([box([0, 0, 1, 1], {})]));
    expect(await colourOf(await get(TILE))).toEqual([0, 0, 0, 0]);
  });

  test("of a map with spaces and accents in its name is at the URL that its TileJSON gives", async () => {
    writeFileSync(join(folder, "étang #1.fgb"), readFileSync(join(folder, "pond.fgb")));
    const { tiles } = (await get(`/tiles/${encodeURIComponent("étang #1")}.json`)).json();
    expect((await get(new URL(tiles[0].replace("{z}/{x}/{y}", "0/0/0")).pathname)).status).toBe(200);
  });
});

describe("a failure", () => {
  test.each([
    ["/tiles/nowhere/0/0/0.png", 404, /no map "nowhere"/],
    ["/tiles/nowhere.json", 404, /no map "nowhere"/],
    ["/tiles/farm/2/4/0.png", 404, /no tile 2\/4\/0/],
    ["/tiles/farm/40/0/0.png", 404, /no tile 40/],
    ["/tiles/farm/2/-1/0.png", 404, /a tile's path is/],
    ["/tiles/farm/0/0/0.gif", 404, /\.png, \.jpg or \.webp/],
    ["/tiles/farm/Swiss/0/0/0.png", 404, /no grid "Swiss"/],
    ["/tiles/farm/0/0/0@9x.png", 400, /scale/],
    ["/tiles/%ff/0/0/0.png", 400, /percent/],
  ])("%s is a %i", async (path, status, cause) => {
    const response = await get(path);
    expect(response).toMatchObject({ status, text: expect.stringMatching(cause) });
    expect(response.headers).toMatchObject({ "cache-control": "no-store", "access-control-allow-origin": "*" });
    expect(existsSync(join(folder, ".tilepress/tiles"))).toBe(false);
  });

  test.each([
    ["a missing source", "data/fields.fgb", undefined, /not found/],
    ["a foreign source", "data/fields.fgb", () => "PK, or any other file but FlatGeobuf", /FlatGeobuf/],
    ["a truncated source", "data/fields.fgb", (bytes) => bytes.subarray(0, -200), /truncated|cut|short|ends/],
    ["a broken style", "styles/fields.sld", (bytes) => String(bytes).replace("</Rule>", "</Rul>"), /\.sld:3: /],
    ["a broken map file", "farm.map.json", () => '{ "layer": [] }', /did you mean "layers"/],
  ])("from %s names the file and the cause, and ends when the file is repaired", async (_, file, damage, cause) => {
    const [path, good] = [join(folder, file), readFileSync(join(folder, file))];
    if (damage) writeFileSync(path, damage(good));
    else rmSync(path);
    const response = await get(TILE);
    expect([response.status, response.headers["cache-control"]]).toEqual([500, "no-store"]);
    expect(response.text).toContain(file);
    expect(response.text).toMatch(cause);
    expect(response.text).not.toContain(folder);
    writeFileSync(path, good);
    expect(await colourOf(await get(TILE))).toEqual(RED);
  });

  test("that is internal has its message only in the log", async () => {
    const service = intercepted(() => Promise.reject(new Error("password=hunter2 in /home/me")));
    const response = await service.get(TILE);
    expect([response.status, response.text]).toEqual([500, expect.stringContaining("request r0")]);
    expect(JSON.stringify(response)).not.toMatch(/hunter2|home/);
    expect(service.lines[0].error.message).toContain("hunter2");
  });

  test("comes at the deadline, even from a read that never ends", async () => {
    const controller = new AbortController();
    abortAfter(controller, 100);
    const response = await intercepted(() => new Promise(() => {})).get(TILE, { signal: controller.signal });
    expect([response.status, response.text]).toEqual([504, expect.stringContaining("limit of 0.1 s")]);
  });
});
