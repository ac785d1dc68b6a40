import { inFile } from "../base/errors.ts";
import type { Expression } from "../filter/expression.ts";
import type { FeatureTypeStyle, Rule, Style } from "./model.ts";

/** Returns a copy of the style in which each rule's filter is replaced. */
export async function withFilters(style: Style, replace: (filter: Expression) => Promise<Expression>): Promise<Style> {
  const inRule = async (rule: Rule): Promise<Rule> =>
    rule.filter ? { ...rule, filter: await replace(rule.filter) } : rule;
  const inPart = async (part: FeatureTypeStyle): Promise<FeatureTypeStyle> => ({
    ...part,
    rules: await Promise.all(part.rules.map(inRule)),
  });
  try {
    return { ...style, featureTypeStyles: await Promise.all(style.featureTypeStyles.map(inPart)) };
  } catch (error) {
    throw inFile(error, style.file);
  }
}
