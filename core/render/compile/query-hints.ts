// Works out what a style needs of its source at one scale: which features, which columns, and in how much detail. The
// hints tell a database what to send, and decide which overviews can replace the source.
import { lazy } from "../../base/lazy.ts";
import type { Column, Expression } from "../../filter/expression.ts";
import { nodesOf } from "../../filter/inspect.ts";
import type { GeometryType } from "../../geometry/geometry.ts";
import { expressionsOf } from "../../style/expressions.ts";
import type { Fill, Stroke, Symbolizer } from "../../style/model.ts";
import { filterOf, type FeatureLayer } from "../scene.ts";
import type { CompiledSymbolizer, Pass } from "./model.ts";

export interface QueryHints {
  /** A feature that fails this filter is not drawn. */
  readonly filter: Expression | undefined;
  /** Returns the `filterKey` of `filter` without the request's part. An overview with that key has enough features. */
  readonly overviewFilter: () => string;
  /** The indexes of the columns that are read, in ascending order. */
  readonly columns: readonly number[];
  /** Whether an expression reads the geometry or the id, so that only the original features will do. */
  readonly exact: boolean;
  /** Whether geometries are needed uncut, as they are for dashes and labels. */
  readonly whole: boolean;
  /** Whether every feature paints at least an opaque dot. If so, of many alike in one pixel only the last show. */
  readonly opaque: boolean;
}

/** Returns the hints for the `wanted` symbolizers of these passes, or undefined if there are none. */
export function queryHintsFor(
  layer: FeatureLayer,
  passes: readonly Pass[],
  wanted: (symbolizer: CompiledSymbolizer) => boolean,
): QueryHints | undefined {
  const used = passes.filter(({ rules }) => rules.some(({ symbolizers }) => symbolizers.some(wanted)));
  const rules = used.flatMap((pass) => pass.rules.filter(({ symbolizers }) => symbolizers.some(wanted)));
  const selected = rules.flatMap((rule) => rule.symbolizers.filter(wanted));
  if (selected.length === 0) return undefined;

  const filter = filterOf(layer);
  // Every rule of a pass is tested, since one that draws nothing can still keep a feature from a later one.
  const expressions = [
    ...(filter ? [filter] : []),
    ...used.flatMap((pass) => pass.rules.flatMap(({ rule }) => rule.filter ?? [])),
    ...used
      .flatMap(({ style }) => style.sortBy ?? [])
      .map(({ property }): Expression => ({ kind: "property", name: property })),
    ...selected.flatMap(({ definition, geometry }) =>
      expressionsOf(geometry ? definition : { ...definition, geometry: undefined }),
    ),
  ].flatMap((expression) => [...nodesOf(expression)]);

  const { columns, geometryType } = layer.source.schema;
  const named = expressions.flatMap((part) => (part.kind === "property" ? [columnsNamed(part.name, columns)] : []));
  const exact = expressions.some(readsFeature) || named.some((matches) => matches.length === 0);
  const filters = rules.map(({ rule }) => (rule.isElse ? undefined : rule.filter));
  const anyRule = filters.includes(undefined) ? undefined : combine("or", filters);
  return {
    filter: combine("and", [filter, anyRule]),
    overviewFilter: lazy(() => filterKey(combine("and", [layer.filter, anyRule]))),
    columns: exact ? columns.map((_, index) => index) : [...new Set(named.flat())].sort((a, b) => a - b),
    exact,
    whole: selected.some(
      ({ renderer, definition }) => !renderer || renderer.needsWholeGeometry || fillsLines(definition, geometryType),
    ),
    opaque: rules.every((rule) => leavesOpaqueDot(rule.symbolizers.filter(wanted).map(({ definition }) => definition))),
  };
}

/** Returns a text that is equal for equal filters. Overviews' recipes store it, so its form must not change. */
export function filterKey(filter: Expression | undefined): string {
  const plain = (key: string, value: unknown): unknown =>
    key === "line" ? undefined : typeof value === "bigint" ? `${value}n` : value;
  return filter ? JSON.stringify(filter, plain) : "";
}

function columnsNamed(name: string, columns: readonly Column[]): number[] {
  return columns.flatMap((column, index) => (column.name.toLowerCase() === name.toLowerCase() ? [index] : []));
}

function readsFeature(expression: Expression): boolean {
  if (expression.kind === "call") return ["id", "geometry", "property"].includes(expression.name.toLowerCase());
  return expression.kind === "id" || expression.kind === "spatial";
}

function combine(kind: "and" | "or", filters: readonly (Expression | undefined)[]): Expression | undefined {
  const operands = [...new Map(filters.flatMap((filter) => (filter ? [[filterKey(filter), filter]] : []))).values()];
  return operands.length > 1 ? { kind, operands } : operands[0];
}

/** Filling a line closes it from its end to its start, so the whole line is needed. */
function fillsLines(symbolizer: Symbolizer, geometryType: GeometryType | undefined): boolean {
  return symbolizer.kind === "polygon" && symbolizer.fill !== undefined && !geometryType?.endsWith("Polygon");
}

function isFullOpacity(opacity: Expression | undefined): boolean {
  return opacity === undefined || (opacity.kind === "literal" && Number(opacity.value) >= 1);
}

function isOpaque(paint: Fill | Stroke | undefined): boolean {
  return paint === undefined || isFullOpacity(paint.opacity);
}

/** A line under half a pixel wide is translucent in effect, so a few tiny features would look lighter than many. */
function isOpaqueStroke(stroke: Stroke | undefined): boolean {
  const { width } = stroke ?? {};
  return isOpaque(stroke) && (width === undefined || (width.kind === "literal" && Number(width.value) >= 0.5));
}

function leavesOpaqueDot(symbolizers: readonly Symbolizer[]): boolean {
  const opaque = symbolizers.every((symbolizer) => {
    if (symbolizer.composite) return false;
    if (symbolizer.kind === "line") return symbolizer.unit === "pixel" && isOpaqueStroke(symbolizer.stroke);
    if (symbolizer.kind === "polygon")
      return symbolizer.unit === "pixel" && isOpaque(symbolizer.fill) && isOpaqueStroke(symbolizer.stroke);
    if (symbolizer.kind !== "point") return false;
    const { symbols, opacity } = symbolizer.graphic;
    return (
      isFullOpacity(opacity) &&
      symbols.every((symbol) => symbol.kind === "mark" && isOpaque(symbol.fill) && isOpaque(symbol.stroke))
    );
  });
  return opaque && symbolizers.some((symbolizer) => symbolizer.kind !== "polygon" || symbolizer.stroke);
}
