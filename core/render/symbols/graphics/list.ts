// Lists the graphics of a style and the files that they name, so that a map knows which files it depends on.
import { InputError } from "../../../base/errors.ts";
import type { Expression } from "../../../filter/expression.ts";
import { possibleValues } from "../../../filter/inspect.ts";
import type { ObjectEntry, Storage } from "../../../storage/storage.ts";
import type { ExternalGraphic, Fill, Graphic, Mark, Stroke, Style, Symbolizer } from "../../../style/model.ts";
import { rulesOf } from "../../../style/rules.ts";
import { constantPrefixOf, textOf } from "../parameters.ts";
import { parseReference } from "../stored/reference.ts";
import { isStoredMark } from "./symbol-source.ts";

export type Alternative = Mark | ExternalGraphic;

const MAX_LISTED_GRAPHICS = 10_000;

export function isGraphicFile(key: string): boolean {
  return /\.(svgz?|png|jpe?g|gif|webp)$/i.test(key);
}

/**
 * Returns the keys of the files that a style's graphics name, whether or not they exist, and the key prefixes of the
 * files that the data chooses.
 */
export function graphicKeys(style: Style): { keys: string[]; prefixes: string[] } {
  const alternatives = graphicsOf(style).flatMap((graphic) => graphic.symbols);
  const names = alternatives.flatMap(
    (alternative) => listedNames(alternative)?.filter((name) => isFile(alternative, name)) ?? [],
  );
  const prefixes = alternatives.flatMap((alternative) =>
    listedNames(alternative) ? [] : prefixesOf(alternative, style),
  );
  return { keys: [...new Set(names.flatMap((name) => keysOf(name, style)))], prefixes: [...new Set(prefixes)] };
}

/** Lists the graphic files under a prefix. At the workspace's root it skips subfolders, which may hold tiles. */
export async function listGraphics(storage: Storage, prefix: string): Promise<ObjectEntry[]> {
  const entries: ObjectEntry[] = [];
  for await (const entry of storage.list(prefix, { shallow: !prefix.includes("/") })) {
    if (isGraphicFile(entry.key) && entries.push(entry) > MAX_LISTED_GRAPHICS) {
      const reason = `the data may choose among ${MAX_LISTED_GRAPHICS} graphics at most`;
      throw new InputError(reason, { file: `${prefix}*`, fault: "limit" });
    }
  }
  return entries;
}

function nameOf(alternative: Alternative): Expression | undefined {
  return alternative.kind === "mark" ? alternative.name : alternative.href;
}

/** Returns every name that the alternative can have, or undefined if only the data can tell. */
export function listedNames(alternative: Alternative): string[] | undefined {
  const name = nameOf(alternative);
  return name ? possibleValues(name)?.map(textOf) : [];
}

function isFile(alternative: Alternative, name: string): boolean {
  return alternative.kind === "external" || (isStoredMark(name) && !/^ttf:/i.test(name));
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

/** Returns the prefixes of the keys that a name such as `icons/${kind}.svg` can produce. */
function prefixesOf(alternative: Alternative, style: Style): string[] {
  const start = constantPrefixOf(nameOf(alternative));
  if (!isFile(alternative, start)) return [];
  return keysOf(start.includes("?") ? start : `${start}*`, style).map((key) => key.replace(/\*$/, ""));
}

export function graphicsOf(style: Style): Graphic[] {
  const { background } = style;
  const rules = rulesOf(style);
  const inRules = rules.flatMap((rule) => [rule.legendGraphic, ...rule.symbolizers.flatMap(graphicsInSymbolizer)]);
  return [background?.graphic, ...inRules].filter((graphic) => graphic !== undefined);
}

export function graphicsInPaint(stroke: Stroke | undefined, fill?: Fill): (Graphic | undefined)[] {
  return [fill?.graphic, stroke?.graphicFill, stroke?.graphicStroke];
}

function graphicsInSymbolizer(symbolizer: Symbolizer): (Graphic | undefined)[] {
  switch (symbolizer.kind) {
    case "point":
      return [symbolizer.graphic];
    case "line":
      return graphicsInPaint(symbolizer.stroke);
    case "polygon":
      return graphicsInPaint(symbolizer.stroke, symbolizer.fill);
    case "text":
      return [symbolizer.shield];
    case "raster":
      return [];
  }
}
