// A small subset of CSS for an SVG's `<style>` elements: type, class, id and descendant selectors.
import { InputError } from "../../../../base/errors.ts";
import { textOf, type XmlElement } from "../../../../base/xml.ts";

export type Declaration = readonly [property: string, value: string];

/** One selector with its declarations. `>` is treated as a descendant combinator. Other combinators never match. */
export interface CssRule {
  /**
   * The parts of the selector, outermost element first. Each part lists a name, `.class`es and an `#id`, as written.
   */
  readonly steps: readonly (readonly string[])[];
  readonly declarations: readonly Declaration[];
}

const MAX_RULES = 2000;

export function parseDeclarations(text: string): Declaration[] {
  return text.split(";").flatMap((declaration): Declaration[] => {
    const colon = declaration.indexOf(":");
    const value = declaration.slice(colon + 1).replace("!important", "");
    return colon < 0 ? [] : [[declaration.slice(0, colon).trim().toLowerCase(), value.trim()]];
  });
}

/** Returns the rules of all `<style>` elements, in order of rising specificity. */
export function parseCssRules(root: XmlElement): CssRule[] {
  const text = styleTexts(root)
    .join("\n")
    .replace(/\/\*.*?(\*\/|$)/gs, "");
  const rules = text.split("}").flatMap((block) => {
    const [selectors, body = ""] = block.split("{");
    const declarations = parseDeclarations(body);
    return (selectors.split(";").at(-1) ?? "")
      .split(",")
      .map((selector) => ({ steps: stepsOf(selector), declarations }));
  });
  if (rules.length > MAX_RULES) throw new InputError(`has over ${MAX_RULES} CSS selectors`, { fault: "limit" });
  return rules.filter(({ steps }) => steps.length > 0).sort((a, b) => specificity(a) - specificity(b));
}

/** Returns the simple selectors that match an element. */
export function namesOf({ name, attributes }: XmlElement): Set<string> {
  const classes = (attributes.get("class") ?? "").split(/\s+/).map((word) => `.${word}`);
  return new Set(["*", name, `#${attributes.get("id") ?? ""}`, ...classes]);
}

/** `ancestry` holds the result of `namesOf` for each element from the root down to the element that is tested. */
export function matches({ steps }: CssRule, ancestry: readonly ReadonlySet<string>[]): boolean {
  const fits = (step: number, depth: number): boolean => steps[step].every((name) => ancestry[depth].has(name));
  if (!fits(steps.length - 1, ancestry.length - 1)) return false;
  let step = steps.length - 2;
  for (let depth = ancestry.length - 2; depth >= 0 && step >= 0; depth--) if (fits(step, depth)) step--;
  return step < 0;
}

function styleTexts(element: XmlElement): string[] {
  return element.key === "style" ? [textOf(element)] : element.children.flatMap(styleTexts);
}

function stepsOf(selector: string): string[][] {
  return (selector.match(/[^\s>]+/g) ?? []).map((step) => step.split(/(?=[.#])/));
}

function specificity({ steps }: CssRule): number {
  return steps.flat().reduce((sum, name) => sum + ({ "#": 10_000, ".": 100, "*": 0 }[name[0]] ?? 1), 0);
}
