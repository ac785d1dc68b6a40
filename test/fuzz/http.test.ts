// Fuzzes the HTTP application by mutating valid paths and parameters.
import { expect, test } from "vitest";
import { parseXml } from "../../core/base/xml.ts";
import { seeded } from "../support/random.ts";
import { scratchFolder } from "../support/scratch.ts";
import { dot, farm, fill, openService, sld } from "../support/service.ts";

const FUZZ = Number(process.env.FUZZ ?? 1);

const VIEW = { layers: "farm,pond", styles: "", crs: "EPSG:4326", bbox: "45,7,48,12", width: "40", height: "24" };
const TILE = {
  layer: "farm",
  style: "default",
  tileMatrixSet: "WebMercatorQuad",
  tileMatrix: "6",
  tileRow: "22",
  tileCol: "33",
};
const QUERIES = [
  ["/wms", { request: "GetCapabilities", service: "WMS", version: "1.1.1" }],
  [
    "/wms",
    { request: "GetMap", version: "1.3.0", ...VIEW, format: "image/png", transparent: "true", bgcolor: "0x102030" },
  ],
  [
    "/wms",
    {
      request: "GetMap",
      ...VIEW,
      crs: "EPSG:32632",
      bbox: "4e5,5e6,8e5,5.3e6",
      format: "image/jpeg",
      exceptions: "inimage",
    },
  ],
  [
    "/wms",
    {
      request: "GetMap",
      ...VIEW,
      format: "image/svg+xml",
      env: "colour:#00ff00",
      format_options: "dpi:120",
      scaleMethod: "accurate",
    },
  ],
  [
    "/wms",
    {
      request: "GetMap",
      ...VIEW,
      format: "image/png",
      cql_filter: "crop LIKE 'r%';BBOX(geom,7,45,12,48)",
      featureId: "0,1",
    },
  ],
  [
    "/wms",
    { request: "GetMap", ...VIEW, format: "image/png", filter: '(<Filter><FeatureId fid="fields.1"/></Filter>)()' },
  ],
  [
    "/wms",
    { request: "GetMap", ...VIEW, format: "image/png", sld_body: sld({ pond: fill("#123456"), wells: dot("red", 6) }) },
  ],
  [
    "/wms",
    {
      request: "GetFeatureInfo",
      ...VIEW,
      query_layers: "farm",
      i: "12",
      j: "12",
      info_format: "application/json",
      feature_count: "3",
      buffer: "2",
    },
  ],
  [
    "/wms",
    {
      request: "GetLegendGraphic",
      layer: "farm",
      style: "",
      scale: "1000",
      width: "20",
      legend_options: "fontSize:10;columns:2;dpi:90",
    },
  ],
  ["/wmts", { request: "GetTile", version: "1.0.0", ...TILE, format: "image/png" }],
  ["/wmts", { request: "GetFeatureInfo", ...TILE, infoFormat: "text/html", i: "130", j: "160" }],
  ["/viewer/maps/farm/legend.json", { zoom: "5" }],
];
const PATHS = [
  "/tiles/farm/6/33/22@2x.png",
  "/tiles/farm/WorldCRS84Quad/2/4/0.webp",
  "/tiles/pond.json",
  "/wmts/1.0.0/farm/default/WebMercatorQuad/6/22/33.png",
  "/wmts/1.0.0/WMTSCapabilities.xml",
  "/outputs/farm/poster.png",
  "/viewer/maps/farm/status.json",
];
const NUMBERS = [
  "0",
  "-0",
  "-1",
  "0.5",
  "1e-320",
  "1e-12",
  "90",
  "-90",
  "181",
  "1e9",
  "1e18",
  "1e308",
  "-1e308",
  "1e999",
  "NaN",
  "0x10",
  "99999999999999999999",
];
const TOKENS = [
  ..."/\\.,;:'\"<>&%()@#? \n\0\u00e9\ud800",
  ...[
    "",
    "..",
    "%2e%2e%2f",
    "%00",
    "%ff",
    "__proto__",
    "constructor",
    "toString",
    "farm",
    "farm:",
    "pond.fgb",
    ".tilepress",
  ],
  ...[
    "EPSG:3857",
    "EPSG:3413",
    "EPSG:4978",
    "EPSG:0",
    "AUTO:42001",
    "x".repeat(300),
    "é".repeat(200),
    "9".repeat(5000),
  ],
];

const folder = scratchFolder(await farm());
const { get, lines } = openService(folder);

function mutated(text, random) {
  const numbers = [...text.matchAll(/\d[\d.e]*/g)];
  if (numbers.length > 0 && random() < 0.5) {
    const { index, 0: number } = random.pick(numbers);
    return text.slice(0, index) + random.pick(NUMBERS) + text.slice(index + number.length);
  }
  if (random() < 0.3) return random.pick(TOKENS);
  const at = random.integer(0, text.length);
  return text.slice(0, at) + random.pick(TOKENS) + text.slice(at + random.integer(0, 3));
}

/** The workspace is valid, so no response may be a server error or a timeout. */
async function expectValidResponse(url) {
  const { status, headers, body, text } = await get(url, { signal: AbortSignal.timeout(60_000) });
  const about = `${url.slice(0, 1500)}\n${lines.pop().error?.stack}`;
  expect([200, 400, 404, 501], about).toContain(status);
  expect(text, about).not.toContain(folder);
  if (status !== 200) expect(headers["cache-control"], about).toBe("no-store");
  if (/xml$/.test(headers["content-type"])) parseXml(body, "answer");
  return status;
}

test("mangled parameters get a response or a client error", { timeout: 120_000 * FUZZ }, async () => {
  const random = seeded(1);
  let answered = 0;
  for (let round = 0; round < 700 * FUZZ; round++) {
    const [path, valid] = random.pick(QUERIES);
    const parameters = { ...valid };
    for (let count = random.integer(1, 2); count > 0; count--) {
      const name = random.pick(Object.keys(valid));
      parameters[name] = mutated(parameters[name], random);
    }
    if ((await expectValidResponse(`${path}?${new URLSearchParams(parameters)}`)) === 200) answered++;
  }
  expect(answered).toBeGreaterThan(70 * FUZZ);
});

test("mangled paths get a response or a client error", { timeout: 120_000 * FUZZ }, async () => {
  const random = seeded(2);
  for (let round = 0; round < 700 * FUZZ; round++) await expectValidResponse(mutated(random.pick(PATHS), random));
});
