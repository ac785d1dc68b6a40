// The tile function's handler, called with function URL events against a local S3.
import { GetObjectCommand } from "@aws-sdk/client-s3";
import { createCanvas } from "@napi-rs/canvas";
import { afterAll, afterEach, beforeAll, expect, test, vi } from "vitest";
import { handler } from "../../functions/tile.ts";
import { startAws } from "../support/aws.ts";
import { decode, pixelAt } from "../support/pictures.ts";
import { seeded } from "../support/random.ts";
import { farm, RED, sld } from "../support/service.ts";

const NOISE_SIDE = 1400;

/** Returns the files of a map that is filled with noise, which PNG cannot compress. */
function noise() {
  const random = seeded(1);
  const canvas = createCanvas(NOISE_SIDE, NOISE_SIDE);
  const context = canvas.getContext("2d");
  const image = context.createImageData(NOISE_SIDE, NOISE_SIDE);
  for (let i = 0; i < image.data.length; i++) image.data[i] = i % 4 === 3 ? 255 : random.integer(0, 255);
  context.putImageData(image, 0, 0);
  const graphic = `<Graphic><ExternalGraphic><OnlineResource xmlns:xlink="http://www.w3.org/1999/xlink" xlink:href="noise.jpg"/></ExternalGraphic></Graphic>`;
  return {
    "noise.jpg": canvas.toBuffer("image/jpeg", 95),
    "noise.sld": sld({
      noise: `<PolygonSymbolizer><Fill><GraphicFill>${graphic}</GraphicFill></Fill></PolygonSymbolizer>`,
    }),
    "noise.map.json": { layers: [{ source: "pond.fgb", style: "noise.sld" }] },
  };
}

let aws;
const written = [];
beforeAll(async () => {
  aws = await startAws();
  vi.stubEnv("TILEPRESS_DATA", await aws.createBucket("data", { ...(await farm()), ...noise() }));
  vi.stubEnv("TILEPRESS_TILES", await aws.createBucket("tiles"));
  vi.spyOn(process.stdout, "write").mockImplementation((line) => written.push(line) > 0);
});
afterEach(() => (aws.proxy.intercept = undefined));
afterAll(async () => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
  await aws.stop();
});

async function invoke(url, { headers, remaining = 30_000 } = {}) {
  const [rawPath, rawQueryString = ""] = url.split("?");
  const event = {
    version: "2.0",
    rawPath,
    rawQueryString,
    headers: { host: "abc.lambda-url.test", ...headers },
    requestContext: { requestId: "event", http: { method: "GET", path: rawPath } },
    isBase64Encoded: false,
  };
  aws.proxy.requests.length = written.length = 0;
  const result = await handler(event, { awsRequestId: "invocation", getRemainingTimeInMillis: () => remaining });
  const bytes = Buffer.from(result.body, result.isBase64Encoded ? "base64" : "utf8");
  return { ...result, bytes, text: String(bytes), log: written.map((line) => JSON.parse(line)) };
}

test("draws a tile from the data bucket, stores it for the CDN, and then answers from there", async () => {
  const first = await invoke("/tiles/farm/11/1070/726.png");
  expect(first).toMatchObject({ statusCode: 200, headers: { "x-tilepress-cache": "miss" } });
  expect(pixelAt(await decode(first.bytes), 128, 128)).toEqual(RED);
  expect(first.headers["cache-control"]).toContain("s-maxage");
  expect(first.log).toMatchObject([{ Operation: "tile", requestId: "invocation", status: 200, CacheMisses: 1 }]);

  const stored = await aws.s3.send(new GetObjectCommand({ Bucket: "tiles", Key: "tiles/farm/11/1070/726.png" }));
  expect(first.bytes.equals(await stored.Body.transformToByteArray())).toBe(true);
  expect(stored).toMatchObject({ ETag: first.headers.etag, ContentType: "image/png" });

  const second = await invoke("/tiles/farm/11/1070/726.png");
  expect([second.headers["x-tilepress-cache"], second.body]).toEqual(["hit", first.body]);
  expect(aws.proxy.requests.filter(({ bucket, method }) => bucket === "data" && method === "GET")).toEqual([]);
  expect(aws.proxy.requests.filter(({ method }) => method === "PUT")).toEqual([]);

  const held = await invoke("/tiles/farm/11/1070/726.png", { headers: { "If-None-Match": first.headers.etag } });
  expect([held.statusCode, held.body]).toEqual([304, ""]);
});

test("lets the CDN keep a tile only briefly under a URL that no publish invalidates", async () => {
  for (const url of ["/wmts/1.0.0/farm/default/WebMercatorQuad/11/726/1070.png", "/tiles/farm/11/01070/726.png"]) {
    expect((await invoke(url)).headers["cache-control"]).toBe("public, max-age=60");
  }
});

test("uses the CDN's host name in TileJSON", async () => {
  const { text } = await invoke("/tiles/pond.json", { headers: { "x-forwarded-host": "cdn.test" } });
  expect(JSON.parse(text).tiles).toEqual(["https://cdn.test/tiles/pond/{z}/{x}/{y}.png"]);
});

test("still answers when the tile cannot be stored, and logs why", async () => {
  aws.proxy.intercept = ({ method }) => (method === "PUT" ? "denied" : undefined);
  const { statusCode, log } = await invoke("/tiles/farm/11/1070/727.png");
  expect([statusCode, log[0].error]).toEqual([200, expect.stringMatching(/denied/i)]);
});

test("is not healthy when it cannot read the data bucket, and does not reveal the bucket's name", async () => {
  aws.proxy.intercept = () => "denied";
  const { statusCode, text } = await invoke("/health");
  expect(statusCode).toBeGreaterThanOrEqual(500);
  expect(text).not.toMatch(/s3:|127\.0/);
});

test("answers before the deadline when S3 does not, and draws the tile next time", async () => {
  const url = "/tiles/pond/8/135/91.png";
  let release;
  const held = new Promise((resolve) => (release = resolve));
  aws.proxy.intercept = () => held;
  const late = await invoke(url, { remaining: 400 });
  release();
  expect([late.statusCode, late.headers["cache-control"]]).toEqual([504, "no-store"]);
  expect((await invoke(url)).headers["x-tilepress-cache"]).toBe("miss");
});

test("refuses an image over Lambda's 6 MB with a message, and sends one just under it", async () => {
  const getMap = (side) =>
    invoke(
      `/wms?request=GetMap&layers=noise&crs=CRS:84&bbox=10.6,45.6,11.4,46.4&format=image/png&width=${side}&height=${side}`,
    );
  const [fitting, large] = [await getMap(1220), await getMap(NOISE_SIDE)];
  expect(fitting.headers["content-type"]).toBe("image/png");
  expect(fitting.body.length / 2 ** 20).toSatisfy((megabytes) => megabytes > 5 && megabytes < 6);
  expect([large.statusCode, large.text]).toEqual([400, expect.stringMatching(/over the limit.*JPEG/)]);
});
