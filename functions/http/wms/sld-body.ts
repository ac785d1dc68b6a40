// Applies the SLD document that a WMS request sends in SLD_BODY.
import { InputError } from "../../../core/api/base.ts";
import { withClientStyle } from "../../../core/api/maps.ts";
import { chooseStyle, parseSldLayers, type Layer, type StyledLayer } from "../../../core/api/tiles.ts";
import { SLD_BODY_FILE } from "../failure.ts";
import { OgcException, quoted } from "../ogc/exception.ts";
import type { Parameters } from "../ogc/parameters.ts";
import { isDefaultStyle, withNamedStyle } from "./named-styles.ts";
import { qualifiedName, type Selection } from "./selection.ts";

/** Returns the layers of the request's SLD document, or undefined if it sends none. */
export function parseSldBody(parameters: Parameters): StyledLayer[] | undefined {
  if (parameters.text("SLD")) {
    throw new OgcException("InvalidParameterValue", "SLD", "this service fetches no URL: send the style in SLD_BODY");
  }
  const body = parameters.text("SLD_BODY");
  return body === undefined ? undefined : parseSldLayers(body, SLD_BODY_FILE);
}

/**
 * Uses the document as a library (SLD 1.0, 6.4): the layers that it names take its styles, and the rest keep theirs.
 */
export async function withLibraryStyles(
  selections: readonly Selection[],
  library: readonly StyledLayer[],
  styleNames: readonly string[],
): Promise<Selection[]> {
  const named = (wanted: string): StyledLayer | undefined => library.find(({ name }) => name === wanted);
  const entryFor = ({ name, map }: Selection, layer: Layer): StyledLayer | undefined =>
    named(qualifiedName(map, layer)) ?? named(layer.name) ?? named(name);
  const isUsed = selections.some((selection) => selection.layers.some((layer) => entryFor(selection, layer)));
  // A style saved from QGIS or another server has whatever name its layer had there.
  if (!isUsed && library.length === 1 && selections.length === 1) {
    return [await withSldBodyStyle(selections[0], library[0], styleNames[0])];
  }
  if (!isUsed) throw new InputError("names none of the layers that are asked for", { file: SLD_BODY_FILE });

  const styling = selections.map(async (selection, index) => {
    const entries = selection.layers.map((layer) => entryFor(selection, layer));
    if (!entries.some(Boolean)) return withNamedStyle(selection, styleNames[index]);
    const parts = selection.layers.map(async (layer, position) => {
      const part = { ...selection, layers: [layer] };
      const entry = entries[position];
      return entry ? withSldBodyStyle(part, entry, styleNames[index]) : part;
    });
    return { ...selection, layers: (await Promise.all(parts)).flatMap(({ layers }) => layers) };
  });
  return Promise.all(styling);
}

export async function withSldBodyStyle(
  selection: Selection,
  entry: StyledLayer,
  name: string = "",
): Promise<Selection> {
  if (entry.styles.length === 0) return withNamedStyle(selection, entry.namedStyles[0]);
  const isNamed = entry.styles.some((style) => style.name === name);
  if (!isNamed && !isDefaultStyle(name) && entry.styles.length > 1) {
    throw new OgcException("StyleNotDefined", "STYLES", `${SLD_BODY_FILE} has no style ${quoted(name)}`);
  }
  const style = chooseStyle([entry], { style: isNamed ? name : undefined }, SLD_BODY_FILE);
  const layers = selection.layers.map((layer) => withClientStyle(selection.map, layer, style));
  return { ...selection, layers: await Promise.all(layers) };
}
