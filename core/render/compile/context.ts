// What a layer's expressions and symbolizers are compiled against: its columns, its variables and the scale.
import type { Scope } from "../../filter/expression.ts";
import { variablesOf } from "../../filter/inspect.ts";
import { expressionsOf } from "../../style/expressions.ts";
import type { Symbolizer } from "../../style/model.ts";
import type { Layer } from "../scene.ts";
import type { SymbolContext } from "../symbols/context.ts";
import { PIXEL_SIZE } from "../view.ts";
import type { Scale } from "./model.ts";

/** GeoServer's name for the variable from which a style reads the scale denominator. */
export const SCALE_VARIABLE: string = "wms_scale_denominator";

export function symbolContext(layer: Layer, { scaleDenominator, ratio, antialias }: Scale): SymbolContext {
  const scope: Scope = {
    columns: layer.kind === "features" ? layer.source.schema.columns : [],
    env: { [SCALE_VARIABLE]: scaleDenominator, ...layer.env },
  };
  const { compatibility, assets, style } = layer;
  const pixelsPerMetre = ratio / (scaleDenominator * PIXEL_SIZE);
  return { scope, ratio, pixelsPerMetre, antialias, compatibility, assets, styleFile: style.file };
}

/** Whether a symbolizer draws differently as the scale changes. */
export function dependsOnScale(symbolizer: Symbolizer): boolean {
  return symbolizer.unit !== "pixel" || expressionsOf(symbolizer).flatMap(variablesOf).includes(SCALE_VARIABLE);
}
