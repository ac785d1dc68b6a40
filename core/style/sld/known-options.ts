// The supported vendor options and the formats of their values. The parser uses them only for its warnings.
import type { ValueFormat } from "./parameters.ts";

const SYMBOLIZER = ["composite", "inclusion"];
const OBSTACLE = [...SYMBOLIZER, "labelObstacle"];
const ALONG_LINE = ["placement", "markAlongLine", "markAlongLineScaleLimit"];
const RANDOM = ["random", "random-tile-size", "random-symbol-count", "random-rotation", "random-seed"];
const PATTERN = ["graphic-margin", "distance", ...RANDOM];
const CONTRAST = ["algorithm", "minValue", "maxValue", "correctionFactor"];

type OptionParent = "featureTypeStyle" | "rule" | "point" | "line" | "polygon" | "text" | "raster" | "contrast";

/** The vendor options that have an effect, by the kind of element that holds them. */
export const VENDOR_OPTIONS: Readonly<Record<OptionParent, readonly string[]>> = {
  featureTypeStyle: ["ruleEvaluation", "sortBy", "sortByGroup", "composite", "composite-base", "inclusion"],
  rule: ["inclusion"],
  point: [...OBSTACLE, "rotateToNorth"],
  line: [...OBSTACLE, ...ALONG_LINE, ...PATTERN],
  polygon: [...OBSTACLE, ...ALONG_LINE, ...PATTERN],
  text: [
    ...SYMBOLIZER,
    "allowOverruns",
    "autoWrap",
    "charSpacing",
    "conflictResolution",
    "displacementMode",
    "followLine",
    "fontShrinkSizeMin",
    "forceLeftToRight",
    "goodnessOfFit",
    "graphic-margin",
    "graphic-resize",
    "graphicPlacement",
    "group",
    "kerning",
    "labelAllGroup",
    "maxAngleDelta",
    "maxDisplacement",
    "maxLines",
    "partials",
    "polygonAlign",
    "repeat",
    "spaceAround",
    "strikethroughText",
    "underlineText",
    "wordSpacing",
  ],
  raster: SYMBOLIZER,
  contrast: CONTRAST,
};

const BOOLEAN_OPTION =
  /^(allowOverruns|composite-base|conflictResolution|followLine|forceLeftToRight|kerning|labelAllGroup|labelObstacle|markAlongLine|partials|strikethroughText|underlineText)$/i;
const NUMERIC_OPTION =
  /^(autoWrap|charSpacing|fontShrinkSizeMin|goodnessOfFit|maxAngleDelta|maxDisplacement|maxLines|repeat|spaceAround|wordSpacing)$/i;
const FORMATS: ReadonlyMap<string, ValueFormat> = new Map<string, ValueFormat>([
  ["displacementmode", "directions"],
  ["graphic-resize", ["none", "proportional", "stretch"]],
  ["graphicplacement", ["label", "independent"]],
  ["group", ["true", "false", "yes", "no"]],
  ["polygonalign", ["manual", "ortho", "mbr"]],
]);

export function formatOfOption(name: string): ValueFormat {
  if (BOOLEAN_OPTION.test(name)) return ["true", "false"];
  return NUMERIC_OPTION.test(name) ? "number" : (FORMATS.get(name.toLowerCase()) ?? "text");
}
