import { expect, test } from "vitest";
import { literal } from "../../core/filter/expression.ts";
import { defaultStyle } from "../../core/style/default.ts";
import { evaluate } from "../filter/sample-feature.ts";

const rulesOf = (style) => style.featureTypeStyles.flatMap(({ rules }) => rules);

test("a layer of one geometry type has one plain rule", () => {
  expect(rulesOf(defaultStyle("MultiPolygon", "fields"))).toMatchObject([
    { title: "fields", symbolizers: [{ kind: "polygon" }] },
  ]);
});

test("in a mixed layer each geometry is drawn as what it is, polygons first", () => {
  const rules = rulesOf(defaultStyle(undefined, "things"));
  expect(rules.map(({ filter, symbolizers }) => [symbolizers[0].kind, evaluate(filter)])).toEqual([
    ["polygon", true],
    ["line", false],
    ["point", false],
  ]);
});

test("only water is blue", () => {
  const colourOf = (name: string) => rulesOf(defaultStyle("LineString", name))[0].symbolizers[0].stroke.colour;
  expect(colourOf("ne_10m_Rivers")).toEqual(literal("#3F8CCB"));
  expect(colourOf("drivers")).not.toEqual(literal("#3F8CCB"));
});
