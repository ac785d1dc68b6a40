import { describe, expect, it } from "vitest";
import { hasTile, tileEnvelope, tilesCovering, WORLD_CRS84_QUAD } from "../../core/crs/grid.ts";
import { gridFromTileMatrixSet } from "../../core/crs/tile-matrix-set.ts";

const matrix = { id: "0", cellSize: 1000, tileWidth: 256, tileHeight: 256, matrixWidth: 4, matrixHeight: 2 };
const set = (changes, more) => ({
  id: "Europe",
  crs: "http://www.opengis.net/def/crs/EPSG/0/3035",
  tileMatrices: [{ ...matrix, pointOfOrigin: [5_500_000, 2_000_000], ...changes }],
  ...more,
});

describe("tile grids", () => {
  it("starts WorldCRS84Quad with two tiles", () => {
    expect(tileEnvelope(WORLD_CRS84_QUAD, 0, 1, 0)).toEqual([0, -90, 180, 90]);
    expect(hasTile(WORLD_CRS84_QUAD, 0, 0, 1)).toBe(false);
    expect(tilesCovering(WORLD_CRS84_QUAD, 1, [0, 0, 90, 10])).toEqual({ minX: 2, minY: 0, maxX: 2, maxY: 0 });
  });

  it.each([
    ["in the authority's axis order", set()],
    ["in the order that it states", set({ pointOfOrigin: [2e6, 55e5] }, { orderedAxes: ["E", "N"] })],
    ["at the bottom", set({ pointOfOrigin: [4_988_000, 2e6], cornerOfOrigin: "bottomLeft" })],
    ["with a scale for a cell size", set({ cellSize: undefined, scaleDenominator: 1000 / 0.00028 })],
  ])("reads an origin %s", async (_, json) => {
    const box = tileEnvelope(await gridFromTileMatrixSet(json), 0, 1, 0);
    expect(box.map(Math.round)).toEqual([2_256_000, 5_244_000, 2_512_000, 5_500_000]);
  });

  it.each([
    [set({ cellSize: undefined }), /needs a cellSize/],
    [set({ tileWidth: 1e6 }), /tileMatrices.0.tileWidth is wrong/],
    [set({}, { tileMatrices: Array(65).fill(set().tileMatrices[0]) }), /tileMatrices is wrong/],
    [set({}, { id: "../up" }), /id is wrong/],
    [set({}, { crs: undefined }), /crs is missing/],
  ])("refuses a faulty set (%#)", async (json, cause) => {
    await expect(gridFromTileMatrixSet(json)).rejects.toThrow(cause);
  });
});
