// `tilepress serve`, run as a user runs it.

import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { get } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { afterAll, expect, test, vi } from "vitest";
import { decode, pixelAt } from "../support/pictures.ts";
import { scratchFolder } from "../support/scratch.ts";
import { CLI, startServe } from "../support/serve.ts";
import { BLUE, farm, fill, RED, sld } from "../support/service.ts";

const folder = scratchFolder(await farm());
const lines = [];
const server = await startServe(folder, { args: ["--threads", "2"], onLine: (line) => lines.push(JSON.parse(line)) });
afterAll(() => server.stop());

const colourAt = async (response) => pixelAt(await decode(await response.arrayBuffer()), 128, 128);
const row = () => Promise.all([1070, 1071, 1073, 1074].map((x) => fetch(`${server.url}/tiles/farm/11/${x}/726.png`)));

test("listens on loopback alone", () => {
  expect(server.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
});

test("draws a tile once for many clients, and logs a line for each", async () => {
  const path = "/tiles/farm/11/1070/725.png";
  const responses = await Promise.all(
    Array.from({ length: 24 }, (_, client) => fetch(`${server.url}${path}?v=${client}`)),
  );
  expect(responses.filter(({ headers }) => headers.get("x-tilepress-cache") === "miss")).toHaveLength(1);
  expect(await Promise.all(responses.map(colourAt))).toEqual(Array(24).fill(RED));
  await vi.waitFor(() => expect(lines.filter((line) => line.path === path)).toHaveLength(24), 10_000);
  expect(lines[0]).toMatchObject({ operation: "tile", method: "GET", status: 200, duration: expect.any(Number) });
});

test("shows a saved file on the next request, on every thread", async () => {
  expect(await Promise.all((await row()).map(colourAt))).toEqual(Array(4).fill(RED));
  writeFileSync(join(folder, "styles/fields.sld"), sld({ fields: fill("#0000ff") }));
  expect(await Promise.all((await row()).map(colourAt))).toEqual(Array(4).fill(BLUE));
});

test("takes a long style in the query or as a form, up to a limit", async () => {
  const parameters = (padding) =>
    new URLSearchParams({
      request: "GetLegendGraphic",
      layer: "pond",
      sld_body: sld({ pond: `<Abstract>${"x".repeat(padding)}</Abstract>${fill("#0000ff")}` }),
    });
  const post = (padding) => fetch(`${server.url}/wms`, { method: "POST", body: parameters(padding) });
  expect((await fetch(`${server.url}/wms?${parameters(60_000)}`)).headers.get("content-type")).toBe("image/png");
  expect((await post(500_000)).headers.get("content-type")).toBe("image/png");
  expect((await post(3_000_000)).status).toBe(413);
});

test("resolves no dot segments", async () => {
  const [response] = await once(get(server.url, { path: "/viewer/../../pond.fgb" }), "response");
  expect([response.statusCode, await text(response)]).toEqual([404, "there is nothing at this path\n"]);
});

test.each([
  [[join(folder, "absent")], 1, /absent: the folder was not found/],
  [[join(folder, "pond.fgb")], 1, /serve the folder/],
  [[folder, "--port", new URL(server.url).port], 1, /the port is in use/],
  [[folder, "--port", "70000"], 2, /0 to 65535/],
  [[folder, "--public-url", "maps.test"], 2, /must be like https/],
])("refuses to start, case %#", (args, code, cause) => {
  const { status, stderr } = spawnSync(process.execPath, [CLI, "serve", ...args], {
    encoding: "utf8",
    timeout: 60_000,
  });
  expect([status, stderr]).toEqual([code, expect.stringMatching(cause)]);
});

test("exits with code 0 when it is stopped", async () => {
  expect(await server.stop()).toBe(0);
});
