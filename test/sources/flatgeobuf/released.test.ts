import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openSource } from "../../../core/index.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { idsOf, listOf } from "../places.ts";

// Version 0.1 imported this file and then removed features 1 and 3. Users keep such files, so never regenerate it.
const BYTES = readFileSync(new URL("edited-by-0.1.fgb", import.meta.url));
const open = () => openSource(join(scratchFolder({ "a.fgb": BYTES }), "a.fgb"));

test("a file that version 0.1 wrote still has the same features", async () => {
  const source = await open();
  expect(await source.info()).toMatchObject({
    count: 2,
    crs: "EPSG:2056",
    geometryType: null,
    hasZ: true,
    warnings: [],
  });
  const ring = [
    [2683000, 1247000, 1],
    [2683100, 1247000, 2],
    [2683000, 1247100, 3],
    [2683000, 1247000, 1],
  ];
  expect(await listOf(source.features())).toEqual([
    {
      type: "Feature",
      id: 0,
      geometry: { type: "Point", coordinates: [2600000, 1200000, 540] },
      properties: { name: "Bern", depth: 12, flow: 0.5, dry: false, serial: 9007199254740993n, tags: ["old"], fid: 0 },
    },
    {
      type: "Feature",
      id: 2,
      geometry: { type: "Polygon", coordinates: [ring] },
      properties: { name: "Zürich", depth: null, flow: -1.25, dry: true, serial: 7, tags: null, fid: 2 },
    },
  ]);
  expect(await idsOf(source, { bbox: [2680000, 1240000, 2690000, 1250000] })).toEqual([2]);
});

test("a file that version 0.1 wrote does not reuse the ids of its removed features", async () => {
  expect(await (await open()).edit((edit) => edit.add({ properties: { name: "new" } }))).toEqual([4]);
});
