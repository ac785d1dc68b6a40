import { once } from "node:events";
import { createServer } from "node:http";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { isCurrent } from "../../../core/map/freshness.ts";
import { drawBitmap } from "../../../core/render/render.ts";
import { checkGraphics } from "../../../core/render/symbols/check.ts";
import { pixelAt } from "../../support/pictures.ts";
import { scratchFolder } from "../../support/scratch.ts";
import * as s from "./pixel-maps.ts";

const [RED, GREEN, BLUE, GREY, CLEAR] = [
  [255, 0, 0, 255],
  [0, 255, 0, 255],
  [0, 0, 255, 255],
  [128, 128, 128, 255],
  [0, 0, 0, 0],
];
const RECT = '<rect width="20" height="20"';
const RED_SVG = s.svg(`${RECT} fill="#f00"/>`);
const base64 = (content) => Buffer.from(content).toString("base64");

/** Draws a graphic in the middle of the image, and checks its style. */
async function drawAndCheck(symbols, files = {}, size = undefined, properties = {}) {
  const inStyles = Object.fromEntries(Object.entries(files).map(([name, content]) => [`styles/${name}`, content]));
  const map = await s.mapOf(s.point(s.graphic(symbols, size)), [s.at(50, 50, properties)], { files: inStyles });
  const bitmap = await drawBitmap(map, await s.viewOf(map));
  const warnings = (await checkGraphics(map.layers[0].style, map.layers[0].assets)).map(({ message }) => message);
  return { map, bitmap, warnings, box: s.paintedBox(bitmap), middle: pixelAt(bitmap, 50, 50) };
}

const drawSvg = (content, query = "", size = undefined) =>
  drawAndCheck(s.external(`a.svg${query}`), { "a.svg": content }, size);

describe("an image", () => {
  it.each(["png", "jpeg", "webp"])("in %s has its own size, or the height that is given", async (type) => {
    const files = { flag: s.flag(`image/${type}`) };
    expect((await drawAndCheck(s.external("flag"), files)).box).toEqual([40, 45, 60, 55]);
    const { box, bitmap } = await drawAndCheck(s.external("flag"), files, 30);
    expect(box).toEqual([20, 35, 80, 65]);
    expect(pixelAt(bitmap, 25, 50)).toEqual(RED.map((value) => expect.closeTo(value, -1.5)));
  });

  it("keeps its pixels at its own size", async () => {
    const { bitmap } = await drawAndCheck(s.external("a.png"), { "a.png": s.flag() });
    expect([49, 50].map((x) => pixelAt(bitmap, x, 50))).toEqual([RED, BLUE]);
  });

  it("may be inline", async () => {
    const inline = `<ExternalGraphic><InlineContent encoding="base64">${base64(s.flag())}</InlineContent><Format>image/png</Format></ExternalGraphic>`;
    expect((await drawAndCheck(inline)).middle).toEqual(BLUE);
    for (const href of [`base64:${base64(RED_SVG)}`, `data:image/svg+xml,${encodeURIComponent(RED_SVG)}`]) {
      expect((await drawAndCheck(s.external(href))).middle).toEqual(RED);
    }
  });

  it.each([
    "my icons/a.png",
    "my%20icons/a.png",
    "my icons\\a.png",
    "file:./my icons/a.png",
    "../styles/my icons/a.png",
  ])("is found as %s", async (href) =>
    expect((await drawAndCheck(s.external(href), { "my icons/a.png": s.flag() })).middle).toEqual(BLUE),
  );

  it("may be named by the data, and the map then depends on every graphic under the prefix", async () => {
    const files = { "icons/a.png": s.flag(), "icons/b.svg": RED_SVG, "icons/notes.txt": "", "other.png": s.flag() };
    const { map, middle } = await drawAndCheck(s.external("icons/${file}"), files, 20, { file: "b.svg" });
    expect(middle).toEqual(RED);
    const known = [...map.dependencies.keys()].filter((key) => /^styles\/\D/.test(key));
    expect(known).toEqual(["styles/icons/a.png", "styles/icons/b.svg"]);
    expect(await isCurrent(map)).toBe(true);
    await map.storage.write("styles/icons/c.png", s.flag());
    expect(await isCurrent(map)).toBe(false);
  });

  it("falls back to the next alternative, and then to a grey square, with a warning", async () => {
    const broken = s.external("absent.png") + s.external("cut.png") + s.mark("cirle");
    const files = { "cut.png": s.flag().subarray(0, 30) };
    expect((await drawAndCheck(broken + s.mark("square", s.fill("#00ff00")), files)).middle).toEqual(GREEN);
    expect(await drawAndCheck(broken, files)).toMatchObject({
      middle: GREY,
      warnings: [/absent.png.*not found.*next alternative/, /cut.png.*damaged/, /"cirle".*circle.*grey square/].map(
        (pattern) => expect.stringMatching(pattern),
      ),
    });
  });

  it("is refused by its header if it would decode to too many pixels", async () => {
    const huge = Buffer.from(s.flag());
    huge.writeUInt32BE(60_000, 16);
    huge.writeUInt32BE(60_000, 20);
    expect((await drawAndCheck(s.external("a.png"), { "a.png": huge })).warnings[0]).toMatch(/60000 by 60000.*limit/);
    huge.writeUInt32BE(4000, 16);
    huge.writeUInt32BE(4000, 20);
    const twice = `<image width="9" height="9" href="data:image/png;base64,${base64(huge)}"/>`.repeat(2);
    expect((await drawSvg(s.svg(twice))).warnings[0]).toMatch(/images in the SVG.*limit/);
  });
});

describe("an SVG", () => {
  it.each([
    ["elements", "<g/>".repeat(50_001), /50000 elements/],
    ["depth", "<g>".repeat(130) + "</g>".repeat(130), /128 deep/],
    ["selectors", `<style>${".a{fill:red}".repeat(2001)}</style>`, /over 2000 CSS selectors/],
    ["text", `<text>${"a".repeat(2001)}</text>`, /2000 characters/],
    ["bytes", " ".repeat(16 * 2 ** 20), /16 MB/],
  ])("falls back to the grey square above the limit on %s", async (_, body, cause) => {
    expect(await drawSvg(s.svg(body))).toMatchObject({ middle: GREY, warnings: [expect.stringMatching(cause)] });
  });

  it("is not decompressed beyond the limit on bytes", async () => {
    const { warnings } = await drawSvg(gzipSync(s.svg(" ".repeat(17 * 2 ** 20))));
    expect(warnings).toEqual([expect.stringMatching(/16 MB/)]);
  });

  it.each([
    ['width="40" height="20"', `<rect width="40" height="20"/>`, [30, 40, 70, 60]],
    ['width="0.5in" height="18pt" viewBox="0 0 2 1"', '<rect width="2" height="1"/>', [26, 38, 74, 62]],
    [
      'width="100%" height="100%" viewBox="5 5 200 100"',
      '<rect x="5" y="5" width="200" height="100"/>',
      [34, 42, 66, 58],
    ],
    ["", '<rect x="700" y="900" width="50" height="100"/>', [46, 42, 54, 58]],
  ])("has its own size, or is 16 high: %s", async (root, body, box) => {
    expect((await drawSvg(s.svg(body, root))).box).toEqual(box);
  });

  it("fills in its parameters, or their defaults", async () => {
    const content = s.svg(`${RECT} style="fill: param(fill) #00f" fill-opacity="param(fill-opacity)"/>`);
    expect((await drawSvg(content)).middle).toEqual(BLUE);
    expect((await drawSvg(content, "?fill=#00FF00")).middle).toEqual(GREEN);
    expect((await drawSvg(content, "?fill=%23ff0000&fill-opacity=0.2")).middle).toEqual([51, 0, 0, 51]);
    expect((await drawSvg(content, '?fill=red"/><rect width="20" height="20" fill="lime')).middle).not.toEqual(GREEN);
  });

  it.each([
    [
      "CSS classes",
      `<style>/* a */ g > .b, #c { fill: #f00 } .b { fill: #00f }</style><g>${RECT} class="a b" fill="#0f0"/></g>`,
    ],
    [
      "a symbol",
      '<symbol id="s" viewBox="0 0 1 1"><rect width="1" height="1" fill="#f00"/></symbol><use href="#s" width="20" height="20"/>',
    ],
    [
      "a gradient",
      `<linearGradient id="g"><stop style="stop-color:#f00"/><stop offset="1" stop-color="red"/></linearGradient>${RECT} fill="url('#g')"/>`,
    ],
    [
      "a clip path",
      `<clipPath id="c"><rect width="5" height="5"/></clipPath>${RECT} fill="#f00"/>${RECT} clip-path="url(#c)"/>`,
    ],
    ["Illustrator's switch", `<switch><foreignObject requiredExtensions="x"/><g>${RECT} fill="#f00"/></g></switch>`],
    ["an embedded image", `<image width="60" height="30" xlink:href="data:image/png;base64,\n${base64(s.flag())}"/>`],
    ["text", '<text x="10" y="18" font-size="20px" text-anchor="middle"> <tspan fill="#f00">█</tspan> </text>'],
  ])("may have %s", async (_, body) => {
    expect((await drawSvg(s.svg(body))).middle).toEqual(RED);
  });

  it.each([
    ["with a byte order mark", `\ufeff<?xml version="1.0"?>\r\n${RED_SVG}`],
    ["in UTF-16", Buffer.from(`\ufeff${RED_SVG}`, "utf16le")],
    ["gzipped", gzipSync(RED_SVG)],
    ["with entities", `<!DOCTYPE svg [<!ENTITY red "#f00">]>${s.svg(`${RECT} fill="&red;"/>`)}`],
  ])("may be saved %s", async (_, content) => expect((await drawSvg(content)).middle).toEqual(RED));

  it("is sharp at any size", async () => {
    const { bitmap } = await drawSvg(s.svg('<rect width="10" height="20"/>'), "", 16_000);
    expect([49, 50].map((x) => s.alphaAt(bitmap, x, 50))).toEqual([255, 0]);
  });

  it("as a mark is painted by the style, and sized by its shapes", async () => {
    const content = s.svg('<g transform="translate(2 3) scale(2)"><rect x="1" y="1" width="4" height="2"/></g>');
    const drawn = await drawAndCheck(s.mark("file://a.svg", s.fill("#00ff00")), { "a.svg": content }, 20);
    expect(drawn).toMatchObject({ middle: GREEN, box: [30, 40, 70, 60] });
  });

  it("is refused if its references loop or multiply", async () => {
    expect((await drawSvg(s.svg('<g id="a"><use href="#a"/></g>'))).warnings[0]).toMatch(/circle/);
    const levels = Array.from(
      { length: 12 },
      (_, level) => `<g id="g${level + 1}">${`<use href="#g${level}"/>`.repeat(10)}</g>`,
    );
    expect((await drawSvg(s.svg(`${RECT} id="g0"/>${levels.join("")}`))).warnings[0]).toMatch(/over 200000 elements/);
  });
});

it("reads nothing outside the workspace, and fetches nothing", async () => {
  const outside = join(scratchFolder({ "flag.png": s.flag() }), "flag.png");
  let requests = 0;
  const server = createServer((_, response) => response.end(s.flag(), () => requests++)).listen(0, "127.0.0.1");
  await once(server, "listening");
  try {
    for (const href of [
      `http://127.0.0.1:${server.address().port}/flag.png`,
      outside,
      `file://${outside}`,
      `../..${outside.slice(outside.lastIndexOf("/tilepress-"))}`,
    ]) {
      expect(await drawAndCheck(s.external(href))).toMatchObject({
        middle: GREY,
        warnings: [expect.stringMatching(/workspace/)],
      });
      expect((await drawAndCheck(s.external("${file}"), {}, 10, { file: href })).middle).toEqual(GREY);
      const body = `<style>@import url(${href});</style><image width="20" height="20" href="${href}"/><use href="${href}#a"/>`;
      expect(await drawSvg(s.svg(body))).toMatchObject({
        middle: CLEAR,
        warnings: expect.arrayContaining([expect.stringMatching(/not read/)]),
      });
    }
    expect(requests).toBe(0);
  } finally {
    server.close();
  }
});
