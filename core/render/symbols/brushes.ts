import type { Fill, LineSymbolizer, PointSymbolizer, PolygonSymbolizer } from "../../style/model.ts";
import type { Paint } from "../surface/surface.ts";
import { compilePaint } from "./paint.ts";
import { GREY, NOBODY } from "./parameters.ts";
import { pointBrush } from "./point-brush.ts";
import type { SymbolContext, SymbolizerRenderer } from "./renderer.ts";
import { shapeBrush } from "./shape-brush.ts";

export function compileRenderer(
  symbolizer: PointSymbolizer | LineSymbolizer | PolygonSymbolizer,
  context: SymbolContext,
): Promise<SymbolizerRenderer> {
  return symbolizer.kind === "point" ? pointBrush(symbolizer, context) : shapeBrush(symbolizer, context);
}

export async function compileBackground(fill: Fill, context: SymbolContext): Promise<Paint> {
  const paint = await compilePaint(fill, GREY, "pixel", new Map(), context);
  await paint.prepare?.([NOBODY]);
  return paint.at(NOBODY);
}
