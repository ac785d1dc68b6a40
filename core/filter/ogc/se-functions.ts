// Reads the functions that SE 1.1, clause 11.6, writes as XML elements of their own, such as `<Categorize>`. Each
// becomes a call of the equivalent filter function.
import { childOf, type XmlElement } from "../../base/xml.ts";
import { literal, type Expression } from "../expression.ts";
import { invalid, type Read } from "./operators.ts";
import { mixedContent } from "./text.ts";

/** Returns undefined if the element is not one of these functions. */
export function readSeFunction(element: XmlElement, read: Read): Expression | undefined {
  const valueOf = (holder: XmlElement): Expression => mixedContent(holder, "trim", read) ?? literal("");
  const optional = (key: string, parent: XmlElement = element): Expression | undefined => {
    const holder = childOf(parent, key.toLowerCase());
    return holder && valueOf(holder);
  };
  const required = (key: string, parent: XmlElement = element): Expression => {
    const value = optional(key, parent);
    if (!value) throw invalid(parent, `needs a <${key}>`);
    return value;
  };
  const all = (...keys: string[]): XmlElement[] => element.children.filter(({ key }) => keys.includes(key));
  const pairs = (key: string): Expression[] =>
    all(key).flatMap((pair) => [required("Data", pair), required("Value", pair)]);
  const setting = (key: string, fallback: string): string => element.attributes.get(key)?.trim() ?? fallback;
  const call = (name: string, ...args: (Expression | Expression[])[]): Expression => ({
    kind: "call",
    name,
    args: args.flat(),
    line: element.line,
  });

  switch (element.key) {
    case "categorize": {
      // The schema itself misspells the attribute.
      const belongsTo = setting("threshholdsbelongto", setting("thresholdsbelongto", "succeeding"));
      return call("Categorize", required("LookupValue"), all("value", "threshold").map(valueOf), literal(belongsTo));
    }
    case "interpolate": {
      const keywords = [setting("mode", "linear"), setting("method", "numeric")].map(literal);
      return call("Interpolate", required("LookupValue"), pairs("interpolationpoint"), keywords);
    }
    case "recode": {
      const otherwise = element.attributes.has("fallbackvalue") ? [literal(setting("fallbackvalue", ""))] : [];
      return call("Recode", required("LookupValue"), pairs("mapitem"), otherwise);
    }
    case "concatenate": {
      const pieces = all("stringvalue").map((piece) => mixedContent(piece, "collapse", read) ?? literal(" "));
      return call("Concatenate", pieces);
    }
    case "changecase": {
      const name = setting("direction", "toUpper") === "toLower" ? "strToLowerCase" : "strToUpperCase";
      return call(name, required("StringValue"));
    }
    case "trim": {
      const sides = literal(setting("stripoffposition", "both"));
      return call("strTrim2", required("StringValue"), sides, literal(element.attributes.get("stripoffchar") ?? " "));
    }
    case "stringlength":
      return call("strLength", required("StringValue"));
    case "substring": {
      const length = optional("Length") ?? literal(Number.MAX_SAFE_INTEGER);
      return call("substr", required("StringValue"), optional("Position") ?? literal(1), length);
    }
    case "stringposition": {
      const direction = literal(setting("searchdirection", "frontToBack"));
      return call("strPosition", required("LookupString"), required("StringValue"), direction);
    }
    case "formatnumber": {
      const symbols = ["-", setting("decimalpoint", "."), element.attributes.get("groupingseparator") ?? ","];
      const negative = optional("NegativePattern");
      const pattern = negative ? call("Concatenate", required("Pattern"), literal(";"), negative) : required("Pattern");
      return call("numberFormat2", pattern, required("NumericValue"), symbols.map(literal));
    }
    case "formatdate": {
      const pattern = required("Pattern");
      const translated = pattern.kind === "literal" ? literal(javaDatePattern(String(pattern.value))) : pattern;
      return call("dateFormat", translated, required("DateValue"));
    }
    default:
      return undefined;
  }
}

/** Translates an SE date pattern to Java's, in which the letters for 12 and 24 hours are the other way round. */
function javaDatePattern(pattern: string): string {
  const fields: Record<string, string> = { Y: "y", D: "d", h: "H", H: "h", z: "XXX" };
  return pattern.replace(/\\(.)|[YDhHz]/g, (field, escaped?: string) => (escaped ? `'${escaped}'` : fields[field]));
}
