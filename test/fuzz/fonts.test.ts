import { expect, it } from "vitest";
import { InputError } from "../../core/base/errors.ts";
import { PixelSurface } from "../../core/render/surface/pixel-surface.ts";
import { readFontFile } from "../../core/render/text/font-file.ts";
import { paintText } from "../../core/render/text/paint-text.ts";
import { Typesetter } from "../../core/render/text/typesetter.ts";
import { blockFont, DEJAVU } from "../render/text/font-files.ts";
import { seeded } from "../support/random.ts";

const ROUNDS = 60 * Number(process.env.FUZZ ?? 1);
const TEXT = "AVé q\u0303 אב ببب";
const SMALL = blockFont({ family: "Block", characters: "AV", height: 0.5 });
const VIEW = { width: 128, height: 64, antialias: true };
const BLACK = { kind: "colour", colour: { red: 0, green: 0, blue: 0, alpha: 1 } };
const LAYOUT_OPTIONS = { kerning: true, charSpacing: 0, wordSpacing: 0, wrapWidth: 0, align: 0, underline: true };

/** Returns a copy of a font with wrong bytes near the start of a few tables, where their counts and offsets are. */
function damaged(random, font) {
  const bytes = Buffer.from(font);
  for (let count = random.integer(1, 12); count > 0; count--) {
    const table = font.readUInt32BE(20 + 16 * random.integer(0, font.readUInt16BE(4) - 1));
    const at =
      random() < 0.1 ? random.integer(0, 200) : table + Math.floor(random() ** 4 * (font === SMALL ? 50 : 8000));
    bytes[Math.min(at, bytes.length - 1)] = random.pick([0, 0x7f, 0xff, random.integer(0, 255)]);
  }
  return bytes;
}

it("a damaged font either draws or is refused with an error that names its file", () => {
  let drawn = 0;
  for (let round = 0; round < ROUNDS; round++) {
    const random = seeded(round);
    const surface = new PixelSurface(VIEW);
    try {
      const files = readFontFile("fonts/a.ttf", damaged(random, random.pick([SMALL, DEJAVU])));
      const request = { families: [], size: 14, weight: random.pick([400, 700]), italic: false };
      const { glyphs, box } = new Typesetter({ files, faults: [] }, [request], LAYOUT_OPTIONS, {
        width: 300,
        lines: 4,
      }).layOut(TEXT, true);
      expect(box.every(Number.isFinite), `round ${round}`).toBe(true);
      const transformed = glyphs.map(({ glyph, x, y }) => ({ glyph, x, y: y + 30, cos: 1, sin: 0 }));
      paintText(transformed, { fill: BLACK, halo: BLACK, radius: 1 }, surface, VIEW);
      drawn++;
    } catch (error) {
      if (!(error instanceof InputError)) throw new Error(`round ${round}`, { cause: error });
      expect(error.file).toBe("fonts/a.ttf");
    }
    surface.release();
  }
  expect(drawn).toBeGreaterThan(ROUNDS / 2);
});
