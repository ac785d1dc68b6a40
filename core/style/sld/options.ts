// Reads `VendorOption`s, and parses those that have fields of their own in the style model.
import { suggestion } from "../../base/suggestion.ts";
import { toBoolean, toNumber } from "../../filter/coerce.ts";
import { compileText, NO_FEATURE } from "../../filter/compile.ts";
import type { SortKey } from "../../filter/expression.ts";
import { isConstant } from "../../filter/inspect.ts";
import { BLEND_MODES, type Composite, type FeatureTypeStyle, type Inclusion, type VendorOptions } from "../model.ts";
import { omitUndefined, type SldElement } from "./element.ts";
import { formatOfOption, VENDOR_OPTIONS } from "./known-options.ts";
import { checkFormat } from "./parameters.ts";

/** Returns an element's options by lower-case name, and warns of each that is not supported in that element. */
export function readOptions(parent: SldElement, parentKind: keyof typeof VENDOR_OPTIONS): Map<string, string> {
  const known: readonly string[] = VENDOR_OPTIONS[parentKind];
  const options = new Map<string, string>();
  for (const option of parent.all("VendorOption")) {
    const name = option.attribute("name") ?? "";
    const value = option.expression("collapse");
    if (!known.some((other) => other.toLowerCase() === name.toLowerCase())) {
      const hint = suggestion(name, known);
      option.warn(`the vendor option "${name}" is not supported in <${parent.xml.name}>, and is ignored${hint}`);
    }
    if (value) checkFormat(option, value, formatOfOption(name), `the vendor option "${name}"`);
    if (value && !isConstant(value)) option.warn(`the vendor option "${name}" cannot depend on a feature`);
    else
      options.set(name.toLowerCase(), compileText(value, { columns: [] }, "")(NO_FEATURE).replace(/\s+/g, " ").trim());
  }
  return options;
}

export function readFeatureTypeOptions(element: SldElement): Omit<FeatureTypeStyle, "rules"> {
  const options = readOptions(element, "featureTypeStyle");
  return omitUndefined({
    line: element.xml.line,
    firstMatchOnly: options.get("ruleevaluation")?.toLowerCase() === "first" || undefined,
    sortBy: sortKeysOf(options, element),
    sortByGroup: options.get("sortbygroup") || undefined,
    composite: compositeOf(options, element),
    compositeBase: toBoolean(options.get("composite-base") ?? null) ?? undefined,
    inclusion: inclusionOf(options, element),
  });
}

/** Parses the `composite` option: `multiply`, `multiply, 0.5`, or an opacity alone. */
export function compositeOf(options: VendorOptions, element: SldElement): Composite | undefined {
  const written = options.get("composite");
  if (!written) return undefined;
  const words = written.toLowerCase().split(/[ ,]+/);
  const [name, fraction = "1"] = toNumber(words[0]) === null ? words : ["source-over", words[0]];
  const mode = BLEND_MODES.find((known) => known === (name === "normal" ? "source-over" : name));
  const opacity = toNumber(fraction);
  if (mode && opacity !== null && opacity >= 0 && opacity <= 1) return { mode, opacity };
  const fault = mode ? "its opacity must be from 0 to 1" : `the mode is not known${suggestion(name, BLEND_MODES)}`;
  element.warn(`the composite "${written}" is ignored: ${fault}`);
  return undefined;
}

export function inclusionOf(options: VendorOptions, element: SldElement): Inclusion | undefined {
  const written = options.get("inclusion");
  if (written === undefined) return undefined;
  const inclusions = ["normal", "mapOnly", "legendOnly"] as const;
  const inclusion = inclusions.find((known) => known.toLowerCase() === written.toLowerCase());
  if (!inclusion) element.warn(`inclusion must be one of ${inclusions.join(", ")}, not "${written}"`);
  return inclusion;
}

/** Parses the `sortBy` option, such as `height D, name`. */
function sortKeysOf(options: VendorOptions, element: SldElement): SortKey[] | undefined {
  const written = options.get("sortby");
  if (!written) return undefined;
  return written.split(",").map((key) => {
    const direction = / (A|D|ASC|DESC)$/i.exec(key.trim())?.[1] ?? "";
    const property = key.trim().slice(0, key.trim().length - direction.length);
    if (property === "") throw element.invalid(`has the sortBy "${written}", in which an attribute is missing`);
    return { property: property.trim(), descending: /^d/i.test(direction) };
  });
}
