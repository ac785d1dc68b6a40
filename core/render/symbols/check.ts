import { InputError, type Warning } from "../../base/errors.ts";
import type { Expression } from "../../filter/expression.ts";
import { possibleValues } from "../../filter/inspect.ts";
import type { Entry, Storage } from "../../storage/storage.ts";
import type { ExternalGraphic, Fill, Graphic, Mark, Stroke, Style, Symbolizer } from "../../style/model.ts";
import type { StyleAssets } from "../style-assets.ts";
import { builtInMark, isStoredMark, type Artwork, type Library } from "./artwork.ts";
import { startOf, textOf } from "./parameters.ts";
import { parseReference } from "./stored/reference.ts";

type Alternative = Mark | ExternalGraphic;

const MAX_LISTED_GRAPHICS = 10_000;

export function isGraphicFile(key: string): boolean {
  return /\.(svgz?|png|jpe?g|gif|webp)$/i.test(key);
}

/** The files that a style's graphics name, present or not, and how those begin that are left to the data. */
export function graphicKeys(style: Style): { keys: string[]; prefixes: string[] } {
  const symbols = graphicsOf(style).flatMap((graphic) => graphic.symbols);
  const names = symbols.flatMap((symbol) => listedNames(symbol)?.filter((name) => isFile(symbol, name)) ?? []);
  const prefixes = symbols.flatMap((symbol) => (listedNames(symbol) ? [] : prefixesOf(symbol, style)));
  return { keys: [...new Set(names.flatMap((name) => keysOf(name, style)))], prefixes: [...new Set(prefixes)] };
}

/** At the root it passes over folders, among which are the tiles. */
export async function listGraphics(storage: Storage, prefix: string): Promise<Entry[]> {
  const entries: Entry[] = [];
  for await (const entry of storage.list(prefix, { shallow: !prefix.includes("/") })) {
    if (isGraphicFile(entry.key) && entries.push(entry) > MAX_LISTED_GRAPHICS) {
      const reason = `the data may choose among ${MAX_LISTED_GRAPHICS} graphics at most`;
      throw new InputError(reason, { file: `${prefix}*`, fault: "limit" });
    }
  }
  return entries;
}

/** A warning for each mark and external graphic that the style names, and that is not drawn as it is written. */
export async function checkGraphics(style: Style, assets: StyleAssets): Promise<Warning[]> {
  const library: Library = { assets, styleFile: style.file, compatibility: "standard" };
  const warnings = new Map<string, Warning>();
  for (const { symbols } of graphicsOf(style)) {
    for (const [index, symbol] of symbols.entries()) {
      const standIn = index + 1 < symbols.length ? "the next alternative" : "a grey square";
      const faults = await Promise.all((listedNames(symbol) ?? []).map((name) => faultsOf(symbol, name, library)));
      const messages = faults.flatMap(({ reason, omissions = [] }) =>
        reason ? [`${reason} (${standIn} is drawn instead)`] : omissions,
      );
      if (isPatterned(symbol)) messages.push("a graphic in the fill or stroke of a Mark is not supported");
      for (const message of messages) {
        warnings.set(`${symbol.line} ${message}`, { file: style.file, line: symbol.line, message });
      }
      // Later alternatives are for other software: QGIS adds two to each SVG.
      if (faults.length > 0 && faults.every(({ reason }) => !reason)) break;
    }
  }
  return [...warnings.values()];
}

/** Why a graphic cannot be drawn, or else what is left out of it. */
async function faultsOf(
  { kind }: Alternative,
  name: string,
  library: Library,
): Promise<{ reason?: string; omissions?: string[] }> {
  const { loadArtwork } = await import("./stored/load.ts");
  try {
    const artwork: Artwork =
      kind === "mark" && !isStoredMark(name) ? builtInMark(name) : await loadArtwork(kind, name, library);
    const file = /^(data|base64):/i.test(name) ? "an inline graphic" : name.split("?")[0];
    return { omissions: artwork.omissions?.map((omission) => `${file}: ${omission}`) };
  } catch (error) {
    if (error instanceof InputError) return { reason: error.message };
    throw error;
  }
}

function isPatterned(symbol: Alternative): boolean {
  return symbol.kind === "mark" && inPaint(symbol.stroke, symbol.fill).some(Boolean);
}

function nameOf(symbol: Alternative): Expression | undefined {
  return symbol.kind === "mark" ? symbol.name : symbol.href;
}

/** Nothing where only the data can tell. */
function listedNames(symbol: Alternative): string[] | undefined {
  const name = nameOf(symbol);
  return name ? possibleValues(name)?.map(textOf) : [];
}

function isFile(symbol: Alternative, name: string): boolean {
  return symbol.kind === "external" || (isStoredMark(name) && !/^ttf:/i.test(name));
}

function keysOf(name: string, style: Style): readonly string[] {
  try {
    const reference = parseReference(name, style.file);
    return reference.kind === "file" ? reference.keys : [];
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

/** How the keys begin that a name such as `icons/${kind}.svg` can give. */
function prefixesOf(symbol: Alternative, style: Style): string[] {
  const start = startOf(nameOf(symbol));
  if (!isFile(symbol, start)) return [];
  return keysOf(start.includes("?") ? start : `${start}*`, style).map((key) => key.replace(/\*$/, ""));
}

function graphicsOf({ background, featureTypeStyles }: Style): Graphic[] {
  const rules = featureTypeStyles.flatMap((each) => each.rules);
  const inRules = rules.flatMap((rule) => [rule.legendGraphic, ...rule.symbolizers.flatMap(inSymbolizer)]);
  return [background?.graphic, ...inRules].filter((graphic) => graphic !== undefined);
}

function inPaint(stroke: Stroke | undefined, fill?: Fill): (Graphic | undefined)[] {
  return [fill?.graphic, stroke?.graphicFill, stroke?.graphicStroke];
}

function inSymbolizer(symbolizer: Symbolizer): (Graphic | undefined)[] {
  switch (symbolizer.kind) {
    case "point":
      return [symbolizer.graphic];
    case "line":
      return inPaint(symbolizer.stroke);
    case "polygon":
      return inPaint(symbolizer.stroke, symbolizer.fill);
    case "text":
      return [symbolizer.shield];
    case "raster":
      return [];
  }
}
