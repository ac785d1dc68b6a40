// Finds the attributes that a map's styles and filters read. A change to any other attribute cannot alter a tile.
import type { Column, Expression } from "../../filter/expression.ts";
import { nodesOf, propertiesOf, readsAnyProperty } from "../../filter/inspect.ts";
import { findColumn } from "../../filter/names.ts";
import type { FeatureLayer } from "../../render/scene.ts";
import { expressionsOf } from "../../style/expressions.ts";

export interface StyledAttributes {
  /** The indexes of the columns, sorted by the columns' names. */
  readonly columns: readonly number[];
  /** Whether feature ids are read. An id may be a position, which changes when an earlier feature is removed. */
  readonly withIds: boolean;
}

/** Returns what any of these layers reads, at any scale, from the source that they share. */
export function styledAttributes(layers: readonly FeatureLayer[], columns: readonly Column[]): StyledAttributes {
  const expressions = layers.flatMap(expressionsOfLayer);
  const named = new Set(expressions.flatMap(propertiesOf).map((name) => findColumn(columns, name)));
  const readsAll = expressions.some(readsAnyProperty);
  const read = columns.flatMap((_, index) => (readsAll || named.has(index) ? [index] : []));
  return {
    columns: read.sort((a, b) => (columns[a].name < columns[b].name ? -1 : 1)),
    withIds: expressions.flatMap(nodesOf).some(isId),
  };
}

function expressionsOfLayer({ filter, style }: FeatureLayer): Expression[] {
  const ofStyle = style.featureTypeStyles.flatMap(({ rules, sortBy = [] }) => [
    ...sortBy.map(({ property }): Expression => ({ kind: "property", name: property })),
    ...rules.flatMap((rule) => [rule.filter, ...rule.symbolizers.flatMap(expressionsOf)]),
  ]);
  return [filter, ...ofStyle].filter((expression) => expression !== undefined);
}

function isId(node: Expression): boolean {
  return node.kind === "id" || (node.kind === "call" && node.name.toLowerCase() === "id");
}
