import { describe, expect, it } from "vitest";
import { FontStack } from "../../../core/render/text/font-stack.ts";
import { loadFonts } from "../../../core/render/text/fonts.ts";
import { layOutLine } from "../../../core/render/text/line.ts";
import { splitIntoRuns } from "../../../core/render/text/runs.ts";
import { shorten, wrap } from "../../../core/render/text/wrap.ts";
import { openStorage } from "../../../core/storage/open.ts";
import { differingPixels } from "../../support/pictures.ts";
import { scratchFolder } from "../../support/scratch.ts";
import * as s from "../labels/labelled.ts";

const library = await loadFonts(openStorage(scratchFolder()));
const stack = new FontStack(library, [{ families: [], size: 20, weight: 400, italic: false }]);
const SPACING = { kerning: true, charSpacing: 0, wordSpacing: 0 };

const layOut = (text, spacing = SPACING, paragraph = text) => layOutLine(text, stack, spacing, paragraph);
/** Returns the character of each glyph from left to right, looking for it among `candidates`. */
const spelt = (text, candidates = text) =>
  layOut(text)
    .glyphs.map(({ glyph }) => [...candidates].find((each) => stack.glyphFor(each.codePointAt(0)).glyph === glyph))
    .join("");
const backward = (text) => [...text].reverse().join("");

describe("right-to-left text", () => {
  it("runs from the right, except for its numbers and Latin words", () => {
    expect(spelt("שלום")).toBe(backward("שלום"));
    expect(spelt("דרך 12")).toBe(`12 ${backward("דרך")}`);
    expect(spelt("Via אב גד 7")).toBe(`Via 7 ${backward("אב גד")}`);
  });

  it("has its brackets mirrored", () => {
    expect(spelt("אב (גד)")).toBe(`(${backward("גד")}) ${backward("אב")}`);
  });

  it("keeps the direction of its paragraph in a line that starts in Latin", () => {
    expect(splitIntoRuns("abc אב", stack, "גד abc אב").map(({ text }) => text.trim())).toEqual(["אב", "abc"]);
  });

  it("is joined in Arabic, whatever the charSpacing", () => {
    const [initial, medial, final, lamAlef] = "\ufe91\ufe92\ufe90\ufefb";
    expect(spelt("ببب", initial + medial + final)).toBe(final + medial + initial);
    expect(spelt("لا", lamAlef)).toBe(lamAlef);
    expect(layOut("ببب", { ...SPACING, charSpacing: 5 }).width).toBe(layOut("ببب").width);
  });
});

describe("combining marks", () => {
  it("look like the composed letter", async () => {
    const draw = (name) => s.image(s.named(s.font(20)), [s.at(10, 50, { name })]);
    const [apart, composed] = await Promise.all(["NFD", "NFC"].map((form) => draw("Hồ Chí Minh".normalize(form))));
    expect(differingPixels(apart, composed)).toEqual([]);
  });

  it("stand over their letter, take no width, and rotate with it", () => {
    const { glyphs, width } = layOut("q\u0303x", { ...SPACING, charSpacing: 4 });
    const [letter, mark] = glyphs.map(({ glyph, x, y }) => ({
      x: x + (glyph.left + glyph.right) / 2,
      top: y + glyph.top,
      bottom: y + glyph.bottom,
    }));
    expect(Math.abs(mark.x - letter.x)).toBeLessThan(2);
    expect(mark.bottom).toBeLessThan(letter.top);
    expect(width).toBeCloseTo(layOut("qx").width + 4);
    expect(glyphs[1].pivot).toBe(glyphs[0].pivot);
  });

  it("stay with their letter when a text is truncated", () => {
    expect(shorten("q\u0303q\u0303q\u0303", (line) => line.length <= 4)).toBe("q\u0303…");
  });
});

it("lays out simple text on the fast path exactly as shaping does", () => {
  for (const text of ["AVATAR To Wyoming", "office Tür", "Гатчина", "Λάρισα"]) {
    const positions = ({ glyphs }) => glyphs.map(({ x }) => x.toFixed(6));
    expect(positions(layOut(text))).toEqual(positions(layOut(text, SPACING, `${text}\u0303`)));
  }
});

it("kerns each pair as shaping does", () => {
  const { face } = stack.primary;
  const letters = Array.from("AFLPTVWYÄÝaefkorvwyéöÿ .,-'«ГЛΑΤ", (letter) => letter.charCodeAt(0));
  const pairs = letters.flatMap((left) => letters.map((right) => [left, right]));
  const shaped = pairs.map((pair) => face.shape(String.fromCharCode(...pair), false, false)[0]);
  const expected = shaped.map(({ id, advance }) => advance - face.advanceOf(id));
  expect(pairs.map((pair) => face.kerning(...pair))).toEqual(expected);
  expect(expected.filter(Boolean).length).toBeGreaterThan(100);
});

it.each([
  ["spaces", "one two three", 8, ["one two", "three"]],
  ["hyphens", "Stoke-on-Trent", 9, ["Stoke-on-", "Trent"]],
  ["spaces but not at a no-break space", "a St.\u00a0Gallen", 6, ["a", "St.\u00a0Gallen"]],
  ["Japanese characters", "東京都、千代田区", 3, ["東京", "都、千", "代田区"]],
  ["Thai words", "ถนนพระราม", 6, ["ถนน", "พระราม"]],
])("breaks lines at %s", (_, text, length, lines) => {
  expect(wrap(text, (line) => line.length <= length)).toEqual(lines);
});
