// Breaks one part of a model of the stack at a time, and expects `tilepress verify` to name that part.

import { beforeAll, describe, expect, test } from "vitest";
import { updateRecord } from "../../../core/state/record.ts";
import { randomTile } from "../../../functions/cli/verify/random-tile.ts";
import { runChecks } from "../../../functions/cli/verify/run.ts";
import { hasGdal } from "../../support/gdal.ts";
import { folderStores, publish } from "../../support/jobs.ts";
import { hills, writeTiff } from "../../support/rasters.ts";
import { buildings, townFiles } from "../../support/town.ts";
import { cloudFrontPage, lambdaError, s3Error, startCdn } from "./cdn.ts";

const files = await townFiles(buildings(8), { outputs: [{ path: "maps/für alle.svg", size: [40, 40] }] });

async function publishedStores(more = {}) {
  const stores = folderStores({ ...files, ...more });
  await publish(stores, "town");
  return stores;
}

let healthy;
beforeAll(async () => (healthy = await publishedStores()));

async function verify(url, options = {}) {
  const results = [];
  for await (const result of runChecks(url, { timeout: 60, ...options })) results.push(result);
  return results;
}

/** Maps the name of each failed check to the part that it names first. */
function blamed(results) {
  const failed = results.filter(({ result }) => result === "failed");
  return Object.fromEntries(failed.map(({ name, parts }) => [name, parts[0].part]));
}

const named = (results, wanted) => results.find(({ name }) => name === wanted);
const each = (part, ...names) => Object.fromEntries(names.map((name) => [name, part]));
const without = (headers, pattern) =>
  Object.fromEntries(Object.entries(headers).filter(([name]) => !pattern.test(name)));
const when = (pattern, response) => (usual, request) =>
  pattern.test(`${request.method} ${request.path}?${request.query}`) ? response : usual(request);

const WITHOUT_A_MAP = [
  "health",
  "maps",
  "unknown-map",
  "non-ascii-name",
  "wms-capabilities",
  "wmts-capabilities",
  "cors-wms",
];
const WITH_A_QUERY = ["wms-capabilities", "wms-getmap", "wms-filter", "wmts-gettile", "cors-wms"];

test("a healthy stack passes every check", async () => {
  const stores = await publishedStores({ "zürich süd.map.json": { layers: files["town.map.json"].layers } });
  await publish(stores, "zürich süd");
  const results = await verify(await startCdn(stores));
  expect(results.filter(({ result }) => result !== "passed")).toEqual([]);
  expect(named(results, "tile-hit").message).toContain("from the tile bucket");
  expect(named(results, "escaped-names").message).toBe("%74own, z%C3%BCrich%20s%C3%BCd");
  expect(blamed(await verify(await startCdn(stores), { map: "zürich süd" }))).toEqual({});
});

describe("with one part of the stack broken", () => {
  test.each([
    [
      "CloudFront may not read the bucket",
      { readBucket: () => s3Error(403, "AccessDenied") },
      each("bucket-policy", "tile-hit", "output"),
    ],
    [
      "the origin group does not fail over",
      { failsOver: () => false },
      each("origin-group", "tile-miss", "unknown-map", "non-ascii-name"),
    ],
    [
      "CloudFront may not call the function",
      { invoke: () => lambdaError(403, "AccessDeniedException", "Forbidden") },
      each("origin-access", ...WITHOUT_A_MAP),
    ],
    [
      "an escaped path is signed wrongly",
      { invoke: when(/^[^?]*%/, lambdaError(403, "InvalidSignatureException", "The request signature differs")) },
      each("origin-access", "escaped-scale", "non-ascii-name"),
    ],
    [
      "the function is throttled",
      { invoke: () => lambdaError(429, "TooManyRequestsException", "Rate Exceeded.") },
      each("concurrency", ...WITHOUT_A_MAP),
    ],
    [
      "the function crashes",
      { invoke: () => ({ status: 502, headers: {}, body: "Internal Server Error" }) },
      each("tile-function", ...WITHOUT_A_MAP),
    ],
    [
      "the CloudFront function is absent",
      { rewrite: (_, request) => request },
      each("cloudfront-function", "tilejson", "wms-capabilities", "wms-filter", "wmts-capabilities"),
    ],
    [
      "the CloudFront function escapes a plus that stands for a space",
      { rewrite: (usual, request) => usual({ ...request, query: request.query.replaceAll("+", "%2B") }) },
      each("cloudfront-function", "wms-filter"),
    ],
    [
      "the CloudFront function throws",
      {
        respond: when(
          /\[/,
          cloudFrontPage(
            503,
            "The CloudFront function associated with the CloudFront distribution is invalid or could not run.",
          ),
        ),
      },
      each("cloudfront-function", "wms-filter"),
    ],
    [
      "the query is dropped",
      { rewrite: (usual, request) => usual({ ...request, query: "" }) },
      each("cloudfront-function", ...WITH_A_QUERY),
    ],
    [
      "a path is escaped twice",
      { invoke: (usual, request) => usual({ ...request, path: request.path.replaceAll("%", "%25") }) },
      each("behaviour", "escaped-scale", "non-ascii-name"),
    ],
    [
      "the cache key leaves out the scale",
      { cacheKey: (usual, request) => usual(request).replace("@2x", "") },
      each("behaviour", "tile-2x"),
    ],
    [
      "TileJSON is sent to the bucket",
      { route: when(/^GET \/tiles\/town.json/, s3Error(403, "AccessDenied")) },
      each("behaviour", "tilejson"),
    ],
    [
      "errors are replaced by a page",
      {
        route: async (usual, request) => ({
          ...(await usual(request)),
          ...(request.path.includes("verify-") && { status: 200 }),
        }),
      },
      each("behaviour", "unknown-map", "non-ascii-name"),
    ],
    [
      "OPTIONS is not allowed",
      {
        respond: when(
          /^OPTIONS/,
          cloudFrontPage(
            403,
            "This distribution is not configured to allow the HTTP request method that was used for this request.",
          ),
        ),
      },
      each("behaviour", "cors-tile", "cors-output", "cors-wms"),
    ],
    [
      "Origin does not reach the bucket",
      { preflight: () => s3Error(400, "BadRequest", "Insufficient information. Origin request header needed.") },
      each("behaviour", "cors-tile", "cors-output"),
    ],
    [
      "the bucket has no CORS rules",
      { preflight: () => s3Error(403, "AccessForbidden", "CORSResponse: CORS is not enabled for this bucket.") },
      each("bucket-cors", "cors-tile", "cors-output"),
    ],
    [
      "there is no response headers policy",
      { addHeaders: (_, headers) => headers },
      each("headers-policy", "tile-hit", "cors-tile", "cors-output"),
    ],
    [
      "the policy allows no request header",
      { addHeaders: (usual, ...given) => without(usual(...given), /allow-headers/) },
      each("headers-policy", "cors-tile", "cors-output"),
    ],
    [
      "the policy overrides the function's header",
      { addHeaders: (usual, ...given) => ({ ...usual(...given), "x-tilepress-cache": "hit" }) },
      each("headers-policy", "tile-miss"),
    ],
    [
      "the whole bucket is served",
      { isStored: (usual, request) => usual(request) || request.path.startsWith("/state/") },
      each("bucket-policy", "private-folders"),
    ],
    [
      "the WAF blocks filters",
      { respond: when(/CQL_FILTER/, cloudFrontPage(403, "Request blocked.")) },
      each("waf", "wms-filter"),
    ],
    [
      "the WAF limits the rate",
      { respond: () => ({ status: 429, headers: {}, body: "" }) },
      each("waf", ...WITHOUT_A_MAP),
    ],
    [
      "the distribution lacks the domain",
      { respond: () => cloudFrontPage(403, "Bad request.") },
      each("domain", ...WITHOUT_A_MAP),
    ],
    [
      "the address redirects",
      { respond: () => ({ status: 301, headers: { location: "https://127.0.0.1:9/health" }, body: "" }) },
      each("domain", "health"),
    ],
    [
      "the function is an older version with no /maps",
      { invoke: (usual, request) => usual({ ...request, path: request.path.replace(/^\/maps$/, "/absent") }) },
      each("domain", "maps"),
    ],
  ])("%s", async (_, changes, expected) => {
    expect(blamed(await verify(await startCdn(await publishedStores(), changes)))).toEqual(expected);
  });

  const denied = () => Promise.reject(new Error("AccessDenied"));

  test("the role may not write tiles", async () => {
    const stores = await publishedStores();
    const results = await verify(await startCdn({ ...stores, derived: { ...stores.derived, write: denied } }));
    expect(blamed(results)).toEqual({ "tile-hit": "role" });
  });

  test("the role may not list the data bucket", async () => {
    const stores = await publishedStores();
    stores.workspace.list = () => ({ [Symbol.asyncIterator]: () => ({ next: denied }) });
    const results = await verify(await startCdn(stores));
    const { message, parts } = named(results, "health");
    expect(parts.map(({ part }) => part)).toEqual(["tile-function", "role"]);
    expect(message).toContain("under request r1");
  });

  test("the worker has never run", async () => {
    expect(blamed(await verify(await startCdn(folderStores(files))))).toEqual(each("worker", "published", "output"));
  });

  test("the worker has not published an upload", async () => {
    const stores = await publishedStores();
    await stores.put({ "styles/buildings.sld": `${files["styles/buildings.sld"]} ` });
    expect(blamed(await verify(await startCdn(stores)))).toEqual({ published: "worker" });
  });

  test("a redraw that has taken hours fails, and one that has just begun does not", async () => {
    const stores = await publishedStores();
    await updateRecord(stores.derived, "town", (record) => ({ ...record, generation: record.generation + 1 }));
    expect(blamed(await verify(await startCdn(stores)))).toEqual({});
    await updateRecord(stores.derived, "town", (record) => ({ ...record, publishedAt: Date.now() - 7_200_000 }));
    expect(blamed(await verify(await startCdn(stores)))).toEqual({ published: "worker" });
  });

  test.each([
    ["gone.fgb", "map-files"],
    ["db:unset/roads", "database"],
  ])("another map's source %s is missing, which --map ignores", async (source, part) => {
    const url = await startCdn(await publishedStores({ "bad.map.json": { layers: [{ source }] } }));
    const results = await verify(url);
    expect(blamed(results)).toEqual({ faults: part });
    expect(named(results, "faults").message).toContain(`"bad" is broken: ${source}: `);
    expect(blamed(await verify(url, { map: "town" }))).toEqual({});
  });

  test("a request is never answered, and the other checks still run", async () => {
    const results = await verify(await startCdn(healthy, { respond: when(/health/, new Promise(() => {})) }), {
      timeout: 5,
    });
    expect(blamed(results)).toMatchObject({ health: "server" });
    expect(named(results, "health").message).toBe("GET /health: no complete response within 5 s");
    expect(named(results, "cors-wms").result).toBe("passed");
  });
});

test("a hit from the CDN's own cache is not taken for the bucket's", async () => {
  const url = await startCdn(await publishedStores(), { cacheKey: (_, { path, query }) => path + query });
  expect(named(await verify(url), "tile-hit")).toMatchObject({ result: "skipped" });
});

test("a deeper tile is tried if the first is cached already", async () => {
  const layers = [{ ...files["town.map.json"].layers[0], maxzoom: 3 }];
  const url = await startCdn(await publishedStores({ "town.map.json": { layers } }));
  const drawn = async () => named(await verify(url), "tile-miss").message;
  expect([await drawn(), await drawn()]).toEqual([
    "/tiles/town/3/4/2.png was drawn",
    expect.stringMatching(/town\/22\//),
  ]);
});

test("a map that is not there, and a workspace with none, are failures", async () => {
  const results = await verify(await startCdn(healthy), { map: "twon" });
  expect(blamed(results)).toEqual({ maps: "map-files" });
  expect(named(results, "maps").message).toContain('did you mean "town"');
  expect(blamed(await verify(await startCdn(folderStores({}))))).toEqual({ maps: "map-files" });
});

test.skipIf(!hasGdal)("a map of only a raster passes", async () => {
  const stores = folderStores({ "hills.map.json": { layers: [{ source: "hills.tif" }] } });
  writeTiff(stores.workspace.location, "hills", { size: [32, 32], bands: [hills], bbox: [9, 47, 10, 48] });
  await publish(stores, "hills");
  expect(blamed(await verify(await startCdn(stores)))).toEqual({});
});

test.each([
  ["the world", [-180, -90, 180, 90], 1, ["0/0", "0/1", "1/0", "1/1"]],
  ["a point", [9.5, 47.1, 9.5, 47.1], 9, ["269/179"]],
  ["the dateline", [170, 10, -170, 20], 2, ["0/1", "3/1"]],
])("random tiles cover %s, and no more", (_, bounds, zoom, expected) => {
  const tiles = Array.from({ length: 200 }, () => randomTile(bounds, zoom));
  expect([...new Set(tiles.map(({ x, y }) => `${x}/${y}`))].sort()).toEqual(expected);
});
