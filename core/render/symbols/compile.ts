// The entry point of this folder. It compiles a point, line or polygon symbolizer into a renderer for one scale, and
// loads the graphics that the style names.
import { NO_FEATURE } from "../../filter/compile.ts";
import type { Fill, LineSymbolizer, PointSymbolizer, PolygonSymbolizer } from "../../style/model.ts";
import type { Paint } from "../surface/surface.ts";
import type { SymbolContext } from "./context.ts";
import { compilePaint } from "./fills/paint.ts";
import { GREY } from "./parameters.ts";
import type { SymbolizerRenderer } from "./renderer.ts";
import { compileLineOrPolygonRenderer } from "./renderers/line-polygon.ts";
import { compilePointRenderer } from "./renderers/point.ts";

export function compileRenderer(
  symbolizer: PointSymbolizer | LineSymbolizer | PolygonSymbolizer,
  context: SymbolContext,
): Promise<SymbolizerRenderer> {
  return symbolizer.kind === "point"
    ? compilePointRenderer(symbolizer, context)
    : compileLineOrPolygonRenderer(symbolizer, context);
}

/** Returns the paint of a style's `Background`. */
export async function compileBackground(fill: Fill, context: SymbolContext): Promise<Paint> {
  const paint = await compilePaint(fill, GREY, "pixel", new Map(), context);
  await paint.prepare?.([NO_FEATURE]);
  return paint.at(NO_FEATURE);
}
