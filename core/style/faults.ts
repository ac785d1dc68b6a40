import type { InputError } from "../base/errors.ts";
import { findFaults } from "../filter/compile.ts";
import type { Expression, Scope } from "../filter/expression.ts";
import { expressionsOf } from "./expressions.ts";
import type { FeatureTypeStyle, Style, Symbolizer } from "./model.ts";

/** Returns an error for each unknown attribute, unknown function and invalid argument in a style, at any scale. */
export function styleFaults(style: Style, scope: Scope): InputError[] {
  return style.featureTypeStyles.flatMap((featureTypeStyle) => [
    ...sortedAttributes(featureTypeStyle).flatMap((attribute) => findFaults(attribute, scope)),
    ...featureTypeStyle.rules.flatMap(({ filter, symbolizers }) => [
      ...(filter ? findFaults(filter, scope) : []),
      ...symbolizers.flatMap((symbolizer) => symbolizerFaults(symbolizer, scope)),
    ]),
  ]);
}

function sortedAttributes({ sortBy = [], line }: FeatureTypeStyle): Expression[] {
  return sortBy.map(({ property }) => ({ kind: "property", name: property, line }));
}

function symbolizerFaults(symbolizer: Symbolizer, scope: Scope): InputError[] {
  return expressionsOf(symbolizer).flatMap((expression) =>
    findFaults(expression, scope, expression === symbolizer.geometry ? "geometry" : "value"),
  );
}
