// The application's smaller routes and shared behaviour: TileJSON, the public URL, /health, outputs and CORS.
import { describe, expect, test } from "vitest";
import { flatGeobuf } from "../support/flatgeobuf.ts";
import { scratchFolder } from "../support/scratch.ts";
import { farm, openService } from "../support/service.ts";

const files = await farm();
const folder = scratchFolder({
  ...files,
  "broken.map.json": "{",
  "lone.fgb": await flatGeobuf([{ type: "Point", coordinates: [8, 89] }]),
  "near.map.json": { layers: [{ source: "pond.fgb", minzoom: 10, maxzoom: 14 }] },
  ".tilepress/outputs/farm/districts/a b.svg": "<svg/>",
});
const { get } = openService(folder);

describe("TileJSON", () => {
  test("describes the map", async () => {
    expect((await get("/tiles/farm.json")).json()).toEqual({
      tilejson: "3.0.0",
      name: "Fields & <wells>",
      attribution: "© The farm",
      scheme: "xyz",
      tiles: ["http://maps.test/tiles/farm/{z}/{x}/{y}.png"],
      tileSize: 256,
      minzoom: 0,
      maxzoom: 24,
      bounds: [8, 46, 11, 47],
      center: [9.5, 46.5, 6],
    });
    expect((await get("/tiles/near.json")).json()).toMatchObject({ minzoom: 10, maxzoom: 14, center: [11, 46, 10] });
  });

  test("has bounds with an area that Web Mercator shows, even for one point by the pole", async () => {
    const [west, south, east, north] = (await get("/tiles/lone.json")).json().bounds;
    expect([west < east, south < north, north < 85.06]).toEqual([true, true, true]);
  });
});

describe("the URL in a document", () => {
  const templateOf = (response) => response.json().tiles[0].replace("/tiles/pond/{z}/{x}/{y}.png", "");
  const proxied = { "x-forwarded-host": "cdn.test, inner", "x-forwarded-proto": "https", "x-forwarded-prefix": "/m/" };

  test("follows a proxy's headers, and lists them in Vary", async () => {
    const response = await get("/tiles/pond.json", { headers: proxied });
    expect(templateOf(response)).toBe("https://cdn.test/m");
    expect(response.headers.vary).toContain("X-Forwarded-Host");
  });

  test("ignores forwarded headers that are malformed", async () => {
    const headers = {
      "x-forwarded-host": '"><script>',
      "x-forwarded-proto": "javascript",
      "x-forwarded-prefix": "//a",
    };
    expect(templateOf(await get("/tiles/pond.json", { headers }))).toBe("http://maps.test");
  });

  test("is the configured URL, whatever the headers say", async () => {
    const service = openService(folder, { publicUrl: "https://example.org/maps" });
    expect(templateOf(await service.get("/tiles/pond.json", { headers: proxied }))).toBe("https://example.org/maps");
  });
});

test("/health succeeds, whether or not a map is broken", async () => {
  const response = await get("/health");
  expect(response.json()).toMatchObject({ status: "ok" });
  expect(response.headers).toMatchObject({
    "cache-control": "no-store",
    "server-timing": expect.stringMatching(/draw/),
  });
});

test("a batch output is served, and can run no script", async () => {
  const { text, headers } = await get("/outputs/farm/districts/a%20b.svg");
  expect([text, headers["content-type"]]).toEqual(["<svg/>", "image/svg+xml"]);
  expect(headers["content-security-policy"]).toContain("default-src 'none'");
});

test("a browser's preflight is granted, and methods that write are refused", async () => {
  const preflight = await get("/tiles/farm/0/0/0.png", { method: "OPTIONS" });
  expect(preflight).toMatchObject({ status: 204, headers: { "access-control-allow-origin": "*" } });
  expect(await get("/tiles/farm/0/0/0.png", { method: "PUT" })).toMatchObject({
    status: 405,
    headers: { allow: "GET, HEAD, OPTIONS" },
  });
});
