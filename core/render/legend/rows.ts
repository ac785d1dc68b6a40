// Groups the rules of a style into the rows of its legend, and finds a title for each row.
import { toText } from "../../filter/coerce.ts";
import type { Expression } from "../../filter/expression.ts";
import type { Rule, Style, Symbolizer } from "../../style/model.ts";
import { inScale } from "../../style/rules.ts";
import { filterKey } from "../compile/query-hints.ts";

/** One or more rules that draw the same features, such as a road's casing and its fill. */
export interface Row {
  readonly rule: Rule;
  /** Undefined if the rules have no `Title`. */
  readonly title: string | undefined;
  readonly symbolizers: readonly Symbolizer[];
}

/** Returns the rows in the order of the rules. A rule that only labels has no row, unless `name` selects it. */
export function rowsOf(style: Style, scaleDenominator: number | undefined, name: string | undefined): Row[] {
  const rules = style.featureTypeStyles
    .filter(({ inclusion }) => inclusion !== "mapOnly")
    .flatMap((each) => each.rules)
    .filter((rule) => rule.inclusion !== "mapOnly");
  if (name !== undefined)
    return rules
      .filter((rule) => rule.name === name)
      .slice(0, 1)
      .map(rowOf);

  const rows: Row[] = [];
  const indexByKey = new Map<string, number>();
  for (const rule of rules.filter((each) => scaleDenominator === undefined || inScale(each, scaleDenominator))) {
    const row = rowOf(rule);
    if (row.symbolizers.length === 0) continue;
    const scales = scaleDenominator === undefined ? [rule.minScale, rule.maxScale] : [];
    const key = [rule.isElse, ...scales, filterKey(rule.filter)].join();
    const index = indexByKey.get(key) ?? -1;
    const merged = index < 0 ? undefined : mergeRows(rows[index], row);
    if (merged) rows[index] = merged;
    else indexByKey.set(key, rows.push(row) - 1);
  }
  return rows;
}

function rowOf(rule: Rule): Row {
  const { legendGraphic: graphic } = rule;
  const symbolizers: Symbolizer[] = graphic
    ? [{ kind: "point", graphic, unit: "pixel", options: new Map() }]
    : rule.symbolizers.filter(({ kind, inclusion }) => kind !== "text" && kind !== "raster" && inclusion !== "mapOnly");
  return { rule, title: rule.title || undefined, symbolizers };
}

/** Returns undefined if the rows must stay apart, because their titles differ or either has a `LegendGraphic`. */
function mergeRows(lower: Row, upper: Row): Row | undefined {
  const differ = lower.title !== undefined && upper.title !== undefined && lower.title !== upper.title;
  if (differ || lower.rule.legendGraphic || upper.rule.legendGraphic) return undefined;
  const { rule, title } = lower.title === undefined ? upper : lower;
  return { rule, title, symbolizers: [...lower.symbolizers, ...upper.symbolizers] };
}

/** Returns the row's title, else its rule's name, else its filter in words, else undefined. */
export function titleOf({ rule, title }: Row): string | undefined {
  return title ?? (rule.name || (rule.isElse ? "Other" : rule.filter && describeFilter(rule.filter)));
}

function describeFilter(filter: Expression): string {
  switch (filter.kind) {
    case "literal":
      return toText(filter.value) ?? "";
    case "property":
      return filter.name;
    case "compare":
    case "arithmetic":
      return `${describeFilter(filter.left)} ${filter.operator} ${describeFilter(filter.right)}`;
    case "and":
    case "or":
      return filter.operands.map(bracketed).join(` ${filter.kind} `);
    case "not":
      return `not ${bracketed(filter.operand)}`;
    case "isNull":
      return `no ${describeFilter(filter.operand)}`;
    case "between":
      return `${describeFilter(filter.operand)} ${describeFilter(filter.lower)} – ${describeFilter(filter.upper)}`;
    case "like":
      return `${describeFilter(filter.operand)} like ${filter.pattern}`;
    case "call":
      return `${filter.name}(${filter.args.map(describeFilter).join(", ")})`;
    case "id":
      return filter.ids.join(", ");
    default:
      return filter.relation;
  }
}

function bracketed(filter: Expression): string {
  return filter.kind === "and" || filter.kind === "or" ? `(${describeFilter(filter)})` : describeFilter(filter);
}
