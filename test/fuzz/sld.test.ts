// Damages an SLD document at random. It must either be read or be refused with an `InputError`.
import { expect, test } from "vitest";
import { styleFaults } from "../../core/style/faults.ts";
import { parseSld } from "../../core/style/sld/parse.ts";
import { scope } from "../filter/sample-feature.ts";
import { EVERYTHING } from "../style/documents.ts";
import { seeded } from "../support/random.ts";
import { fuzzText } from "./mutate-text.ts";

const ODD = ["&amp;", "&#0;", "<![CDATA[", "<!--", '"__proto__"', '"${"', '"constructor"', "1e999", "-1", "${a +}"];
const NAMES =
  `Filter ElseFilter Function Literal Or Not DWithin During Polygon Point MultiSurface coordinates TimePeriod
  PropertyIsBetween FeatureId Interpolate InterpolationPoint Recode FormatNumber ColorMapEntry InlineContent GraphicFill
  GraphicStroke VendorOption Halo Fill Displacement PolygonSymbolizer PointPlacement RedChannel UserLayer`.split(/\s+/);

function read(text: string): void {
  styleFaults(parseSld(Buffer.from(text), "a.sld"), scope);
}

test("damaged text is refused, or read", () => {
  expect(fuzzText([EVERYTHING], /"[^"]*"|\w+|\s+|./g, ODD, 500, read)).toBeGreaterThan(0.02);
});

test("well-formed XML with elements renamed is refused, or read", () => {
  const random = seeded(3);
  const present = [...new Set(EVERYTHING.match(/(?<=<\w+:)\w+/g))];
  const outcomes = new Set<string>();
  for (let round = 0; round < 800 * Number(process.env.FUZZ ?? 1); round++) {
    let text = EVERYTHING;
    for (let edits = random.integer(1, 4); edits > 0; edits--) {
      text = text.replace(new RegExp(`:${random.pick(present)}\\b`, "g"), `:${random.pick([...NAMES, ...present])}`);
    }
    try {
      read(text);
      outcomes.add("read");
    } catch (error) {
      outcomes.add(error.name === "InputError" ? "refused" : `${error.stack} on ${text}`);
    }
  }
  expect([...outcomes].sort()).toEqual(["read", "refused"]);
});
