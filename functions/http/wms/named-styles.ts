// Applies a style that a WMS request names in STYLES.
import { withStoredStyle } from "../../../core/api/maps.ts";
import { OgcException, quoted } from "../ogc/exception.ts";
import type { Selection } from "./selection.ts";

export const DEFAULT_STYLE: string = "default";
/**
 * The style of a map with several layers. Its layers inherit the style, and so their own must have another name (WMS
 * 1.3.0, 7.2.4.6.5).
 */
export const DEFAULT_GROUP_STYLE: string = "default-style";

/** A prefix is enough, because GeoServer appends a layer group's name to `default-style`. */
export function isDefaultStyle(name: string): boolean {
  return name === "" || name.toLowerCase() === DEFAULT_STYLE || name.startsWith(DEFAULT_GROUP_STYLE);
}

/** Only a single layer can be drawn in a style other than its own. */
export async function withNamedStyle(selection: Selection, name: string = ""): Promise<Selection> {
  if (isDefaultStyle(name)) return selection;
  const { map, layers } = selection;
  const restyled = layers.length === 1 ? await withStoredStyle(map, layers[0], name) : undefined;
  if (restyled) return { ...selection, layers: [restyled] };
  const advice = layers.length > 1 ? ": it has several layers, so style one of them" : "";
  throw new OgcException(
    "StyleNotDefined",
    "STYLES",
    `${quoted(selection.name)} has no style ${quoted(name)}${advice}`,
  );
}
