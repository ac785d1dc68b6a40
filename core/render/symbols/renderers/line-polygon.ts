// The renderer of a LineSymbolizer or a PolygonSymbolizer. It offsets the geometry if the style asks for that, then
// fills it and strokes it.
import type { EvaluationFeature } from "../../../filter/expression.ts";
import { Path } from "../../../geometry/path.ts";
import type { LineSymbolizer, PolygonSymbolizer } from "../../../style/model.ts";
import { CONVENTIONS } from "../compatibility.ts";
import type { DrawContext, SymbolContext } from "../context.ts";
import { compilePaint } from "../fills/paint.ts";
import { offsetLines, offsetRings, shiftPath } from "../lines/offset.ts";
import { compileStroke } from "../lines/stroke.ts";
import { GREY, limitedLengthParameter } from "../parameters.ts";
import type { SymbolizerRenderer } from "../renderer.ts";
import { absoluteBound, combineBounds, type UpperBound } from "../upper-bound.ts";
import { encloses, touchesLine, type Cursor, type HitKind } from "./hit-test.ts";
import { compileShapeSolidPaint } from "./solid-paint.ts";

/** A symbolizer's `PerpendicularOffset` and `Displacement`. */
interface CompiledOffset {
  readonly buffer: UpperBound;
  apply(feature: EvaluationFeature, path: Path, isArea: boolean): Path;
}

const offsetPath = new Path();
const shiftedPath = new Path();

export async function compileLineOrPolygonRenderer(
  symbolizer: LineSymbolizer | PolygonSymbolizer,
  context: SymbolContext,
): Promise<SymbolizerRenderer> {
  const { unit, options } = symbolizer;
  const area = symbolizer.kind === "polygon" ? symbolizer.fill : undefined;
  const fill = area && (await compilePaint(area, GREY, unit, options, context));
  const stroke = symbolizer.stroke && (await compileStroke(symbolizer.stroke, unit, options, context));
  const offset = compileOffset(symbolizer, context);

  async function prepare(features: readonly EvaluationFeature[]): Promise<void> {
    await Promise.all([fill?.prepare?.(features), stroke?.prepare?.(features)]);
  }

  function paintPath(feature: EvaluationFeature, original: Path, isArea: boolean, drawContext: DrawContext): void {
    const path = offset ? offset.apply(feature, original, isArea) : original;
    if (fill) drawContext.surface.fill(path, fill.at(feature));
    stroke?.paint(feature, path, drawContext);
  }

  function hitTestPath(
    feature: EvaluationFeature,
    original: Path,
    isArea: boolean,
    cursor: Cursor,
  ): HitKind | undefined {
    const path = offset ? offset.apply(feature, original, isArea) : original;
    const isInside = (isArea || fill !== undefined) && encloses(path, cursor);
    const paint = fill?.at(feature);
    const isFilled = paint !== undefined && (paint.kind === "pattern" || paint.colour.alpha > 0);
    if (isInside && isFilled) return "paint";
    if ((stroke || fill) && touchesLine(path, stroke?.width(feature) ?? 0, cursor)) return isInside ? "paint" : "edge";
    return isInside ? "unpainted" : undefined;
  }

  return {
    buffer: combineBounds((inner, outer) => inner + outer, stroke?.buffer ?? 0, offset?.buffer ?? 0),
    needsWholeGeometry: offset !== undefined || (stroke?.needsWholeGeometry ?? false),
    prepare: fill?.prepare || stroke?.prepare ? prepare : undefined,
    solidPaint: offset || !context.antialias ? undefined : compileShapeSolidPaint(fill, stroke),
    paint(feature, { lines, polygons }, drawContext): void {
      if (polygons.length > 0) paintPath(feature, polygons, true, drawContext);
      if (lines.length > 0) paintPath(feature, lines, false, drawContext);
    },
    hitTest: (feature, { lines, polygons }, cursor) =>
      hitTestPath(feature, lines, false, cursor) ? "paint" : hitTestPath(feature, polygons, true, cursor),
  };
}

/** Returns undefined if the symbolizer does not move its geometry. That includes an offset of 0, which QGIS writes. */
function compileOffset(
  symbolizer: LineSymbolizer | PolygonSymbolizer,
  context: SymbolContext,
): CompiledOffset | undefined {
  const { offsetSide, ringOffsetAsLine, displacementDown } = CONVENTIONS[context.compatibility];
  const displacement = symbolizer.kind === "polygon" ? symbolizer.displacement : undefined;
  const [offset, dx, dy] = [symbolizer.perpendicularOffset, displacement?.x, displacement?.y].map((expression) =>
    limitedLengthParameter(expression, symbolizer.unit, context, 0),
  );
  // The factor allows for the inside of a bend, where an offset line ends a little further from the vertex.
  const buffer = combineBounds(
    (sideways, x, y) => sideways * 1.1 + Math.max(x, y),
    absoluteBound(offset),
    absoluteBound(dx),
    absoluteBound(dy),
  );
  if (buffer === 0) return undefined;
  const lineOffsetLimit = symbolizer.kind === "line" ? ringOffsetAsLine * context.ratio : 0;

  function offsetSideways(path: Path, distance: number, isArea: boolean): Path {
    if (distance === 0) return path;
    if (isArea && Math.abs(distance) > lineOffsetLimit) return offsetRings(path, distance, offsetPath);
    return offsetLines(path, distance * offsetSide, offsetPath);
  }

  function apply(feature: EvaluationFeature, original: Path, isArea: boolean): Path {
    const moved = offsetSideways(original, offset.at(feature), isArea);
    return displacement ? shiftPath(moved, dx.at(feature), dy.at(feature) * displacementDown, shiftedPath) : moved;
  }
  return { buffer, apply };
}
