// Counts the requests and bytes that a tile of a large GeoTIFF takes.
import { statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { drawTile } from "../../../core/map/draw-tile.ts";
import { loadMap } from "../../../core/map/load.ts";
import { openStorage } from "../../../core/storage/open.ts";
import { hasGdal } from "../../support/gdal.ts";
import { decode, pixelAt } from "../../support/pictures.ts";
import { gdal, rasterSld, writeTiff } from "../../support/rasters.ts";
import { scratchFolder } from "../../support/scratch.ts";

const folder = scratchFolder({ "big.sld": rasterSld("<ContrastEnhancement><Normalize/></ContrastEnhancement>") });

/** Returns a map that shares no cached block with another, and a list of the sizes of the reads of its raster. */
async function watched(source, name) {
  const storage = openStorage(folder);
  const reads = [];
  const watching = {
    location: `${storage.location} ${name}`,
    remote: true,
    stat: (key) => storage.stat(key),
    list: (...args) => storage.list(...args),
    write: storage.write,
    delete: storage.delete,
    async read(key, options) {
      const stored = await storage.read(key, options);
      if (key === source) reads.push(stored.bytes.length);
      return stored;
    },
  };
  writeFileSync(join(folder, "m.map.json"), JSON.stringify({ layers: [{ source, style: "big.sld" }] }));
  return { map: await loadMap(watching, "m"), reads };
}

describe.skipIf(!hasGdal)("reading", () => {
  test("a first tile takes under 5% of a large COG, in a few requests, at any zoom", async () => {
    const cells = { size: [4096, 4096], type: "Byte", bands: [(column, row) => column ^ row], bbox: [8, 45, 12, 48] };
    const { size } = statSync(
      writeTiff(folder, "big", cells, "-of COG -co COMPRESS=NONE -co BLOCKSIZE=256 -co RESAMPLING=NEAREST"),
    );
    for (const z of [3, 6, 8, 9, 10, 11, 14]) {
      const { map, reads } = await watched("big.tif", z);
      const tile = { z, x: Math.floor(0.5278 * 2 ** z), y: Math.floor(0.3537 * 2 ** z), format: "png" };
      expect((await decode(await drawTile(map, tile))).data.some(Boolean)).toBe(true);
      expect(reads.reduce((sum, bytes) => sum + bytes) / size, `at ${z}`).toBeLessThan(0.05);
      expect(reads.length, `at ${z}`).toBeLessThanOrEqual(6);
      reads.length = 0;
      await drawTile(map, tile);
      await drawTile(map, { z: 8, x: 0, y: 0, format: "png" });
      expect(reads).toEqual([]);
    }
  });

  test("a huge file without overviews is drawn close up, and refused at once from afar", async () => {
    const args = "-outsize 80000 40000 -a_srs EPSG:4326 -a_ullr -180 90 180 -90 -co TILED=YES -co SPARSE_OK=YES";
    gdal(folder, "gdal_create", args, "huge.tif");
    const { map, reads } = await watched("huge.tif", "");
    expect(map.warnings[0].message).toMatch("no overview smaller than 80000 by 40000");
    expect(pixelAt(await decode(await drawTile(map, { z: 7, x: 3, y: 50, format: "png" })), 9, 9)).toEqual([
      0, 0, 0, 255,
    ]);
    reads.length = 0;
    await expect(drawTile(map, { z: 0, x: 0, y: 0, format: "png" })).rejects.toThrow(
      /huge.tif: this view would decode.*-of COG/,
    );
    expect(reads).toEqual([]);
  });
});
