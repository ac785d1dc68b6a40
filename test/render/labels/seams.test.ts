// Checks, with random styles and data, that labelled tiles drawn separately stitch into one large image.
import { describe, expect, it } from "vitest";
import { loadMap } from "../../../core/map/load.ts";
import { buildOverviews } from "../../../core/publish/overviews/build.ts";
import { tileView } from "../../../core/map/views.ts";
import { drawBitmap } from "../../../core/render/render.ts";
import { partOfView } from "../../../core/render/view.ts";
import { seeded } from "../../support/random.ts";
import { placing, pixelsUnlike, wholeView } from "../block.ts";
import * as s from "./labelled.ts";
import { labelledFeatures, labelStyle, obstacleStyle, PLACEMENTS } from "./random-labels.ts";

const FUZZ = Number(process.env.FUZZ ?? 1);
const FIRST = Number(process.env.SEED ?? 0);
const KINDS = Object.keys(PLACEMENTS);

/** Calls `check` with a seeded generator for each round, and checks that at least half of the rounds drew something. */
async function forRounds(count, series, check) {
  let painted = 0;
  for (let round = FIRST; round < FIRST + count * FUZZ; round++) {
    const { data } = await check(seeded(series * 100_000 + round), round);
    if (data.some(Boolean)) painted++;
  }
  expect(painted).toBeGreaterThanOrEqual(count * FUZZ * 0.5);
}

function anyCorner(random) {
  const z = random.pick([5, 11, 19]);
  return { z, x: Math.floor(2 ** z * random.between(0.3, 0.6)), y: Math.floor(2 ** z * random.between(0.3, 0.6)) };
}

function shuffled(random, items) {
  return items
    .map((item) => [random(), item])
    .sort(([a], [b]) => a - b)
    .map(([, item]) => item);
}

/** Returns a layer of labels, sometimes with a second such layer and a layer of obstacles. */
function sceneOf(
  random,
  kind,
  corner,
  { crs = random.pick(["EPSG:3857", "EPSG:4326"]), paint, change = (features) => features } = {},
) {
  const styles = [labelStyle(random, kind, paint)];
  if (random() < 0.3) styles.push(labelStyle(random, random.pick(KINDS), paint));
  const obstacle = !paint && random() < 0.2 ? [obstacleStyle(random)] : [];
  const layers = [...obstacle, ...styles].map((style) => [
    s.sld(s.rule(style.symbolizer)),
    change(
      labelledFeatures(random, style.type, placing(crs, corner), styles.includes(style) ? undefined : 15),
      style.type,
    ),
  ]);
  const settings = { crs, compatibility: random.pick(["standard", "geoserver"]) };
  return {
    layers,
    settings,
    about: `${JSON.stringify({ ...corner, ...settings })} ${[...obstacle, ...styles].map((each) => each.symbolizer)}`,
  };
}

/** Compares four tiles of the map `apart` with one image of the map `together`, and returns that image. */
async function expectStitching(apart, together, corner, scale, about) {
  const whole = await drawBitmap(together, wholeView(tileView(together, { ...corner, scale })));
  for (const [across, down] of [
    [0, 0],
    [1, 0],
    [0, 1],
    [1, 1],
  ]) {
    const address = { z: corner.z, x: (corner.x + across) % 2 ** corner.z, y: corner.y + down, scale };
    const tile = await drawBitmap(apart, tileView(apart, address));
    expect
      .soft(
        pixelsUnlike(tile, whole, across * tile.width, down * tile.height),
        `@${scale}x tile ${across} ${down} of ${about}`,
      )
      .toBe(0);
  }
  return whole;
}

describe("labelled tiles drawn separately stitch into one image", () => {
  it.each(KINDS)("with %s, whatever the order of the file", async (kind) => {
    await forRounds(3, KINDS.indexOf(kind), async (random, round) => {
      const corner = anyCorner(random);
      const { layers, settings, about } = sceneOf(random, kind, corner);
      // The order of the file is the order of paint, so obstacles keep theirs.
      const reordered = layers.map(([style, features]) => [
        style,
        style.includes("<Label>") ? shuffled(random, features) : features,
      ]);
      const maps = await Promise.all([layers, reordered].map((each) => s.mapOfLayers(each, settings)));
      return expectStitching(...maps, corner, round % 3 === 2 ? random.pick([2, 2, 3]) : 1, `round ${round}: ${about}`);
    });
  });

  it("across the dateline", async () => {
    const wrap = (value) =>
      Array.isArray(value[0]) ? value.map(wrap) : [value[0] > 180 ? value[0] - 360 : value[0], value[1]];
    const change = (features) =>
      features.map((each) => ({
        ...each,
        geometry: { ...each.geometry, coordinates: wrap(each.geometry.coordinates) },
      }));
    await forRounds(8, 20, async (random, round) => {
      const z = random.pick([4, 9, 16]);
      const corner = { z, x: 2 ** z - 1, y: 2 ** (z - 1) - random.integer(0, 2) };
      const { layers, settings, about } = sceneOf(random, KINDS[round % KINDS.length], corner, {
        crs: "EPSG:4326",
        change,
      });
      const map = await s.mapOfLayers(layers, settings);
      return expectStitching(map, map, corner, random.pick([1, 1, 2]), `round ${round}: ${about}`);
    });
  });

  it("where the world is so small that a label meets its own copy", async () => {
    await forRounds(2, 21, async (random, round) => {
      const corner = { z: 1, x: 1, y: 0 };
      const places = Array.from({ length: 150 }, () => ({
        type: "Point",
        coordinates: [random.between(-180, 180), random.between(-80, 80)],
      }));
      const change = (features) => places.map((geometry, index) => ({ ...features[index], geometry }));
      const { symbolizer } = labelStyle(random, KINDS[round % 2]);
      const map = await s.mapOf(symbolizer, change(labelledFeatures(random, "Point", (spot) => spot)), {
        crs: "EPSG:4326",
      });
      return expectStitching(map, map, corner, 1, `round ${round}: ${symbolizer}`);
    });
  });

  it("when the data is reprojected", async () => {
    await forRounds(3, 22, async (random, round) => {
      const corner = { z: 13, x: 4312 + random.integer(0, 8), y: 2875 };
      const { layers, about } = sceneOf(random, random.pick(KINDS), corner, { crs: "EPSG:32632" });
      const map = await s.mapOfLayers(layers, { crs: "EPSG:32632" });
      return expectStitching(map, map, corner, 1, `round ${round}: ${about}`);
    });
  });

  it("from published overviews", async () => {
    let read = 0;
    await forRounds(3, 23, async (random, round) => {
      const corner = anyCorner(random);
      const { layers, settings, about } = sceneOf(random, KINDS[2 + (round % 6)], corner, { change: detailed });
      const plain = await s.mapOfLayers(layers, settings);
      await buildOverviews(plain);
      const map = await loadMap(plain.storage, "test");
      for (const overview of map.layers.flatMap((layer) => layer.overviews ?? [])) {
        const { open } = overview;
        overview.open = () => (read++, open());
      }
      return expectStitching(map, map, corner, random.pick([1, 2]), `round ${round}: ${about}`);
    });
    expect(read).toBeGreaterThan(0);
  });
});

/** Adds so many vertices to the features that overviews are worth making. */
function detailed(features) {
  const split = (line) =>
    line.flatMap(([x, y], index) => {
      const [toX, toY] = line[index + 1] ?? [];
      return toX === undefined
        ? [[x, y]]
        : Array.from({ length: 12 }, (_, step) => [x + ((toX - x) * step) / 12, y + ((toY - y) * step) / 12]);
    });
  const within = (value) =>
    typeof value[0] === "number" ? value : typeof value[0][0] === "number" ? split(value) : value.map(within);
  return features.map((each) => ({
    ...each,
    geometry: { ...each.geometry, coordinates: within(each.geometry.coordinates) },
  }));
}

it("draws no label over another, though each tile decides alone", async () => {
  // Where two of these halos overlap, they cover 64% and not 40%.
  const paint = s.halo(2, "#000000", 0.4) + s.fill("#000000", 0);
  await forRounds(8, 24, async (random, round) => {
    const corner = anyCorner(random);
    const { layers, settings, about } = sceneOf(random, KINDS[round % KINDS.length], corner, { paint });
    const map = await s.mapOfLayers(layers, settings);
    const tile = await drawBitmap(map, tileView(map, corner));
    expect
      .soft(
        tile.data.reduce((most, value) => Math.max(most, value)),
        `round ${round}: ${about}`,
      )
      .toBeLessThan(158);
    return tile;
  });
});

it("labels an image that is drawn in strips as it does the whole", async () => {
  await forRounds(4, 25, async (random, round) => {
    const corner = anyCorner(random);
    const { layers, settings, about } = sceneOf(random, random.pick(KINDS), corner);
    const map = await s.mapOfLayers(layers, settings);
    const view = { ...wholeView(tileView(map, corner)), seamless: false };
    const whole = await drawBitmap(map, view);
    for (const top of [0, 256]) {
      const strip = await drawBitmap(map, partOfView(view, 0, top, 512, 256));
      expect.soft(pixelsUnlike(strip, whole, 0, top), `round ${round}: ${about}`).toBe(0);
    }
    return whole;
  });
});
