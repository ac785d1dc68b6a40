import { expect, test } from "vitest";
import { scratchFolder } from "../support/scratch.ts";
import { farm, openService, withQuery } from "../support/service.ts";

function localGrid(cellSize) {
  const matrix = { id: "near", cellSize, tileWidth: 200, tileHeight: 100, matrixWidth: 3, matrixHeight: 2 };
  return { id: "Local", crs: "EPSG:3035", tileMatrices: [{ ...matrix, pointOfOrigin: [2700000, 4100000] }] };
}

const { get } = openService(
  scratchFolder({
    ...(await farm()),
    "coarse.map.json": { layers: [{ source: "pond.fgb" }], grids: [localGrid(2000)] },
    "fine.map.json": { layers: [{ source: "pond.fgb" }], grids: [localGrid(1000)] },
  }),
);

const TILE = {
  service: "WMTS",
  version: "1.0.0",
  request: "GetTile",
  layer: "farm",
  style: "default",
  format: "image/png",
  tileMatrixSet: "WebMercatorQuad",
  tileMatrix: 11,
  tileRow: 726,
  tileCol: 1070,
};
const wmts = (parameters) => get(withQuery("/wmts", { ...TILE, ...parameters }));

test("all URLs of a tile share one entry in the cache", async () => {
  const first = await get("/tiles/farm/11/1070/726.png");
  const others = [
    await wmts(),
    await wmts({ tileMatrixSet: "EPSG:900913", tileMatrix: "EPSG:900913:11", style: "" }),
    await get("/wmts/1.0.0/farm/default/WebMercatorQuad/11/726/1070.png"),
    await get("/tiles/farm/WebMercatorQuad/11/1070/726.png"),
  ];
  for (const { headers } of others)
    expect(headers).toMatchObject({ "x-tilepress-cache": "hit", etag: first.headers.etag });
});

test("two maps may use one id for different grids", async () => {
  const { text } = await get("/wmts/1.0.0/WMTSCapabilities.xml");
  expect(text).toBe((await wmts({ request: "GetCapabilities" })).text);
  expect(text).toMatch(/<ows:Identifier>fine<.*<TileMatrixSet>fine:Local</s);
  expect(text).toContain("<TopLeftCorner>2700000 4100000</TopLeftCorner>");
  const picture = await (await get("/wmts/1.0.0/fine/default/fine:Local/near/1/1.png")).picture();
  expect([picture.width, picture.height, picture.data.some(Boolean)]).toEqual([200, 100, true]);
});

test("GetFeatureInfo returns what is at a tile's pixel", async () => {
  const { features } = (await wmts({ request: "GetFeatureInfo", infoFormat: "application/json", i: 9, j: 9 })).json();
  expect(features.map(({ properties }) => properties.crop)).toEqual(["rye; winter"]);
});

test.each([
  [{ layer: "none" }, 400, "InvalidParameterValue", "LAYER"],
  [{ style: "lush" }, 400, "InvalidParameterValue", "STYLE"],
  [{ format: "application/pdf" }, 400, "InvalidParameterValue", "FORMAT"],
  [{ tileMatrixSet: "Local" }, 400, "InvalidParameterValue", "TILEMATRIXSET"],
  [{ tileMatrix: 25 }, 400, "InvalidParameterValue", "TILEMATRIX"],
  [{ tileRow: 2048 }, 400, "TileOutOfRange", "TILEROW"],
  [{ tileCol: -1 }, 400, "TileOutOfRange", "TILECOL"],
  [{ tileCol: undefined }, 400, "MissingParameterValue", "TILECOL"],
  [{ request: "GetFeatureInfo", infoFormat: "text/plain", i: 256, j: 0 }, 400, "PointIJOutOfRange", "I"],
  [{ request: "GetCapabilities", acceptVersions: "2.0.0" }, 400, "VersionNegotiationFailed", "ACCEPTVERSIONS"],
  [{ request: "GetMap" }, 501, "OperationNotSupported", "GetMap"],
])("%j is a %i with %s", async (parameters, status, code, locator) => {
  const response = await wmts(parameters);
  expect(response.text).toContain(`exceptionCode="${code}" locator="${locator}"`);
  expect([response.status, response.headers["cache-control"]]).toEqual([status, "no-store"]);
});

test("a resource that does not exist is a 404", async () => {
  expect((await get("/wmts/1.0.0/farm/default/WebMercatorQuad/0/1/0.png")).status).toBe(404);
});
