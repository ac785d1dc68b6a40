// Tests that a map looks the same with overviews as without them, and how overviews are built and replaced.
import { readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { openMap } from "../../core/index.ts";
import { drawTile } from "../../core/map/draw-tile.ts";
import { loadMap } from "../../core/map/load.ts";
import { buildOverviews } from "../../core/publish/overviews/build.ts";
import { openStorage } from "../../core/storage/open.ts";
import { coast, feature, point, polygon, tileAt } from "../support/features.ts";
import { flatGeobuf } from "../support/flatgeobuf.ts";
import { decode, differingPixels } from "../support/pictures.ts";
import { seeded } from "../support/random.ts";
import { scratchFolder } from "../support/scratch.ts";
import { dot, fill, label, line, property, rule, sld, where } from "../support/styles.ts";

const build = async (folder, options) => buildOverviews(await loadMap(openStorage(folder), "a"), options);
const overviewsIn = (folder) => join(folder, ".tilepress/overviews/a");
const filesIn = (folder) => readdirSync(overviewsIn(folder)).filter((name) => name.endsWith(".fgb"));

/** Opens one map twice. `both` draws it without overviews and then with them. */
async function withAndWithoutOverviews(features, style, options) {
  const files = { "a.fgb": await flatGeobuf(features, options), "a.sld": style };
  const [plain, folder] = [scratchFolder(files), scratchFolder(files)];
  await build(folder);
  expect(filesIn(folder)).not.toEqual([]);
  const maps = await Promise.all([plain, folder].map((each) => openMap(join(each, "a.fgb"))));
  const both = (draw) => Promise.all(maps.map(async (map) => decode(await draw(map))));
  return { folder, both };
}

/** Returns the greatest difference in darkness between the images in any square of 4 by 4 pixels, from 0 to 1. */
function worstPatch(a, b) {
  const sums = new Map();
  for (let i = 0; i < a.data.length; i += 4) {
    const patch = `${((i / 4) % a.width) >> 2} ${(i / 4 / a.width) >> 2}`;
    const darkness = ({ data }) => (data[i + 3] / 255) * (1 - data[i + 1] / 510);
    sums.set(patch, (sums.get(patch) ?? 0) + (darkness(a) - darkness(b)) / 16);
  }
  return Math.max(...[...sums.values()].map(Math.abs));
}

function continent(x, y, radius) {
  const random = seeded(1);
  const lakes = Array.from({ length: 400 }, () =>
    coast(
      x + random.between(-0.35, 0.35) * radius,
      y + random.between(-0.35, 0.35) * radius,
      radius * 0.01 * random() ** 3,
      12,
      random,
    ),
  );
  return [coast(x, y, radius, 40_000, random), ...lakes];
}

describe("a large polygon", () => {
  const style = sld(rule(fill("#e0e0c0"), line("#203040", 1)));
  const rings = continent(20, 40, 12);

  test("looks the same at every zoom, from far less data at low ones", async () => {
    const { folder, both } = await withAndWithoutOverviews([polygon(...rings)], style);
    for (const z of [0, 2, 4, 6, 9, 13]) {
      for (const place of [rings[0][0], rings[0][17_000], rings[5][0]]) {
        const tile = { ...tileAt(z, ...place), scale: 1 + (z === 4) };
        expect(worstPatch(...(await both((map) => map.tile(tile)))), `zoom ${z}`).toBeLessThan(0.2);
      }
    }
    const sizes = filesIn(folder).map((name) => statSync(join(overviewsIn(folder), name)).size);
    expect(Math.min(...sizes)).toBeLessThan(statSync(join(folder, "a.fgb")).size / 20);
  });

  test.each([
    ["in Mercator", {}],
    ["in another projection", { crs: "EPSG:3035", bbox: [4.4e6, 1.2e6, 5.9e6, 2.7e6] }],
  ])("shows no line where it was cut, %s", async (_, frame) => {
    const { both } = await withAndWithoutOverviews(
      [polygon(rings[0])],
      sld(rule(fill("#e0e0c0", 0.6), line("#000000", 3))),
    );
    const [plain, cut] = await both((map) =>
      map.render({ crs: "EPSG:3857", bbox: [1.5e6, 4e6, 3e6, 5.5e6], width: 700, ...frame }),
    );
    const inside = differingPixels(plain, cut, 6).filter((pixel) =>
      [-4, 0, 4].every((dy) => [-4, 0, 4].every((dx) => plain.data[(pixel + dy * 700 + dx) * 4 + 3] === 153)),
    );
    expect(plain.data.filter((channel) => channel === 153).length).toBeGreaterThan(200_000);
    expect(inside).toEqual([]);
  });

  test("is right across the dateline", async () => {
    const wrapped = continent(178, -20, 12).map((ring) => ring.map(([x, y]) => [x > 180 ? x - 360 : x, y]));
    const { both } = await withAndWithoutOverviews([polygon(...wrapped)], style);
    for (const tile of [
      tileAt(0, 0, 0),
      tileAt(3, 179, -20),
      tileAt(3, -179, -20),
      tileAt(3, 0, -20),
      tileAt(7, -179.5, -20),
    ]) {
      expect(worstPatch(...(await both((map) => map.tile(tile))))).toBeLessThan(0.2);
    }
  });
});

test("a long line keeps its joins, and its dashes", async () => {
  const river = [{ type: "LineString", coordinates: coast(0, 0, 10, 50_000, seeded(2)).slice(0, -500) }];
  const { both } = await withAndWithoutOverviews(
    river,
    sld(rule(line("#000080", 5, { "stroke-opacity": 0.5, "stroke-linejoin": "round" }))),
  );
  for (const z of [3, 6, 9]) {
    const [plain, cut] = await both((map) => map.tile(tileAt(z, ...river[0].coordinates[508])));
    expect(worstPatch(plain, cut)).toBeLessThan(0.15);
    expect(cut.data.filter((alpha, i) => i % 4 === 3 && alpha > 128)).toHaveLength(0);
  }
  const dashed = await withAndWithoutOverviews(river, sld(rule(line("#000080", 2, { "stroke-dasharray": "6 4" }))));
  // Where a dash falls follows from the line's length so far, which simplifying changes a little.
  const pictures = await dashed.both((map) => map.tile(tileAt(7, ...river[0].coordinates[30_000])));
  const [plain, simple] = pictures.map(({ data }) =>
    data.reduce((sum, alpha, i) => sum + (i % 4 === 3 ? alpha : 0), 0),
  );
  expect(simple / plain).toBeCloseTo(1, 1);
});

test("no island is lost", async () => {
  const random = seeded(3);
  const islands = Array.from({ length: 900 }, (_, n) =>
    polygon(coast(1 + (n % 30) * 2.8, 1 + Math.floor(n / 30) * 2, 0.2 * random() ** 4 + 1e-4, 60, random)),
  );
  const { both } = await withAndWithoutOverviews(islands, sld(rule(fill("#808080"), line("#000000", 1))));
  const [plain, simple] = await both((map) => map.tile({ z: 2, x: 2, y: 1 }));
  expect(worstPatch(plain, simple)).toBeLessThan(0.06);
});

describe("dense points", () => {
  const random = seeded(4);
  const points = Array.from({ length: 30_000 }, (_, n) => {
    const spread = n % 100 === 0 ? 40 : 1.5;
    return feature(point(45 + random.between(-1, 1) * spread, 30 + random.between(-0.6, 0.6) * spread), {
      kind: n % 3,
      name: `Place ${n}`,
      rank: n % 1000,
    });
  });

  test("keep their outliers, their topmost colour and their labels", async () => {
    const style = sld(
      rule(where("kind", 0), dot("#ff0000")) + rule("<ElseFilter/>", dot("#0000ff")),
      rule(where("rank", 0), label("name")),
    );
    const { both } = await withAndWithoutOverviews(points, style);
    const [plain, thinned] = await both((map) => map.tile({ z: 2, x: 2, y: 1 }));
    expect(differingPixels(plain, thinned, 100).length).toBeLessThan(12);
  });

  test("are not thinned where translucent marks add up", async () => {
    const faint = dot("#ff0000").replace("<Size>", "<Opacity>0.02</Opacity><Size>");
    const folder = scratchFolder({ "a.fgb": await flatGeobuf(points), "a.sld": sld(rule(faint)) });
    await build(folder);
    expect(filesIn(folder)).toEqual([]);
  });
});

describe("building", () => {
  const workspace = async () =>
    scratchFolder({
      "a.fgb": await flatGeobuf([polygon(...continent(0, 0, 10))]),
      "a.sld": sld(rule(fill("#808080"))),
    });

  test("builds no overview twice, and replaces the overviews of an older source", async () => {
    const folder = await workspace();
    expect([await build(folder), await build(folder)]).toEqual([true, false]);
    const before = filesIn(folder);
    writeFileSync(join(folder, "a.fgb"), await flatGeobuf([polygon(...continent(90, 0, 10))]));
    const tile = async () => (await decode(await (await openMap(join(folder, "a.fgb"))).tile(tileAt(6, 1, 1)))).data;
    expect((await tile()).some(Boolean)).toBe(false);
    expect(await build(folder)).toBe(true);
    expect(filesIn(folder).filter((name) => before.includes(name))).toEqual([]);
  });

  test("measures sizes that are in the data, so that drawing need not read it all", async () => {
    const marks = Array.from({ length: 20_000 }, (_, n) => feature(point(n / 200, 0), { size: n === 0 ? 200 : 4 }));
    const folder = scratchFolder({
      "a.fgb": await flatGeobuf(marks),
      "a.sld": sld(rule(dot("#ff0000", property("size")))),
    });
    await build(folder);
    const map = await loadMap(openStorage(folder), "a");
    const scan = vi.spyOn(map.layers[0].source, "scan");
    const { data } = await decode(await drawTile(map, { ...tileAt(12, -0.01, 0.01), format: "png" }));
    expect(data.filter((alpha, i) => i % 4 === 3 && alpha > 0).length).toBeCloseTo((Math.PI * 100 ** 2) / 4, -3);
    expect(scan.mock.calls.map(([{ boxes }]) => boxes?.length)).toEqual([1]);
  });

  test("resumes where it was stopped", async () => {
    const folder = await workspace();
    const map = await loadMap(openStorage(folder), "a");
    const stop = new AbortController();
    const derived = Object.create(
      map.derived,
      Object.fromEntries(
        ["read", "stat", "list", "delete"].map((name) => [name, { value: map.derived[name].bind(map.derived) }]),
      ),
    );
    derived.write = (key, ...rest) =>
      map.derived.write(key, ...rest).finally(() => key.endsWith(".json") && stop.abort());
    await expect(buildOverviews({ ...map, derived }, { signal: stop.signal })).rejects.toThrow(/abort/i);
    const [first] = filesIn(folder);
    const madeAt = statSync(join(overviewsIn(folder), first)).mtimeMs;
    await build(folder);
    expect(filesIn(folder).length).toBeGreaterThan(1);
    expect(statSync(join(overviewsIn(folder), first)).mtimeMs).toBe(madeAt);
  });

  test("a map is drawn from its source if its overviews are gone or of an unknown format", async () => {
    const folder = await workspace();
    const draw = async () => (await openMap(join(folder, "a.fgb"))).tile({ z: 1, x: 1, y: 0 });
    const plain = await draw();
    await build(folder);
    expect(await draw()).not.toEqual(plain);
    for (const name of filesIn(folder)) rmSync(join(overviewsIn(folder), name));
    expect(await draw()).toEqual(plain);
    writeFileSync(join(overviewsIn(folder), "manifest.json"), '{"format":999}');
    expect(await draw()).toEqual(plain);
    expect(await build(folder)).toBe(true);
    expect(await draw()).not.toEqual(plain);
  });
});
