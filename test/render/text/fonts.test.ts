import { describe, expect, it } from "vitest";
import { checkFonts } from "../../../core/render/labels/style/check-fonts.ts";
import { differingPixels } from "../../support/pictures.ts";
import * as s from "../labels/labelled.ts";
import { blockFont, collectionOf, DEJAVU } from "./font-files.ts";

const LOW = { family: "Low Block", characters: "AB東𠮷", height: 0.2 };
const TALL = { family: "Tall Block", characters: "AC東", height: 0.6 };
const FILES = { "fonts/low.ttf": blockFont(LOW), "fonts/more/TALL.TTF": blockFont(TALL) };
/** The height of a capital letter in each font, at a size of 50 pixels. */
const HEIGHTS = { low: 10, tall: 30, dejaVu: 37 };

const draw = (name, fonts, files = FILES) => s.image(s.named(fonts, s.CENTRED), [s.at(100, 100, { name })], { files });
const heightOf = async (...what) => s.inkBoxes(await draw(...what), 30)[0].height;
const family = (names, more) => s.font(50, { family: names, ...more });

async function warningsOf(fonts, files) {
  const [{ style, assets }] = (await s.mapOf(s.named(fonts), [s.at(0, 0, { name: "A" })], { files })).layers;
  return (await checkFonts(style, assets)).map(({ file, message }) => `${file}: ${message}`);
}

describe("a label's font", () => {
  it("is found in fonts/ by its family, however that is spelt", async () => {
    expect(await heightOf("A", family("Low Block"))).toBe(HEIGHTS.low);
    expect(await heightOf("A", family("tall-block"))).toBe(HEIGHTS.tall);
  });

  it("is the first in the list that exists", async () => {
    for (const fonts of [
      family(["Gone", "Tall Block", "Low Block"]),
      family("Gone, 'Tall Block', Low Block"),
      family("Gone") + family("Tall Block"),
    ]) {
      expect(await heightOf("A", fonts)).toBe(HEIGHTS.tall);
    }
  });

  it("is DejaVu Sans if none is named or found, and never a system font", async () => {
    const builtIn = await draw("A", s.font(50), {});
    expect(s.inkBoxes(builtIn)[0].height).toBe(HEIGHTS.dejaVu);
    for (const name of ["DejaVu Serif", "Liberation Sans", "SansSerif"])
      expect(differingPixels(await draw("A", family(name)), builtIn)).toEqual([]);
  });

  it("falls back for each character: down the list, then to any font that has it", async () => {
    expect(await heightOf("B", family(["Tall Block", "Low Block"]))).toBe(HEIGHTS.low);
    expect(await heightOf("東", family(["DejaVu Sans", "Tall Block"]))).toBe(HEIGHTS.tall);
    expect(await heightOf("𠮷", s.font(50))).toBe(HEIGHTS.low);
    expect(await heightOf("H", family("Low Block"))).toBe(HEIGHTS.dejaVu);
    const mixed = await draw("BC", family(["Low Block", "Tall Block"]));
    const { top, bottom } = s.inkBoxes(mixed)[0];
    expect([s.edgesInRow(mixed, top), s.edgesInRow(mixed, bottom - 1)]).toEqual([
      [100, 150],
      [50, 150],
    ]);
  });

  it("shows a box for a character that no font has", async () => {
    expect(s.inkBoxes(await draw("京", s.font(50)))).toHaveLength(1);
  });

  it("is the member of its family nearest in weight and slant", async () => {
    const files = {
      "fonts/a.ttf": blockFont({ ...LOW, height: 0.4, weight: 700 }),
      "fonts/b.ttf": blockFont({ ...LOW, height: 0.6, italic: true }),
      "fonts/c.ttf": blockFont(LOW),
    };
    const styles = [{}, { weight: "bold" }, { weight: 800 }, { style: "italic" }];
    expect(await Promise.all(styles.map((style) => heightOf("A", family("Low Block", style), files)))).toEqual([
      10, 20, 20, 30,
    ]);
  });

  it("gets synthetic bold or italic if its family has no such member", async () => {
    const shape = async (style) => s.inkBoxes(await draw("A", family("Tall Block", style)))[0];
    expect(await shape({ weight: "bold" })).toMatchObject({ width: 52, height: 32 });
    expect(await shape({ style: "oblique" })).toMatchObject({ width: 56, height: 30 });
  });

  it("may be any font of a collection", async () => {
    expect(await heightOf("A", family("Tall Block"), { "fonts/both.ttc": collectionOf(LOW, TALL) })).toBe(HEIGHTS.tall);
  });

  it("may be named by an attribute", async () => {
    const features = [
      s.at(10, 50, { name: "A", face: "Low Block" }),
      s.at(100, 150, { name: "A", face: "Tall Block" }),
    ];
    expect(s.inkBoxes(await s.tile(s.named(family(s.column("face"))), features, { files: FILES }))).toMatchObject([
      { height: 10 },
      { height: 30 },
    ]);
  });
});

describe("checking a style's fonts", () => {
  it("names a missing font, the nearest name and the fallback", async () => {
    expect(await warningsOf(family(["Low Blok", "Tall Block"]), FILES)).toEqual([
      'styles/0.sld: the font "Low Blok" is not in fonts/ (did you mean "Low Block"?), so Tall Block is used',
    ]);
  });

  it("ignores files that are not fonts", async () => {
    expect(await warningsOf(s.font(9), { "fonts/OFL.txt": "A licence", "fonts/._low.ttf": "A resource fork" })).toEqual(
      [],
    );
  });

  it.each([
    ["an empty file", new Uint8Array(0), "this is not a TTF or OTF font"],
    ["a web page", "<!DOCTYPE html><title>Not found</title>", "this is not a TTF or OTF font"],
    ["a WOFF", `wOF2${"\0".repeat(60)}`, "this is not a TTF or OTF font: convert it from WOFF"],
    ["half a font", DEJAVU.subarray(0, 300_000), "the font is damaged or cut short"],
    ["half a collection", collectionOf(LOW, TALL).subarray(0, 600), "the font is damaged or cut short"],
    ["an empty collection", `ttcf\0\u0001${"\0".repeat(10)}`, "the font is damaged or cut short"],
  ])("reports %s, and the map is drawn with the other fonts", async (_, content, reason) => {
    const files = { ...FILES, "fonts/broken.ttf": content };
    expect(await warningsOf(family("Low Block"), files)).toEqual([`fonts/broken.ttf: ${reason}, so it is not used`]);
    expect(await heightOf("A", family("Low Block"), files)).toBe(HEIGHTS.low);
  });
});
