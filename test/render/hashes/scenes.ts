// The scenes whose pixels are pinned. Each is a function that draws some images and returns them by name.
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { openMap } from "../../../core/index.ts";
import { loadMap } from "../../../core/map/load.ts";
import { buildOverviews } from "../../../core/publish/overviews/build.ts";
import { drawTile } from "../../../core/map/draw-tile.ts";
import { imageView } from "../../../core/map/views.ts";
import { drawImage } from "../../../core/render/render.ts";
import { openStorage } from "../../../core/storage/open.ts";
import { coast, feature, polygon, tileAt } from "../../support/features.ts";
import { flatGeobuf } from "../../support/flatgeobuf.ts";
import { seeded } from "../../support/random.ts";
import { colourMap, rasterSld } from "../../support/rasters.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { placing } from "../block.ts";
import * as s from "../labels/labelled.ts";
import { labelledFeatures, labelStyle, obstacleStyle, PLACEMENTS } from "../labels/random-labels.ts";
import { FILES, SYMBOLIZERS } from "../symbols/random-styles.ts";

const ROUNDS = 4;
const CORNER = { z: 7, x: 66, y: 44 };

const WORLD_TILES = [
  tileAt(0, 0, 0),
  tileAt(1, 10, -80),
  tileAt(2, 10, 50),
  tileAt(3, 179, 66),
  tileAt(3, -179, -17),
  tileAt(4, -90, 42),
  { ...tileAt(4, 100, 15), scale: 2 },
  tileAt(5, 8, 47),
  tileAt(6, 139, 35),
  tileAt(8, -74, 40.7),
];
const ATLANTIC_TILES = [tileAt(2, -40, 35), tileAt(4, -70, 36), { ...tileAt(7, -28, 38), scale: 2 }];

const PROJECTIONS = {
  "EPSG:4326": [100, -60, 260, 60],
  "EPSG:3035": [2.5e6, 1.4e6, 6.5e6, 5.4e6],
  "EPSG:3031": [-4e6, -4e6, 4e6, 4e6],
  "EPSG:3413": [-4e6, -4e6, 4e6, 4e6],
  "EPSG:27700": [-2e5, 0, 9e5, 1.1e6],
  "ESRI:54030": [-1.8e7, -9e6, 1.8e7, 9e6],
};

const DEPTHS = [
  [-6000, "#08306b"],
  [-200, "#9ecae1"],
  [0, "#31a354"],
  [3000, "#ffffff"],
];
const RASTER_STYLES = {
  "intervals, nearest": [colourMap("intervals", ...DEPTHS), "nearest"],
  "a ramp, bilinear": [colourMap("ramp", ...DEPTHS), "bilinear"],
  normalized: ["<ContrastEnhancement><Normalize/><GammaValue>1.5</GammaValue></ContrastEnhancement>", "bilinear"],
  equalized: ["<ContrastEnhancement><Histogram/></ContrastEnhancement>", "bicubic"],
};

/** A copy, so that nothing that was published in the checkout counts. */
function example(name) {
  const folder = scratchFolder();
  const filter = (path) => !path.endsWith(".tilepress");
  cpSync(join(import.meta.dirname, "../../../examples", name), folder, { recursive: true, filter });
  return folder;
}

async function tilesOf(map, addresses) {
  const images = {};
  for (const { z, x, y, scale = 1 } of addresses) {
    images[`${z}/${x}/${y}@${scale}x`] = await drawTile(map, { z, x, y, scale, format: "png" });
  }
  return images;
}

async function workspaceTiles(folder, name, addresses, { withOverviews = false } = {}) {
  const load = () => loadMap(openStorage(folder), name);
  if (withOverviews && !(await buildOverviews(await load()))) throw new Error(`${name} got no overviews`);
  return tilesOf(await load(), addresses);
}

async function projectedImages(path, codes) {
  const map = await openMap(path);
  const images = {};
  for (const crs of codes) images[crs] = await map.render({ crs, bbox: PROJECTIONS[crs], width: 400 });
  return images;
}

/** Draws a map for each round as two tiles and as a standalone image. `layersOf` gives pairs of a style and features. */
async function randomMaps(name, layersOf) {
  const seed = [...name].reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0)) % 1_000_003, 0);
  const images = {};
  for (let round = 0; round < ROUNDS; round++) {
    const random = seeded(seed + round);
    const crs = round % 2 === 0 ? "EPSG:3857" : "EPSG:4326";
    const featuresOf = (type, count) => {
      const features = labelledFeatures(random, type, placing(crs, CORNER), count);
      for (const { properties } of features) properties.kind = random.pick(["a", "b"]);
      return features;
    };
    const compatibility = round === ROUNDS - 1 ? "geoserver" : "standard";
    const map = await s.mapOfLayers(layersOf(random, featuresOf), { files: FILES, crs, compatibility });
    const tiles = await tilesOf(map, [CORNER, { ...CORNER, x: CORNER.x + 1, y: CORNER.y + 1, scale: 2 }]);
    const bbox = [
      [0, 512],
      [512, 0],
    ].flatMap(placing("EPSG:3857", CORNER));
    const image = await drawImage(map, await imageView(map, { crs: "EPSG:3857", bbox, width: 400 }), "png");
    for (const [key, bytes] of Object.entries({ ...tiles, image })) images[`round ${round}, ${key}`] = bytes;
  }
  return images;
}

function symbolizerScene(kind) {
  return randomMaps(kind, (random, featuresOf) => [
    [s.sld(s.rule(SYMBOLIZERS[kind](random))), featuresOf("mixed", 60)],
  ]);
}

function labelScene(kind) {
  return randomMaps(kind, (random, featuresOf) => {
    const [obstacle, label] = [obstacleStyle(random), labelStyle(random, kind)];
    return [
      [s.sld(s.rule(obstacle.symbolizer)), featuresOf(obstacle.type, 6)],
      [s.sld(s.rule(label.symbolizer)), featuresOf(label.type)],
    ];
  });
}

/** Solid fills, round strokes and small marks, which take the fast path. */
function plainScene() {
  const round = { linejoin: "round", linecap: "round" };
  return randomMaps("plain", (random, featuresOf) => [
    [s.sld(s.rule(s.polygon(s.fill(s.column("colour"), 0.3), s.stroke("#555555", 0.5, round)))), featuresOf("Polygon")],
    [s.sld(s.rule(s.line(s.stroke("#e63946", random.between(1, 6), round)))), featuresOf("LineString")],
    [s.sld(s.rule(s.point(s.graphic(s.mark("circle", s.fill("#1d3557")), 5)))), featuresOf("Point", 2000)],
  ]);
}

function passesScene() {
  const sorted = s.options({ sortBy: "rank D", sortByGroup: "roads" });
  const roads = s.sld(
    s.rule(s.line(s.stroke("#333333", 9, { linecap: "round" }))) + sorted,
    s.rule(s.line(s.stroke(s.column("colour"), 5, { linecap: "round" }))) + sorted,
  );
  const areas = s.sld(
    s.rule(s.equals("rank", 1), s.polygon(s.fill("#ffd166"))) + s.rule("<ElseFilter/>", s.polygon(s.fill("#a8dadc"))),
    s.rule(s.line(s.stroke("#e63946", 6))) + s.options({ composite: "multiply, 0.7" }),
  );
  return randomMaps("passes", (_, featuresOf) => [
    [areas, featuresOf("Polygon", 40)],
    [roads, featuresOf("LineString", 60)],
  ]);
}

async function coastScene(options) {
  const ring = coast(20, 40, 12, 40_000, seeded(1));
  const folder = scratchFolder({
    "coast.fgb": await flatGeobuf([feature(polygon(ring))]),
    "coast.sld": s.sld(s.rule(s.polygon(s.fill("#e0e0c0"), s.stroke("#203040")))),
  });
  return workspaceTiles(
    folder,
    "coast",
    [0, 3, 6, 9, 13].map((z) => tileAt(z, ...ring[17_000])),
    options,
  );
}

function rasterScene([symbolizer, interpolation]) {
  const folder = scratchFolder({
    "relief.tif": readFileSync(join(example("atlantic"), "data/relief.tif")),
    "relief.sld": rasterSld(symbolizer),
    "relief.map.json": { layers: [{ source: "relief.tif", style: "relief.sld", interpolation }] },
  });
  return workspaceTiles(folder, "relief", ATLANTIC_TILES);
}

const each = (prefix, kinds, draw) =>
  Object.fromEntries(Object.keys(kinds).map((kind) => [`${prefix}: ${kind}`, () => draw(kind)]));

export const SCENES = {
  world: () => workspaceTiles(example("world"), "world", WORLD_TILES),
  "world, from overviews": () => workspaceTiles(example("world"), "world", WORLD_TILES, { withOverviews: true }),
  "world, projected": () => projectedImages(join(example("world"), "world.map.json"), Object.keys(PROJECTIONS)),
  atlantic: () => workspaceTiles(example("atlantic"), "atlantic", ATLANTIC_TILES),
  "atlantic, projected": () =>
    projectedImages(join(example("atlantic"), "atlantic.map.json"), ["EPSG:3035", "ESRI:54030"]),
  "a long coast": () => coastScene(),
  "a long coast, from overviews": () => coastScene({ withOverviews: true }),
  "plain symbolizers": plainScene,
  "sorted and blended passes": passesScene,
  ...each("raster", RASTER_STYLES, (kind) => rasterScene(RASTER_STYLES[kind])),
  ...each("symbolizer", SYMBOLIZERS, symbolizerScene),
  ...each("label", PLACEMENTS, labelScene),
};
