// Compares PDF output as Poppler shows it, and SVG output as Chromium shows it, with the PNG of the same drawing.

import { execFileSync } from "node:child_process";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { Path } from "../../../core/geometry/path.ts";
import { openMap } from "../../../core/map/open-map.ts";
import { encodePng } from "../../../core/render/encode/png.ts";
import { PixelSurface } from "../../../core/render/surface/pixel-surface.ts";
import { writePdf } from "../../../core/render/surface/vector/pdf.ts";
import { withoutPorterDuff } from "../../../core/render/surface/vector/porter-duff.ts";
import { writeSvg } from "../../../core/render/surface/vector/svg.ts";
import { VectorSurface } from "../../../core/render/surface/vector/vector-surface.ts";
import { decode } from "../../support/pictures.ts";
import { hasProgram } from "../../support/programs.ts";

const VIEW = { width: 96, height: 64, worldX: 1005, worldY: -2003, ratio: 1, antialias: true };
const EUROPE = { bbox: [-12, 35, 30, 60], crs: "EPSG:4326", width: 672, height: 400 };

const colour = (red, green, blue, alpha = 1) => ({ kind: "colour", colour: { red, green, blue, alpha } });
const pen = (options) => ({ paint: colour(0, 0, 0), width: 8, cap: "butt", join: "mitre", mitreLimit: 4, ...options });
const ring = (left, top, right, bottom) => [left, top, right, top, right, bottom, left, bottom, left, top];

function path(...runs) {
  const made = new Path();
  for (const run of runs) {
    for (let i = 0; i < run.length; i += 2) made.add(run[i], run[i + 1]);
    made.endRun();
  }
  return made;
}

function drawable(right, bottom) {
  const draw = (context) => {
    context.fillStyle = "#c00000";
    context.fillRect(0, 0, right / 2, bottom / 2);
    context.fillStyle = "rgba(0,0,200,0.5)";
    context.fillRect(right / 2, 0, right / 2, bottom);
  };
  return { left: 0, top: 0, right, bottom, subpixels: 4, draw };
}

const WORDS = 'Łódź 東京 <a href="x">&amp; \\)';

function labelled() {
  const surface = new VectorSurface(VIEW);
  surface.drawSymbol({ ...drawable(80, 12), text: `${WORDS}\v` }, 8, 8);
  return surface.commands;
}

function merged(mode, opacity = 1) {
  return (surface) => {
    surface.fill(path(ring(8, 8, 56, 40)), colour(255, 160, 0));
    const offscreen = surface.createOffscreen();
    offscreen.fill(path(ring(32, 24, 88, 56)), colour(0, 120, 255));
    offscreen.fill(path(ring(40, 16, 72, 48)), colour(0, 160, 0));
    surface.merge(offscreen, { mode, opacity });
    surface.fill(path(ring(0, 48, 48, 56)), colour(0, 0, 0));
  };
}

const DRAWINGS = {
  "a hole": (surface) => surface.fill(path(ring(8, 8, 88, 56), ring(24, 24, 48, 40)), colour(200, 0, 0, 0.6)),
  "caps and joins": (surface) => {
    surface.stroke(path([12, 52, 12, 12, 36, 12]), pen({ cap: "square", width: 12 }));
    surface.stroke(path([56, 48, 56, 16, 80, 16]), pen({ cap: "round", join: "round", width: 16 }));
  },
  "a ring with a cut side": (surface) => {
    const outline = path(ring(16, 16, 80, 48));
    outline.cuts[2] = 1;
    surface.stroke(outline, pen());
  },
  "shapes that extend far off the page": (surface) => {
    surface.fill(path([-1e9, -1e9, 1e9, 1e9, -1e9, 1e9]), colour(0, 160, 0));
    surface.stroke(path([-1e9, 20, 80, 20, 80, 1e9], [500, 0, 500, 50]), pen());
  },
  "a pattern tied to the world": (surface) =>
    surface.fill(path(ring(8, 8, 88, 56)), { kind: "pattern", cell: drawable(24, 16) }),
  "a rotated symbol": (surface) => surface.drawSymbol(drawable(48, 24), 40, 4, 0.7),
  "an image": (surface) => {
    const data = Uint8Array.from(
      { length: 32 * 32 * 4 },
      (_, i) => (i < 2048 ? [255, 0, 0, 255] : [0, 0, 128, 128])[i % 4],
    );
    surface.blit({ width: 32, height: 32, data }, 16, 8);
  },
  "a translucent offscreen surface": merged("source-over", 0.5),
  "destination-out within an offscreen surface": (surface) => {
    surface.fill(path(ring(0, 0, 96, 32)), colour(200, 0, 200));
    const offscreen = surface.createOffscreen();
    merged("destination-out")(offscreen);
    surface.merge(offscreen);
  },
  ...Object.fromEntries(
    ["multiply", "color-burn", "destination-over", "destination-out", "xor"].map((mode) => [mode, merged(mode)]),
  ),
};

/** Returns the largest mean difference in any block of two images on white, from 0 to 255. Blocks hide antialiasing. */
async function difference(first, second, block) {
  const [a, b] = await Promise.all([decode(first), decode(second)]);
  expect([b.width, b.height]).toEqual([a.width, a.height]);
  const onWhite = ({ data }, i) => 255 - ((255 - data[i]) * data[i | 3]) / 255;
  const sums = new Map();
  for (let i = 0; i < a.data.length; i += i % 4 === 2 ? 2 : 1) {
    const [x, y] = [(i >> 2) % a.width, Math.floor((i >> 2) / a.width)];
    const key = (Math.floor(y / block) * a.width + Math.floor(x / block)) * 4 + (i % 4);
    sums.set(key, (sums.get(key) ?? 0) + onWhite(a, i) - onWhite(b, i));
  }
  return Math.max(...[...sums.values()].map(Math.abs)) / block ** 2;
}

function comparisons(format, write, show) {
  test.each(Object.keys(DRAWINGS))("shows %s as the PNG does", async (name) => {
    const [raster, vector] = [new PixelSurface(VIEW), new VectorSurface(VIEW)];
    [raster, vector].forEach(DRAWINGS[name]);
    const shown = await show(write(withoutPorterDuff(vector.commands, VIEW), VIEW, VIEW), VIEW);
    expect(await difference(encodePng(raster.bitmap()), shown, 4)).toBeLessThan(24);
  });

  test("shows a labelled map as the PNG does, and embeds no bitmap", async () => {
    const map = await openMap("examples/world/world.map.json");
    const [png, bytes] = [await map.render(EUROPE), await map.render({ ...EUROPE, format })];
    expect(await difference(png, await show(bytes, EUROPE), 16)).toBeLessThan(24);
    expect(Buffer.from(bytes).toString("latin1")).not.toMatch(/<image|\/Subtype ?\/Image\b/);
  });
}

describe.skipIf(!hasProgram("pdftocairo", ["-v"]))("PDF, in Poppler", () => {
  comparisons("pdf", writePdf, (input, { width, height }) =>
    execFileSync("pdftocairo", `-png -singlefile -scale-to-x ${width} -scale-to-y ${height} - -`.split(" "), { input }),
  );

  test("can be searched for its labels", () => {
    const input = writePdf(labelled(), VIEW);
    expect(execFileSync("pdftotext", ["-", "-"], { input }).toString()).toContain(WORDS);
  });

  test("is as large as its pixels at its dpi, and the same each time", async () => {
    const map = await openMap("examples/world/world.map.json");
    const request = { ...EUROPE, width: 600, height: 300, dpi: 300, format: "pdf" };
    const input = await map.render(request);
    expect(execFileSync("pdfinfo", ["-"], { input }).toString()).toMatch(/Pages: +1\n[^]*Page size: +144 x 72 pts/);
    expect(execFileSync("pdftotext", ["-", "-"], { input }).toString()).toContain("France");
    expect(Buffer.compare(input, await map.render(request))).toBe(0);
  });
});

describe.skipIf(!hasProgram("chromium"))("SVG, in Chromium", () => {
  let browser, page;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: execFileSync("which", ["chromium"]).toString().trim() });
    page = await browser.newPage({ offline: true });
  });
  afterAll(() => browser.close());

  test("gives each label its text as an aria-label", async () => {
    const svg = Buffer.from(writeSvg(labelled(), VIEW, VIEW)).toString();
    const read = (xml) => new DOMParser().parseFromString(xml, "image/svg+xml").querySelector("use").ariaLabel;
    expect(await page.evaluate(read, svg)).toBe(`${WORDS} `);
  });

  comparisons("svg", writeSvg, async (bytes) => {
    await page.setContent(`<img src="data:image/svg+xml;base64,${Buffer.from(bytes).toString("base64")}">`);
    return page.locator("img").screenshot();
  });
});

test("refuses more shapes than a viewer could open", () => {
  const surface = new VectorSurface(VIEW);
  const dot = drawable(2, 2);
  const paint = () => Array.from({ length: 1_000_001 }, () => surface.createOffscreen().drawSymbol(dot, 5, 5));
  expect(paint).toThrow(expect.objectContaining({ fault: "limit" }));
});
