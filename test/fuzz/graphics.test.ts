// Damages mark names, SVGs and images at random. Each must either be drawn or be refused with an `InputError`.
import { expect, it } from "vitest";
import { InputError } from "../../core/base/errors.ts";
import { StyleAssets } from "../../core/render/style-assets.ts";
import { PixelSurface } from "../../core/render/surface/pixel-surface.ts";
import { SizedSymbol } from "../../core/render/symbols/graphics/sized-symbol.ts";
import { builtInMark, isStoredMark } from "../../core/render/symbols/graphics/symbol-source.ts";
import { pixelView } from "../../core/render/symbols/pixel-view.ts";
import { loadSymbolSource } from "../../core/render/symbols/stored/load.ts";
import { openStorage } from "../../core/storage/open.ts";
import { flag, svg } from "../render/symbols/pixel-maps.ts";
import { seeded } from "../support/random.ts";
import { scratchFolder } from "../support/scratch.ts";

const ROUNDS = 200 * Number(process.env.FUZZ ?? 1);
const SOLID = { kind: "colour", colour: { red: 0, green: 0, blue: 0, alpha: 1 } };
const WORDS = [
  "0",
  "-1",
  "1e38",
  "1e-38",
  "1e999",
  "99999999",
  "NaN",
  "",
  "50%",
  "#a",
  "#p",
  "url(#p)",
  "url(#c)",
  "param(x)",
  "(",
  "%",
  "?",
  "svg",
  "use",
  "text",
];

const DRAWING = svg(
  `<style>.a, g > #b { fill: param(fill) #f00; stroke-width: 2 }</style>
  <defs><linearGradient id="g"><stop offset="0.5" stop-color="#0f0"/></linearGradient>
  <clipPath id="c"><circle cx="9" cy="9" r="8"/></clipPath><filter id="f"><feGaussianBlur stdDeviation="1"/></filter>
  <pattern id="p" width="4" height="4" patternUnits="userSpaceOnUse"><rect width="2" height="2"/></pattern>
  <symbol id="s" viewBox="0 0 2 2"><ellipse rx="1" ry="2"/></symbol></defs>
  <g id="a" transform="rotate(10) scale(2)" clip-path="url(#c)"><path class="a" d="M1 1a3 3 0 0 1 6 6L2 9z" stroke="url(#g)" stroke-dasharray="2 1"/></g>
  <use href="#a" x="3"/><use href="#s" width="5"/><rect width="9" height="9" rx="2" fill="url(#p)" filter="url(#f)"/>
  <text x="2" y="15" font-size="8">A<tspan dy="1">b</tspan></text>`,
  'width="20" height="20" viewBox="0 0 20 20"',
);
const NAMES = [
  "wkt://MULTILINESTRING((0 0, 1 1), (0 1, 1 0))",
  "wkt://CURVEPOLYGON(CIRCULARSTRING(0 0, 1 1, 2 0, 1 -1, 0 0))",
  "extshape://arrow?hr=2&t=0.2&ab=0.5",
  "windbarbs://default(12.5)[m/s]?hemisphere=s",
  "ttf://DejaVu Sans#0x41",
  "file://icons/a.svg?fill=#f00&x=1",
];

const context = {
  assets: new StyleAssets(openStorage(scratchFolder({ "icons/a.svg": DRAWING }))),
  styleFile: "a.sld",
  compatibility: "standard",
};

function withOtherWords(text, random) {
  const pieces = text.split(/(url\(#\w\)|#?[\w.]+)/);
  for (let change = random.integer(1, 3); change > 0; change--) {
    pieces[random.integer(0, pieces.length / 2 - 1) * 2 + 1] = random.pick(WORDS);
  }
  return pieces.join("");
}

function withOtherBytes(bytes, random) {
  const copy = Buffer.from(bytes.subarray(0, random() < 0.3 ? random.integer(0, bytes.length) : undefined));
  for (let change = random.integer(1, 3); change > 0; change--)
    copy[random.integer(0, copy.length - 1)] = random.integer(0, 255);
  return copy;
}

/** Returns whether the graphic could be drawn. Any error other than an `InputError` fails the test. */
async function draws(kind, name) {
  try {
    const source =
      kind === "mark" && !isStoredMark(name) ? builtInMark(name) : await loadSymbolSource(kind, name, context);
    const { width, height } = source.outline ?? source;
    const symbol = new SizedSymbol(source, { opacity: 1, fill: SOLID }, (24 * width) / height, 24);
    expect(symbol.radius, name).toBeLessThan(Infinity);
    const surface = new PixelSurface(pixelView(32, 32));
    surface.drawSymbol(symbol.drawable, 16, 16);
    surface.release();
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw new Error(name, { cause: error });
  }
}

const inline = (content) => `base64:${Buffer.from(content).toString("base64")}`;
const IMAGES = ["png", "jpeg", "webp"].map((type) => flag(`image/${type}`));

it.each([
  ["the name of a mark", (random) => ["mark", withOtherWords(random.pick(NAMES), random)]],
  ["an SVG", (random) => [random.pick(["mark", "external"]), inline(withOtherWords(DRAWING, random))]],
  ["an image", (random) => ["external", inline(withOtherBytes(random.pick(IMAGES), random))]],
])("draws or refuses %s that is damaged", async (_, damaged) => {
  const outcomes = new Set();
  for (let round = 0; round < ROUNDS; round++) outcomes.add(await draws(...damaged(seeded(round))));
  expect(outcomes).toEqual(new Set([true, false]));
});
