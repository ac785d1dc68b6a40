// The style of a layer that has none. Its colour is chosen by a hash of the layer's name, so it is the same on every
// machine.
import { formatColour, parseColour } from "../filter/colour.ts";
import { literal, type Expression } from "../filter/expression.ts";
import type { GeometryType } from "../geometry/geometry.ts";
import type { Rule, Style, Symbolizer } from "./model.ts";

/** Strong colours for points, dark ones for lines and earthy ones for polygons. Blue is reserved for water. */
const PALETTES = [
  ["#D1495B", "#E07B28", "#8A56B8", "#1E8F7E", "#C2458F"],
  ["#6B5B95", "#A5522D", "#55616E", "#9C3D54", "#3F7259"],
  ["#C9A15A", "#9DAA62", "#C98F6B", "#A89A86", "#A892B8", "#7FAE92"],
];
const WATER = "#3F8CCB";
const WATER_NAME =
  /(?<![a-z])(water(way|bod(y|ie))?|lake|river|stream|canal|ocean|sea|reservoir|hydro(graphy)?)s?(?![a-z])/i;

/** If `geometryType` is mixed or unknown, the style has a rule each for polygons, lines and points. */
export function defaultStyle(geometryType: GeometryType | undefined, layerName: string): Style {
  const symbolizers = symbolizersWithColours(
    PALETTES.map((palette) => (WATER_NAME.test(layerName) ? WATER : palette[hashOf(layerName) % palette.length])),
  );
  const dimension = ["Point", "LineString", "Polygon"].findIndex((type) => geometryType?.endsWith(type));
  const ruleForDimension = (title: string, ruleDimension: number): Rule => ({
    title,
    filter: hasDimension(ruleDimension),
    symbolizers: [{ ...symbolizers[ruleDimension], geometry: partsOfDimension(ruleDimension) }],
  });
  // Each rule has its own FeatureTypeStyle, so that no polygon hides a line or a point.
  const rules =
    dimension >= 0
      ? [{ title: layerName, symbolizers: [symbolizers[dimension]] }]
      : [ruleForDimension("Polygons", 2), ruleForDimension("Lines", 1), ruleForDimension("Points", 0)];
  const featureTypeStyles = rules.map((rule) => ({ rules: [rule] }));
  return { file: `${layerName}.sld`, name: "default", featureTypeStyles, warnings: [] };
}

function partsOfDimension(dimension: number): Expression {
  return { kind: "call", name: "partsOfDimension", args: [{ kind: "property", name: "" }, literal(dimension)] };
}

function hasDimension(dimension: number): Expression {
  return { kind: "not", operand: { kind: "isNull", operand: partsOfDimension(dimension) } };
}

/** Returns the point, line and polygon symbolizers, in that order. */
function symbolizersWithColours([point, line, polygon]: string[]): Symbolizer[] {
  const base = { unit: "pixel", options: new Map() } as const;
  const round = literal("round");
  const mark = {
    kind: "mark",
    name: literal("circle"),
    fill: { colour: literal(point) },
    stroke: { colour: literal("#FFFFFF"), width: literal(1) },
  } as const;
  return [
    { ...base, kind: "point", graphic: { symbols: [mark], size: literal(7) } },
    { ...base, kind: "line", stroke: { colour: literal(line), width: literal(1.25), join: round, cap: round } },
    {
      ...base,
      kind: "polygon",
      fill: { colour: mixWithGrey(polygon, 255, 0.62) },
      stroke: { colour: mixWithGrey(polygon, 0, 0.15), width: literal(0.75), join: round, cap: round },
    },
  ];
}

function mixWithGrey(colour: string, grey: number, fraction: number): Expression {
  const { red, green, blue } = parseColour(colour)!;
  const mix = (channel: number): number => channel + (grey - channel) * fraction;
  return literal(formatColour({ red: mix(red), green: mix(green), blue: mix(blue), alpha: 1 }));
}

/** The upper 24 bits of the FNV-1a hash. */
function hashOf(text: string): number {
  let hash = 0x811c9dc5;
  for (const character of text) hash = Math.imul(hash ^ character.codePointAt(0)!, 0x01000193);
  return hash >>> 8;
}
