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

/** A `PerpendicularOffset` and a `Displacement`. */
interface CompiledOffset {
  readonly buffer: UpperBound;
  apply(subject: EvaluationFeature, path: Path, isArea: boolean): Path;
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
  const move = compileOffset(symbolizer, context);

  async function prepare(features: readonly EvaluationFeature[]): Promise<void> {
    await Promise.all([fill?.prepare?.(features), stroke?.prepare?.(features)]);
  }

  function paintPath(subject: EvaluationFeature, given: Path, isArea: boolean, drawContext: DrawContext): void {
    const path = move ? move.apply(subject, given, isArea) : given;
    if (fill) drawContext.surface.fill(path, fill.at(subject));
    stroke?.paint(subject, path, drawContext);
  }

  function hitTestPath(subject: EvaluationFeature, given: Path, isArea: boolean, cursor: Cursor): HitKind | undefined {
    const path = move ? move.apply(subject, given, isArea) : given;
    const isInside = (isArea || fill !== undefined) && encloses(path, cursor);
    const paint = fill?.at(subject);
    const isFilled = paint !== undefined && (paint.kind === "pattern" || paint.colour.alpha > 0);
    if (isInside && isFilled) return "paint";
    if ((stroke || fill) && touchesLine(path, stroke?.width(subject) ?? 0, cursor)) return isInside ? "paint" : "edge";
    return isInside ? "unpainted" : undefined;
  }

  return {
    buffer: combineBounds((inner, outer) => inner + outer, stroke?.buffer ?? 0, move?.buffer ?? 0),
    needsWholeGeometry: move !== undefined || (stroke?.needsWholeGeometry ?? false),
    prepare: fill?.prepare || stroke?.prepare ? prepare : undefined,
    solidPaint: move || !context.antialias ? undefined : compileShapeSolidPaint(fill, stroke),
    paint(feature, { lines, polygons }, drawContext): void {
      if (polygons.length > 0) paintPath(feature, polygons, true, drawContext);
      if (lines.length > 0) paintPath(feature, lines, false, drawContext);
    },
    hitTest: (feature, { lines, polygons }, cursor) =>
      hitTestPath(feature, lines, false, cursor) ? "paint" : hitTestPath(feature, polygons, true, cursor),
  };
}

/** Nothing for a symbolizer that stays in place, which QGIS also writes as an offset of 0. */
function compileOffset(
  symbolizer: LineSymbolizer | PolygonSymbolizer,
  context: SymbolContext,
): CompiledOffset | undefined {
  const { offsetSide, ringOffsetAsLine, displacementDown } = CONVENTIONS[context.compatibility];
  const displacement = symbolizer.kind === "polygon" ? symbolizer.displacement : undefined;
  const [offset, dx, dy] = [symbolizer.perpendicularOffset, displacement?.x, displacement?.y].map((expression) =>
    limitedLengthParameter(expression, symbolizer.unit, context, 0),
  );
  // On the inside of a bend, an offset line ends a little further from the vertex than from the line.
  const buffer = combineBounds(
    (aside, x, y) => aside * 1.1 + Math.max(x, y),
    absoluteBound(offset),
    absoluteBound(dx),
    absoluteBound(dy),
  );
  if (buffer === 0) return undefined;
  const asLine = symbolizer.kind === "line" ? ringOffsetAsLine * context.ratio : 0;

  function aside(path: Path, distance: number, isArea: boolean): Path {
    if (distance === 0) return path;
    if (isArea && Math.abs(distance) > asLine) return offsetRings(path, distance, offsetPath);
    return offsetLines(path, distance * offsetSide, offsetPath);
  }

  function apply(subject: EvaluationFeature, given: Path, isArea: boolean): Path {
    const path = aside(given, offset.at(subject), isArea);
    return displacement ? shiftPath(path, dx.at(subject), dy.at(subject) * displacementDown, shiftedPath) : path;
  }
  return { buffer, apply };
}
