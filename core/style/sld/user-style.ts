// Reads a `UserStyle` with its `FeatureTypeStyle`s and `Rule`s.
import { toNumber } from "../../filter/coerce.ts";
import type { FeatureTypeStyle, Rule, Style } from "../model.ts";
import { omitUndefined, type SldElement } from "./element.ts";
import { inclusionOf, readFeatureTypeOptions, readOptions } from "./options.ts";
import { readFill, readGraphicIn } from "./paint.ts";
import { readSymbolizers } from "./symbolizers.ts";

/** Reads a `UserStyle`, or the `FeatureTypeStyle` that is the root of an SE file. */
export function readUserStyle(element: SldElement): Omit<Style, "file" | "warnings"> {
  const parts = element.xml.key === "userstyle" ? element.all("FeatureTypeStyle", "CoverageStyle") : [element];
  const featureTypeStyles = parts.map(readFeatureTypeStyle);
  if (!featureTypeStyles.some(({ rules }) => rules.some(({ symbolizers }) => symbolizers.length > 0))) {
    element.warn("the style has no symbolizer, so it draws nothing");
  }
  return omitUndefined({
    name: element.text("Name"),
    title: titleOf(element),
    isDefault: element.flag("IsDefault"),
    background: readFill(element.child("Background")),
    featureTypeStyles,
  });
}

function titleOf(element: SldElement): string | undefined {
  const description = element.child("Description") ?? element;
  // GeoServer's translations of the title are ignored without a warning.
  description.child("Title")?.all("Localized");
  return description.text("Title");
}

function readFeatureTypeStyle(element: SldElement): FeatureTypeStyle {
  return { rules: element.all("Rule").map(readRule), ...readFeatureTypeOptions(element) };
}

function readRule(rule: SldElement): Rule {
  const filter = rule.child("Filter");
  const minScale = readScale(rule, "MinScaleDenominator");
  const maxScale = readScale(rule, "MaxScaleDenominator");
  if ((minScale ?? 0) >= (maxScale ?? Infinity)) {
    rule.warn("the rule never applies: its MinScaleDenominator is not below its MaxScaleDenominator");
  }
  return omitUndefined({
    name: rule.text("Name"),
    title: titleOf(rule),
    filter: filter?.xml.children.length ? filter.operator() : undefined,
    isElse: rule.child("ElseFilter") && true,
    minScale,
    maxScale,
    inclusion: inclusionOf(readOptions(rule, "rule"), rule),
    legendGraphic: readGraphicIn(rule.child("LegendGraphic")),
    symbolizers: readSymbolizers(rule),
  });
}

function readScale(rule: SldElement, name: string): number | undefined {
  const text = rule.text(name);
  if (text === undefined) return undefined;
  const scale = /^inf(inity)?$/i.test(text) ? Infinity : toNumber(text);
  if (scale === null) throw rule.child(name)!.invalid(`must be a number, not "${text.slice(0, 60)}"`);
  return scale;
}
