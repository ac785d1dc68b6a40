// Finds the font problems of a style, for `tilepress check`.
import type { Warning } from "../../../base/errors.ts";
import { suggestion } from "../../../base/suggestion.ts";
import { possibleValues } from "../../../filter/inspect.ts";
import type { Font, Style } from "../../../style/model.ts";
import { symbolizersOf } from "../../../style/rules.ts";
import type { StyleAssets } from "../../style-assets.ts";
import { textOf } from "../../symbols/parameters.ts";
import { DEFAULT_FAMILY, findFont, type FontLibrary } from "../../text/fonts.ts";
import { familiesIn } from "./font.ts";

const REGULAR = { weight: 400, italic: false };

/** Returns a warning for each font family that the style names and the workspace lacks, and each unusable font file. */
export async function checkFonts(style: Style, assets: StyleAssets): Promise<Warning[]> {
  const symbolizers = symbolizersOf(style);
  const labels = symbolizers.filter((symbolizer) => symbolizer.kind === "text");
  if (labels.length === 0) return [];
  const library = await assets.fonts();
  const unusable = library.faults.map(({ file = "fonts/", reason }) => ({
    file,
    message: `${reason}, so it is not used`,
  }));
  const missing = labels.flatMap(({ fonts, line }) => {
    const substitute = fonts.flatMap(familiesOf).find((family) => findFont(library, family, REGULAR)) ?? DEFAULT_FAMILY;
    return fonts.flatMap((font) =>
      messagesFor(font, substitute, library).map((message) => ({ file: style.file, line: font.line ?? line, message })),
    );
  });
  return [...unusable, ...missing];
}

function messagesFor(font: Font, substitute: string, library: FontLibrary): string[] {
  const known = library.files.flatMap(({ families }) => families);
  return [...new Set(familiesOf(font))]
    .filter((family) => !findFont(library, family, REGULAR))
    .map((family) => `the font "${family}" is not in fonts/${suggestion(family, known)}, so ${substitute} is used`);
}

/** Returns the families that are written in the style. Families that come from the data are unknown here. */
function familiesOf({ families }: Font): string[] {
  return families.flatMap((family) => possibleValues(family) ?? []).flatMap((value) => familiesIn(textOf(value)));
}
