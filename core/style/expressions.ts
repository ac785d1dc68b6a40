// Collects the expressions in a symbolizer, so that callers can tell which attributes and functions it uses.
import type { Expression } from "../filter/expression.ts";
import type { Fill, Graphic, Pair, Stroke, Symbolizer } from "./model.ts";

type OptionalExpressions = (Expression | undefined)[];

/** Returns every expression in a symbolizer, including its `Geometry`. */
export function expressionsOf(symbolizer: Symbolizer): Expression[] {
  return [symbolizer.geometry, ...parametersOf(symbolizer)].filter((expression) => expression !== undefined);
}

function parametersOf(symbolizer: Symbolizer): OptionalExpressions {
  switch (symbolizer.kind) {
    case "point":
      return inGraphic(symbolizer.graphic);
    case "line":
      return [...inStroke(symbolizer.stroke), symbolizer.perpendicularOffset];
    case "polygon": {
      const { fill, stroke, displacement, perpendicularOffset } = symbolizer;
      return [...inFill(fill), ...inStroke(stroke), ...inPair(displacement), perpendicularOffset];
    }
    case "text": {
      const { label, fonts, placement, halo, fill, shield, priority } = symbolizer;
      const inPlacement =
        placement?.kind === "point"
          ? [...inPair(placement.anchor), ...inPair(placement.displacement), placement.rotation]
          : [placement?.perpendicularOffset, placement?.initialGap, placement?.gap];
      const inFonts = fonts.flatMap((font) => [...font.families, font.size, font.style, font.weight]);
      const inPaint = [halo?.radius, ...inFill(halo?.fill), ...inFill(fill), ...inGraphic(shield)];
      return [label, priority, ...inFonts, ...inPlacement, ...inPaint];
    }
    case "raster": {
      const { opacity, channels = [], colourMap, contrast, shadedRelief } = symbolizer;
      const bands = channels.flatMap((channel) => [channel.band, channel.contrast?.gamma]);
      const entries = colourMap?.entries.flatMap((entry) => [entry.colour, entry.quantity, entry.opacity]) ?? [];
      return [opacity, contrast?.gamma, shadedRelief?.reliefFactor, ...bands, ...entries];
    }
  }
}

function inPair(pair: Pair | undefined): OptionalExpressions {
  return [pair?.x, pair?.y];
}

function inFill(fill: Fill | undefined): OptionalExpressions {
  return [fill?.colour, fill?.opacity, ...inGraphic(fill?.graphic)];
}

function inStroke(stroke: Stroke | undefined): OptionalExpressions {
  if (!stroke) return [];
  const { graphicFill, graphicStroke, ...values } = stroke;
  return [...Object.values(values), ...inGraphic(graphicFill), ...inGraphic(graphicStroke)];
}

function inGraphic(graphic: Graphic | undefined): OptionalExpressions {
  if (!graphic) return [];
  const { symbols, opacity, size, rotation, anchor, displacement } = graphic;
  const drawn = symbols.flatMap((symbol) =>
    symbol.kind === "mark" ? [symbol.name, ...inFill(symbol.fill), ...inStroke(symbol.stroke)] : [symbol.href],
  );
  return [...drawn, opacity, size, rotation, ...inPair(anchor), ...inPair(displacement)];
}
