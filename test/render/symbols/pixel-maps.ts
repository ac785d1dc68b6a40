// Builds small maps whose coordinates are pixels, with y down, draws them, and measures what was painted.
import { createCanvas } from "@napi-rs/canvas";
import { loadMap } from "../../../core/map/load.ts";
import { imageView } from "../../../core/map/views.ts";
import { encodeImage } from "../../../core/render/encode/image.ts";
import { drawBitmap } from "../../../core/render/render.ts";
import { openStorage } from "../../../core/storage/open.ts";
import { flatGeobuf } from "../../support/flatgeobuf.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { rule, sld } from "./sld.ts";

export * from "./sld.ts";

const pairs = (xy) => Array.from({ length: xy.length / 2 }, (_, i) => [xy[i * 2], -xy[i * 2 + 1]]);
const feature = (type, coordinates, properties) => ({ type: "Feature", geometry: { type, coordinates }, properties });
export const at = (x, y, properties = {}) => feature("Point", [x, -y], properties);
export const along = (xy, properties = {}) => feature("LineString", pairs(xy), properties);
export const box = (left, top, right, bottom) => [left, top, right, top, right, bottom, left, bottom];
export const within = (rings, properties = {}) =>
  feature(
    "Polygon",
    rings.map((xy) => pairs([...xy, xy[0], xy[1]])),
    properties,
  );

/** `layers` are pairs of a style and features. */
export async function mapOfLayers(layers, { files = {}, crs = "EPSG:3857", ...settings } = {}) {
  const all = { ...files };
  for (const [index, [style, features]] of layers.entries()) {
    all[`styles/${index}.sld`] = style;
    all[`data/${index}.fgb`] = await flatGeobuf(features, { crs });
  }
  const entries = layers.map((_, index) => ({
    name: `layer${index}`,
    source: `data/${index}.fgb`,
    style: `styles/${index}.sld`,
  }));
  all["test.map.json"] = { layers: entries, ...settings };
  return loadMap(openStorage(scratchFolder(all)), "test");
}

export const mapOf = (symbolizers, features, settings) => mapOfLayers([[sld(rule(symbolizers)), features]], settings);

export function viewOf(map, width = 100, height = width, zoom = 1) {
  return imageView(map, { bbox: [0, -height, width, 0], width: width * zoom, height: height * zoom });
}

export async function draw(symbolizers, features, settings) {
  const map = await mapOf(symbolizers, features, settings);
  return drawBitmap(map, await viewOf(map));
}

export const png = (bitmap) => encodeImage(bitmap, "png");
export const alphaAt = ({ width, data }, x, y) => data[(y * width + x) * 4 + 3];

/** Returns the left, top, right and bottom of the pixels that are at least half covered. */
export function paintedBox(bitmap) {
  const painted = [...Array(bitmap.width * bitmap.height).keys()].filter((pixel) => bitmap.data[pixel * 4 + 3] > 127);
  if (painted.length === 0) return undefined;
  const xs = painted.map((pixel) => pixel % bitmap.width);
  const [top, bottom] = [painted[0], painted.at(-1)].map((pixel) => Math.floor(pixel / bitmap.width));
  return [Math.min(...xs), top, Math.max(...xs) + 1, bottom + 1];
}

/** Returns the x of each place in a row where paint starts or stops. */
export function edgesInRow(bitmap, y) {
  const isPainted = (x) => x >= 0 && x < bitmap.width && alphaAt(bitmap, x, y) > 127;
  return [...Array(bitmap.width + 1).keys()].filter((x) => isPainted(x) !== isPainted(x - 1));
}

/** Returns an image of 20 by 10 pixels, red on the left and blue on the right. */
export function flag(type = "image/png") {
  const canvas = createCanvas(20, 10);
  const context = canvas.getContext("2d");
  context.fillStyle = "#ff0000";
  context.fillRect(0, 0, 10, 10);
  context.fillStyle = "#0000ff";
  context.fillRect(10, 0, 10, 10);
  return canvas.toBuffer(type);
}
