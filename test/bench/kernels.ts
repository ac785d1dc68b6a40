// The kernels against Skia alone (@napi-rs/canvas), in CPU time. Both paint the 16 tiles of zoom 2 from the data in
// examples/world, starting from the same projected and decimated vertices and ending with the pixels in a buffer.
// Where Skia has several ways to do a job, each is timed.
import { execFileSync } from "node:child_process";
import { assetPath } from "../../core/base/assets.ts";
import { Path } from "../../core/geometry/path.ts";
import { openSource } from "../../core/index.ts";
import { loadMap } from "../../core/map/load.ts";
import { tileView } from "../../core/map/views.ts";
import { encodePng } from "../../core/render/encode/png.ts";
import { drawBitmap } from "../../core/render/render.ts";
import { PixelSurface } from "../../core/render/surface/pixel-surface.ts";
import { skia } from "../../core/render/surface/skia.ts";
import { SizedSymbol } from "../../core/render/symbols/graphics/sized-symbol.ts";
import { builtInMark } from "../../core/render/symbols/graphics/symbol-source.ts";
import { pixelView } from "../../core/render/symbols/pixel-view.ts";
import { FontStack } from "../../core/render/text/font-stack.ts";
import { loadFonts } from "../../core/render/text/fonts.ts";
import { layOutLine } from "../../core/render/text/line.ts";
import { paintText } from "../../core/render/text/paint-text.ts";
import { openStorage } from "../../core/storage/open.ts";

const ROUNDS = 9;
const SIDE = 256;
const ZOOM = 2;
const DECIMATION = 0.8;
/** A feature this near to a tile, in pixels, is painted on it. */
const BUFFER = 8;
const TILES = Array.from({ length: 4 ** ZOOM }, (_, at) => ({ z: ZOOM, x: at % 2 ** ZOOM, y: at >> ZOOM }));
const VIEW = pixelView(SIDE, SIDE);
const GREY = { kind: "colour", colour: { red: 90, green: 90, blue: 90, alpha: 1 } };
const WHITE = { kind: "colour", colour: { red: 255, green: 255, blue: 255, alpha: 1 } };
const SPACING = { kerning: true, charSpacing: 0, wordSpacing: 0 };

const { createCanvas, GlobalFonts, ImageData, Path2D } = skia();
const storage = openStorage("examples/world");
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const sum = (values) => values.reduce((total, value) => total + value, 0);
const rounded = (value) => Number(value.toPrecision(2));

function toPixels([longitude, latitude]) {
  const northing = Math.asinh(Math.tan((Math.max(-85, Math.min(85, latitude)) * Math.PI) / 180));
  return [0.5 + longitude / 360, 0.5 - northing / 2 / Math.PI].map((fraction) => fraction * SIDE * 2 ** ZOOM);
}

function decimate(run) {
  let [kept] = run;
  return run.filter((vertex, at) => {
    const isNear = Math.abs(vertex[0] - kept[0]) < DECIMATION && Math.abs(vertex[1] - kept[1]) < DECIMATION;
    if (isNear && at > 0 && at < run.length - 1) return false;
    kept = vertex;
    return true;
  });
}

/** Returns the features of each tile, with their runs of vertices in that tile's pixels. */
async function readTiles(name) {
  const source = await openSource(`examples/world/data/${name}.fgb`);
  const features = [];
  for await (const { geometry, properties } of source.features()) {
    if (!geometry) continue;
    const { type, coordinates } = geometry;
    const runs = { Point: [[coordinates]], LineString: [coordinates], MultiPolygon: coordinates.flat() }[type];
    features.push({ name: properties.name, runs: (runs ?? coordinates).map((run) => decimate(run.map(toPixels))) });
  }
  await source.close();
  const meetsTile = (run) =>
    [0, 1].every((axis) => run.some((xy) => xy[axis] > -BUFFER) && run.some((xy) => xy[axis] < SIDE + BUFFER));
  return TILES.map((tile) =>
    features.flatMap((feature) => {
      const moved = feature.runs.map((run) => run.map(([x, y]) => [x - tile.x * SIDE, y - tile.y * SIDE]));
      const runs = moved.filter(meetsTile);
      return runs.length > 0 ? [{ name: feature.name, runs, path2d: addRuns(new Path2D(), runs) }] : [];
    }),
  );
}

function addRuns(target, runs) {
  for (const run of runs) {
    target.moveTo(run[0][0], run[0][1]);
    for (let at = 1; at < run.length; at++) target.lineTo(run[at][0], run[at][1]);
  }
  return target;
}

const path = new Path();

function pathOf(runs) {
  path.clear();
  for (const run of runs) {
    for (const vertex of run) path.add(vertex[0], vertex[1]);
    path.endRun();
  }
  return path;
}

const withKernels = (tiles, paint) => () =>
  tiles.map((features) => {
    const surface = new PixelSurface(VIEW);
    for (const feature of features) paint(surface, feature);
    const { data } = surface.bitmap();
    surface.release();
    return data;
  });

function withSkia(tiles, settings, paint) {
  const canvas = createCanvas(SIDE, SIDE);
  const context = Object.assign(canvas.getContext("2d"), { fillStyle: "#5a5a5a", strokeStyle: "#5a5a5a" }, settings);
  return () =>
    tiles.map((features) => {
      context.clearRect(0, 0, SIDE, SIDE);
      for (const feature of features) {
        context.beginPath();
        paint(context, feature);
      }
      // Skia defers its drawing until the pixels are read.
      return Buffer.from(canvas.data());
    });
}

const paintedArea = (tiles) => sum(tiles.map((data) => sum(data.filter((_, at) => at % 4 === 3))));
const fileBytes = (files) => sum(files.map(({ length }) => length));
const rows = {};

/** Alternates the ways of doing a job. `measure` compares their output, which shows that they did the same work. */
function compare(job, ours, theirs, measure = paintedArea) {
  const ways = [ours, ...Object.values(theirs)];
  const outputs = ways.map((work) => measure(work()));
  const times = ways.map(() => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, work] of ways.entries()) {
      const before = process.cpuUsage();
      work();
      const { user, system } = process.cpuUsage(before);
      times[index].push((user + system) / 1000 / TILES.length);
    }
  }
  for (const [index, way] of Object.keys(theirs).entries())
    addRow(`${job}${way && `; Skia ${way}`}`, times[0], times[index + 1], rounded(outputs[index + 1] / outputs[0]));
}

function addRow(name, ours, theirs, output) {
  const [kernels, skiaAlone] = [median(ours), median(theirs)];
  rows[name] = { "kernels, ms": rounded(kernels), "Skia, ms": rounded(skiaAlone), ratio: rounded(skiaAlone / kernels) };
  if (output) rows[name].output = output;
}

function compareShapes(job, tiles, settings, paint, skiaPaint) {
  compare(
    job,
    withKernels(tiles, (surface, { runs }) => paint(surface, pathOf(runs))),
    {
      "": withSkia(tiles, settings, (context, { runs }) => skiaPaint(addRuns(context, runs))),
      "given ready Path2Ds": withSkia(tiles, settings, (context, { path2d }) => skiaPaint(context, path2d)),
    },
  );
}

function compareStrokes(job, tiles, width, cap, join) {
  const pen = { paint: GREY, width, cap, join, mitreLimit: 4 };
  const settings = { lineWidth: width, lineCap: cap, lineJoin: join === "mitre" ? "miter" : join, miterLimit: 4 };
  const skiaStroke = (context, ...ready) => context.stroke(...ready);
  compareShapes(job, tiles, settings, (surface, lines) => surface.stroke(lines, pen), skiaStroke);
}

function compareMarks(tiles) {
  const stroke = { paint: WHITE, width: 1, cap: "round", join: "round", mitreLimit: 1 };
  const symbol = new SizedSymbol(builtInMark("circle"), { opacity: 1, fill: GREY, stroke }, 7, 7);
  const sprite = createCanvas(8, 8);
  symbol.draw(sprite.getContext("2d"), 4, 4, 0);
  const ours = withKernels(tiles, (surface, { runs: [[[x, y]]] }) => surface.drawSymbol(symbol.drawable, x, y));
  compare("marks", ours, {
    "as paths": withSkia(tiles, { strokeStyle: "#fff" }, (context, { runs: [[[x, y]]] }) => {
      context.arc(x, y, 3.5, 0, 2 * Math.PI);
      context.fill();
      context.stroke();
    }),
    "as sprites": withSkia(tiles, {}, (context, { runs: [[[x, y]]] }) =>
      context.drawImage(sprite, Math.round(x) - 4, Math.round(y) - 4),
    ),
  });
}

/** Both sides lay out each name anew, and keep their glyphs cached. */
async function compareText(tiles) {
  const fonts = new FontStack(await loadFonts(storage), [{ families: [], size: 12, weight: 400, italic: false }]);
  GlobalFonts.registerFromPath(assetPath("fonts/DejaVuSans.ttf"), "DejaVu Sans");
  for (const radius of [0, 1.5]) {
    const ours = withKernels(tiles, (surface, { name, runs: [[[left, top]]] }) => {
      const visible = layOutLine(name, fonts, SPACING, name).glyphs.filter(({ glyph }) => glyph.contours.length > 0);
      const glyphs = visible.map(({ glyph, x, y }) => ({ glyph, x: left + x, y: top + y, cos: 1, sin: 0 }));
      paintText(glyphs, { fill: GREY, halo: WHITE, radius }, surface, VIEW);
    });
    const settings = { font: '12px "DejaVu Sans"', strokeStyle: "#fff", lineWidth: 3, lineJoin: "round" };
    const theirs = withSkia(tiles, settings, (context, { name, runs: [[[x, y]]] }) => {
      if (radius > 0) context.strokeText(name, x, y);
      context.fillText(name, x, y);
    });
    compare(radius > 0 ? "text with a halo" : "text", ours, { "": theirs });
  }
}

async function comparePng() {
  const map = await loadMap(storage, "world");
  const bitmaps = await Promise.all(TILES.map((tile) => drawBitmap(map, tileView(map, tile))));
  const canvases = bitmaps.map(({ data }) => {
    const canvas = createCanvas(SIDE, SIDE);
    canvas.getContext("2d").putImageData(new ImageData(new Uint8ClampedArray(data), SIDE, SIDE), 0, 0);
    return canvas;
  });
  const theirs = () => canvases.map((canvas) => canvas.encodeSync("png"));
  compare("PNG encoding", () => bitmaps.map((bitmap) => encodePng(bitmap)), { "": theirs }, fileBytes);
}

/** Returns the CPU time that `code` takes in a new process. Importing `module` loads neither the kernels nor Skia. */
function timeInNewProcess(module, code) {
  const url = new URL(`../../core/render/surface/${module}`, import.meta.url);
  const script = `const loaded = await import("${url}"); const before = process.cpuUsage(); ${code};
    const { user, system } = process.cpuUsage(before); console.log((user + system) / 1000);`;
  return Number(execFileSync(process.execPath, ["--input-type=module", "-e", script]));
}

function compareLoading() {
  const times = Array.from({ length: ROUNDS }, () => [
    timeInNewProcess(
      "wasm-memory.ts",
      `const wasm = loaded.WasmMemory.acquire(256, 256); wasm.kernels.setPaint(wasm.allocateImage(0), -1);
      wasm.kernels.addEdge(0, 0, 99, 99); wasm.kernels.addEdge(0, 99, 0, 0); wasm.kernels.fillEdges(0)`,
    ),
    timeInNewProcess(
      "skia.ts",
      `const canvas = loaded.skia().createCanvas(256, 256); const context = canvas.getContext("2d");
      context.moveTo(0, 0); context.lineTo(99, 99); context.lineTo(0, 99); context.fill(); canvas.data()`,
    ),
  ]);
  addRow("loading, and a first triangle", ...[0, 1].map((side) => times.map((pair) => pair[side])));
}

const [countries, rivers, cities] = await Promise.all(["countries", "rivers", "cities"].map(readTiles));
const skiaFill = (context, ...ready) => context.fill(...ready, "evenodd");
compareShapes("fills", countries, {}, (surface, rings) => surface.fill(rings, GREY), skiaFill);
compareStrokes("1 px outlines", countries, 1, "butt", "mitre");
compareStrokes("3 px round lines", rivers, 3, "round", "round");
compareStrokes("3 px mitred lines", rivers, 3, "butt", "mitre");
compareMarks(cities);
await compareText(cities);
await comparePng();
compareLoading();
console.log(`Medians of ${ROUNDS} rounds, for one tile. "ratio" is Skia's time over the kernels'.`);
console.log(`"output" is the same ratio for the painted area, or for the size of the PNG.`);
console.table(rows);
