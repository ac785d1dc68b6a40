// The entry point for reading SLD 1.0 and SE 1.1. It parses a document into its layers and styles, and chooses the
// style that a map layer uses.
import { inFile, InputError } from "../../base/errors.ts";
import { suggestion } from "../../base/suggestion.ts";
import { parseXml } from "../../base/xml.ts";
import type { Style } from "../model.ts";
import { SldElement } from "./element.ts";
import { readUserStyle } from "./user-style.ts";

/** A `NamedLayer` or `UserLayer` of an SLD document. */
export interface StyledLayer {
  readonly name: string | undefined;
  readonly styles: readonly Style[];
  /** The names of the layer's `NamedStyle`s, which refer to styles that the server is expected to have. */
  readonly namedStyles: readonly string[];
}

export interface StyleChoice {
  /** The layer to prefer. If the document has none of that name, all of its layers are considered. */
  readonly layer?: string | undefined;
  /** The name of a `UserStyle`, which must exist. Default: the style marked `IsDefault`, else the first. */
  readonly style?: string | undefined;
}

/** Parses a document and returns one of its styles. `file` is the document's path in the workspace. */
export function parseSld(source: Uint8Array | string, file: string, choice: StyleChoice = {}): Style {
  const layers = parseSldLayers(source, file);
  const style = chooseStyle(layers, choice, file);
  const count = layers.flatMap(({ styles }) => styles).length;
  if (count === 1 || choice.style || layerNamed(layers, choice.layer)?.styles.length === 1) return style;
  const message = `it holds ${count} styles, and only ${style.name ? `"${style.name}"` : "one"} is drawn`;
  return { ...style, warnings: [{ file, message }, ...style.warnings] };
}

/** Parses a document and returns all its layers and styles, in order. */
export function parseSldLayers(source: Uint8Array | string, file: string): StyledLayer[] {
  try {
    const root = new SldElement(parseXml(source, file), file);
    const layers = layersOf(root);
    const warnings = root.warnings();
    return layers.map((layer) => ({ ...layer, styles: layer.styles.map((style) => ({ ...style, file, warnings })) }));
  } catch (error) {
    throw inFile(error, file);
  }
}

export function chooseStyle(layers: readonly StyledLayer[], choice: StyleChoice, file: string): Style {
  const preferred = layerNamed(layers, choice.layer);
  const styles = preferred?.styles ?? layers.flatMap((layer) => layer.styles);
  if (styles.length === 0) throw new InputError("has no <UserStyle>", { file });
  if (!choice.style) return styles.find(({ isDefault }) => isDefault) ?? styles[0];
  const style = styles.find(({ name }) => name === choice.style);
  if (style) return style;
  const names = styles.flatMap(({ name }) => name ?? []);
  throw new InputError(`has no style "${choice.style}"${suggestion(choice.style, names)}`, { file, fault: "missing" });
}

/** Also matches `workspace:name`, which is how GeoServer writes a layer's name. */
function layerNamed(layers: readonly StyledLayer[], wanted: string | undefined): StyledLayer | undefined {
  if (wanted === undefined) return undefined;
  return layers.find(({ name, styles }) => styles.length > 0 && (name === wanted || name?.endsWith(`:${wanted}`)));
}

type ReadLayer = Omit<StyledLayer, "styles"> & { styles: ReturnType<typeof readUserStyle>[] };

function layersOf(root: SldElement): ReadLayer[] {
  switch (root.xml.key) {
    case "styledlayerdescriptor":
      return root.all("NamedLayer", "UserLayer").map(readLayer);
    case "namedlayer":
    case "userlayer":
      return [readLayer(root)];
    case "userstyle":
    case "featuretypestyle":
    case "coveragestyle":
      return [{ name: undefined, styles: [readUserStyle(root)], namedStyles: [] }];
    case "qgis":
      throw root.invalid("starts a QML style, not an SLD: in QGIS, use Save Style, As SLD Style File");
    default:
      throw root.invalid("is not the root of an SLD style, which is <StyledLayerDescriptor>");
  }
}

function readLayer(layer: SldElement): ReadLayer {
  // GeoServer and QGIS write an empty constraint. Visiting it prevents a warning, unless it has content.
  layer.child("LayerFeatureConstraints")?.all("FeatureTypeConstraint");
  return {
    name: layer.text("Name"),
    styles: layer.all("UserStyle").map(readUserStyle),
    namedStyles: layer.all("NamedStyle").map((style) => style.text("Name") ?? ""),
  };
}
