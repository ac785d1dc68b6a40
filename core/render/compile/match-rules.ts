import type { EvaluationFeature } from "../../filter/expression.ts";
import type { CompiledRule, Pass } from "./model.ts";

/**
 * Writes the rules that a feature matches over the start of `found`, and returns their number. The caller supplies the
 * array because this runs for every feature, and must not allocate.
 */
export function matchRules({ rules, firstMatchOnly }: Pass, feature: EvaluationFeature, found: CompiledRule[]): number {
  let count = 0;
  for (let index = 0; index < rules.length; index++) {
    const rule = rules[index];
    if (rule.isElse ? count > 0 && !found[0].isElse : rule.test && !rule.test(feature)) continue;
    found[count++] = rule;
    if (firstMatchOnly) break;
  }
  return count;
}

export function matchingRules(pass: Pass, feature: EvaluationFeature): CompiledRule[] {
  const found: CompiledRule[] = [];
  matchRules(pass, feature, found);
  return found;
}
