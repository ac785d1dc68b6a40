import type { Subject } from "../../filter/expression.ts";
import { Path } from "../../geometry/path.ts";
import type { LineSymbolizer, PolygonSymbolizer } from "../../style/model.ts";
import { CONVENTIONS } from "./compatibility.ts";
import { encloses, touchesLine } from "./contact.ts";
import { shapeInk } from "./ink.ts";
import { offsetLines, offsetRings, shiftPath } from "./offset.ts";
import { compilePaint } from "./paint.ts";
import { extentParameter, GREY } from "./parameters.ts";
import { boundOf, magnitude, type Bound } from "./reach.ts";
import type { Contact, Cursor, DrawContext, SymbolContext, SymbolizerRenderer } from "./renderer.ts";
import { compileStroke } from "./stroke.ts";

/** A `PerpendicularOffset` and a `Displacement`. */
interface Move {
  readonly reach: Bound;
  apply(subject: Subject, path: Path, isArea: boolean): Path;
}

const offsetPath = new Path();
const shiftedPath = new Path();

export async function shapeBrush(
  symbolizer: LineSymbolizer | PolygonSymbolizer,
  context: SymbolContext,
): Promise<SymbolizerRenderer> {
  const { unit, options } = symbolizer;
  const area = symbolizer.kind === "polygon" ? symbolizer.fill : undefined;
  const fill = area && (await compilePaint(area, GREY, unit, options, context));
  const stroke = symbolizer.stroke && (await compileStroke(symbolizer.stroke, unit, options, context));
  const move = compileMove(symbolizer, context);

  async function prepare(features: readonly Subject[]): Promise<void> {
    await Promise.all([fill?.prepare?.(features), stroke?.prepare?.(features)]);
  }

  function paintPath(subject: Subject, given: Path, isArea: boolean, drawContext: DrawContext): void {
    const path = move ? move.apply(subject, given, isArea) : given;
    if (fill) drawContext.surface.fill(path, fill.at(subject));
    stroke?.paint(subject, path, drawContext);
  }

  function contactWith(subject: Subject, given: Path, isArea: boolean, cursor: Cursor): Contact | undefined {
    const path = move ? move.apply(subject, given, isArea) : given;
    const isInside = (isArea || fill !== undefined) && encloses(path, cursor);
    const paint = fill?.at(subject);
    const isFilled = paint !== undefined && (paint.kind === "pattern" || paint.colour.alpha > 0);
    if (isInside && isFilled) return "paint";
    if ((stroke || fill) && touchesLine(path, stroke?.breadth(subject) ?? 0, cursor))
      return isInside ? "paint" : "edge";
    return isInside ? "unpainted" : undefined;
  }

  return {
    buffer: boundOf((inner, outer) => inner + outer, stroke?.reach ?? 0, move?.reach ?? 0),
    needsWhole: move !== undefined || (stroke?.needsWhole ?? false),
    prepare: fill?.prepare || stroke?.prepare ? prepare : undefined,
    solidPaint: move || !context.antialias ? undefined : shapeInk(fill, stroke),
    paint(feature, { lines, polygons }, drawContext): void {
      if (polygons.length > 0) paintPath(feature, polygons, true, drawContext);
      if (lines.length > 0) paintPath(feature, lines, false, drawContext);
    },
    contact: (feature, { lines, polygons }, cursor) =>
      contactWith(feature, lines, false, cursor) ? "paint" : contactWith(feature, polygons, true, cursor),
  };
}

/** Nothing for a symbolizer that stays in place, which QGIS also writes as an offset of 0. */
function compileMove(symbolizer: LineSymbolizer | PolygonSymbolizer, context: SymbolContext): Move | undefined {
  const { offsetSide, ringOffsetAsLine, displacementDown } = CONVENTIONS[context.compatibility];
  const displacement = symbolizer.kind === "polygon" ? symbolizer.displacement : undefined;
  const [offset, dx, dy] = [symbolizer.perpendicularOffset, displacement?.x, displacement?.y].map((expression) =>
    extentParameter(expression, symbolizer.unit, context, 0),
  );
  // On the inside of a bend, an offset line ends a little further from the vertex than from the line.
  const reach = boundOf((aside, x, y) => aside * 1.1 + Math.max(x, y), magnitude(offset), magnitude(dx), magnitude(dy));
  if (reach === 0) return undefined;
  const asLine = symbolizer.kind === "line" ? ringOffsetAsLine * context.ratio : 0;

  function aside(path: Path, distance: number, isArea: boolean): Path {
    if (distance === 0) return path;
    if (isArea && Math.abs(distance) > asLine) return offsetRings(path, distance, offsetPath);
    return offsetLines(path, distance * offsetSide, offsetPath);
  }

  function apply(subject: Subject, given: Path, isArea: boolean): Path {
    const path = aside(given, offset.at(subject), isArea);
    return displacement ? shiftPath(path, dx.at(subject), dy.at(subject) * displacementDown, shiftedPath) : path;
  }
  return { reach, apply };
}
