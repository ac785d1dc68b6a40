import { buffer } from "node:stream/consumers";
import { tileIdToZxy, zxyToTileId } from "pmtiles";
import { expect, it } from "vitest";
import { idRuns, tileAt, tileId } from "../../core/publish/pmtiles/tile-id.ts";
import { ArchiveWriter } from "../../core/publish/pmtiles/writer.ts";
import { readArchive } from "../support/pmtiles.ts";
import { seeded } from "../support/random.ts";

it("numbers tiles as the reference library does, at every zoom", () => {
  const random = seeded(1);
  for (let trial = 0; trial < 1000; trial++) {
    const z = trial % 25;
    const [x, y] = [random.integer(0, 2 ** z - 1), random.integer(0, 2 ** z - 1)];
    expect(tileId(z, x, y)).toBe(zxyToTileId(z, x, y));
    expect(tileAt(z, zxyToTileId(z, x, y))).toEqual({ x, y });
  }
});

it("lists exactly a block's tiles as runs of ids", () => {
  const runs = [...idRuns({ z: 6, minX: 3, minY: 15, maxX: 40, maxY: 33 })];
  const tiles = runs.flatMap(({ start, end }) =>
    Array.from({ length: end - start }, (_, step) => tileIdToZxy(start + step)),
  );
  expect(new Set(tiles.map(String)).size).toBe(38 * 19);
  expect(tiles.filter(([z, x, y]) => z === 6 && x >= 3 && x <= 40 && y >= 15 && y <= 33)).toHaveLength(38 * 19);
});

it("writes leaf directories for many tiles, and stores equal tiles once", async () => {
  const random = seeded(2);
  const writer = new ArchiveWriter(20_000);
  const contents = new Map();
  for (let id = tileId(20, 0, 0); contents.size < 20_000; id += random.pick([1, 1, 2, 50_000])) {
    contents.set(id, random() < 0.3 ? "sea" : `tile ${id}`);
    writer.add(id, 1, Buffer.from(contents.get(id)));
  }
  const description = {
    format: "webp",
    minzoom: 20,
    maxzoom: 20,
    bounds: [-10, -20, 30, 40],
    metadata: { name: "Zürich" },
  };
  const archive = readArchive(await buffer(writer.bytes(description)));
  writer.close();

  const header = await archive.getHeader();
  expect(header).toMatchObject({
    specVersion: 3,
    clustered: true,
    tileType: 4,
    minLon: -10,
    maxLat: 40,
    centerZoom: 20,
  });
  expect([header.numAddressedTiles, header.numTileContents]).toEqual([20_000, new Set(contents.values()).size]);
  expect(header.leafDirectoryLength).toBeGreaterThan(0);
  expect(await archive.getMetadata()).toEqual({ name: "Zürich" });
  for (const id of [...contents.keys()].filter((_, index) => index % 37 === 0 || index === 19_999)) {
    for (const asked of [id, id + 1]) {
      const tile = await archive.getZxy(...tileIdToZxy(asked));
      expect(tile && Buffer.from(tile.data).toString()).toBe(contents.get(asked));
    }
  }
});
