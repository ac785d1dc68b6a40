// The part of `tilepress check` that covers graphics. It loads each mark and external graphic that a style names, and
// warns of those that will not be drawn as written.
import { InputError, type Warning } from "../../base/errors.ts";
import type { Style } from "../../style/model.ts";
import type { StyleAssets } from "../style-assets.ts";
import { graphicsInPaint, graphicsOf, listedNames, type Alternative } from "./graphics/list.ts";
import { builtInMark, isStoredMark, type LoadContext, type SymbolSource } from "./graphics/symbol-source.ts";

/** Returns a warning for each graphic that cannot be drawn, or is drawn only in part. */
export async function checkGraphics(style: Style, assets: StyleAssets): Promise<Warning[]> {
  const context: LoadContext = { assets, styleFile: style.file, compatibility: "standard" };
  const warnings = new Map<string, Warning>();
  for (const { symbols } of graphicsOf(style)) {
    for (const [index, alternative] of symbols.entries()) {
      const replacement = index + 1 < symbols.length ? "the next alternative" : "a grey square";
      const faults = await Promise.all(
        (listedNames(alternative) ?? []).map((name) => tryLoading(alternative, name, context)),
      );
      const messages = faults.flatMap(({ reason, omissions = [] }) =>
        reason ? [`${reason} (${replacement} is drawn instead)`] : omissions,
      );
      if (hasNestedGraphic(alternative)) messages.push("a graphic in the fill or stroke of a Mark is not supported");
      for (const message of messages) {
        warnings.set(`${alternative.line} ${message}`, { file: style.file, line: alternative.line, message });
      }
      // The alternatives after a usable one are never drawn, so they are not checked. QGIS adds two to each SVG.
      if (faults.length > 0 && faults.every(({ reason }) => !reason)) break;
    }
  }
  return [...warnings.values()];
}

/** Returns the `reason` why a graphic cannot be drawn, or else the `omissions`: its parts that are not drawn. */
async function tryLoading(
  { kind }: Alternative,
  name: string,
  context: LoadContext,
): Promise<{ reason?: string; omissions?: string[] }> {
  const { loadSymbolSource } = await import("./stored/load.ts");
  try {
    const source: SymbolSource =
      kind === "mark" && !isStoredMark(name) ? builtInMark(name) : await loadSymbolSource(kind, name, context);
    const file = /^(data|base64):/i.test(name) ? "an inline graphic" : name.split("?")[0];
    return { omissions: source.omissions?.map((omission) => `${file}: ${omission}`) };
  } catch (error) {
    if (error instanceof InputError) return { reason: error.message };
    throw error;
  }
}

function hasNestedGraphic(alternative: Alternative): boolean {
  return alternative.kind === "mark" && graphicsInPaint(alternative.stroke, alternative.fill).some(Boolean);
}
