// Reads a `RasterSymbolizer`: its channels, colour map, contrast enhancement and shaded relief.
import { literal, type Expression } from "../../filter/expression.ts";
import { childrenOf, splitInterpolation } from "../../filter/inspect.ts";
import type { ColourMap, ColourMapEntry, Contrast, RasterSymbolizer } from "../model.ts";
import { omitUndefined, type SldElement } from "./element.ts";
import { readOptions } from "./options.ts";
import { checkFormat, readNumber, type ValueFormat } from "./parameters.ts";

const METHODS = ["normalize", "histogram", "logarithmic", "exponential"] as const;

export function readRaster(element: SldElement): Omit<RasterSymbolizer, "kind" | "unit" | "options"> {
  const relief = element.child("ShadedRelief");
  return omitUndefined({
    opacity: readNumber(element, "Opacity"),
    channels: readChannels(element.child("ChannelSelection")),
    colourMap: readColourMap(element.child("ColorMap")),
    contrast: readContrast(element.child("ContrastEnhancement")),
    shadedRelief:
      relief &&
      omitUndefined({
        brightnessOnly: relief.flag("BrightnessOnly") ?? false,
        reliefFactor: readNumber(relief, "ReliefFactor"),
      }),
  });
}

function readChannels(selection: SldElement | undefined): RasterSymbolizer["channels"] {
  if (!selection || selection.xml.children.length === 0) return undefined;
  const names = selection.child("GrayChannel") ? ["GrayChannel"] : ["RedChannel", "GreenChannel", "BlueChannel"];
  return names.map((name) => {
    const channel = selection.child(name);
    const band = channel?.child("SourceChannelName")?.expression();
    if (!channel || !band) throw selection.invalid(`needs a <${name}> with a <SourceChannelName>`);
    return omitUndefined({ band, contrast: readContrast(channel.child("ContrastEnhancement")) });
  });
}

function readContrast(contrast: SldElement | undefined): Contrast | undefined {
  if (!contrast) return undefined;
  const method = contrast.child(...METHODS);
  return omitUndefined({
    method: METHODS.find((known) => known === method?.xml.key),
    gamma: readNumber(contrast, "GammaValue"),
    options: new Map([...readOptions(contrast, "contrast"), ...(method ? readOptions(method, "contrast") : [])]),
  });
}

function readColourMap(map: SldElement | undefined): ColourMap | undefined {
  if (!map) return undefined;
  const classifier = map.child("Categorize", "Interpolate");
  if (classifier) return classifier.xml.key === "categorize" ? fromCategorize(classifier) : fromInterpolate(classifier);
  const written = map.attribute("type")?.toLowerCase() ?? "ramp";
  const type = (["ramp", "intervals", "values"] as const).find((known) => known === written);
  if (!type) throw map.invalid(`has the type "${written}", which must be ramp, intervals or values`);
  const entries = map.all("ColorMapEntry").map(readEntry);
  return entries.length > 0 ? { type, entries } : undefined;
}

function readEntry(entry: SldElement): ColourMapEntry {
  const read = (name: string, format: ValueFormat): Expression | undefined => {
    const text = entry.attribute(name);
    const expression = text ? entry.template(text) : undefined;
    if (expression) checkFormat(entry, expression, format, name);
    return expression;
  };
  const [colour, quantity] = [read("color", "colour"), readInfinity(entry) ?? read("quantity", "number")];
  if (!colour || !quantity) throw entry.invalid("needs a color and a quantity");
  return omitUndefined({ colour, quantity, opacity: read("opacity", "number"), label: entry.attribute("label") });
}

/** QGIS ends its discrete classes at `inf`. */
function readInfinity(entry: SldElement): Expression | undefined {
  const match = /^([-+]?)inf(inity)?$/i.exec(entry.attribute("quantity") ?? "");
  return match ? literal(match[1] === "-" ? -Number.MAX_VALUE : Number.MAX_VALUE) : undefined;
}

function fromCategorize(element: SldElement): ColourMap {
  const args = childrenOf(element.operator());
  const steps = args.slice(1, -1);
  if (steps.length % 2 === 0) throw element.invalid("needs a first value, and a value after each threshold");
  const belongsTo = args.at(-1)!;
  const includesUpperEnd = belongsTo.kind === "literal" && belongsTo.value === "preceding";
  const entries = pairsOf([...steps, literal(Number.MAX_VALUE)]).map(([colour, quantity]) => ({ colour, quantity }));
  return { type: "intervals", entries, ...(includesUpperEnd && { includesUpperEnd }) };
}

function fromInterpolate(element: SldElement): ColourMap {
  const { stops, keywords } = splitInterpolation(childrenOf(element.operator()));
  if (stops.length === 0 || stops.length % 2 === 1) throw element.invalid("needs an <InterpolationPoint>");
  if (!keywords.includes("linear")) element.warn("a colour map is always interpolated linearly");
  return { type: "ramp", entries: pairsOf(stops).map(([quantity, colour]) => ({ colour, quantity })) };
}

function pairsOf(items: readonly Expression[]): Expression[][] {
  return Array.from({ length: items.length / 2 }, (_, pair) => items.slice(pair * 2, pair * 2 + 2));
}
