// Reads the XML elements of OGC Filter 1.0, 1.1 and 2.0 into an `Expression`. Elements are matched by their local name
// in lower case, so one reader serves all three versions.
import { InputError } from "../../base/errors.ts";
import { childOf, textOf, type XmlElement } from "../../base/xml.ts";
import { literal, MAX_EXPRESSION_DEPTH, type Comparison, type Expression, type Node } from "../expression.ts";
import { isFunction } from "../functions/library.ts";
import { isSpatialRelation } from "../spatial.ts";
import { isGml, readGml } from "./gml.ts";
import { invalid, matchesCase, operandsOf, readLike, readSpatial, readTemporal, type Read } from "./operators.ts";
import { readSeFunction } from "./se-functions.ts";
import { literalText, mixedContent, type Spacing } from "./text.ts";

const COMPARISONS = new Map<string, Comparison>([
  ["propertyisequalto", "="],
  ["propertyisnotequalto", "<>"],
  ["propertyislessthan", "<"],
  ["propertyislessthanorequalto", "<="],
  ["propertyisgreaterthan", ">"],
  ["propertyisgreaterthanorequalto", ">="],
]);
const ARITHMETIC = new Map<string, Node<"arithmetic">["operator"]>([
  ["add", "+"],
  ["sub", "-"],
  ["mul", "*"],
  ["div", "/"],
]);
const TEMPORAL =
  /^(after|before|begins|begunby|tcontains|during|endedby|ends|tequals|meets|metby|toverlaps|overlappedby|anyinteracts)$/;
const ID = /^(featureid|gmlobjectid|resourceid)$/;

/** Reads a `Filter`, an operator or an expression. */
export function readOgc(element: XmlElement, depth: number = 0): Expression {
  if (depth > MAX_EXPRESSION_DEPTH) {
    throw new InputError(`the filter nests more than ${MAX_EXPRESSION_DEPTH} deep`, {
      line: element.line,
      fault: "limit",
    });
  }
  const read: Read = (child) => readOgc(child, depth + 1);
  const found = readValue(element, read) ?? readTest(element, read) ?? readSeFunction(element, read);
  if (!found) throw invalid(element, "is not an operator or expression of OGC Filter");
  return found;
}

/** Reads an element that holds text, expressions or both. Returns undefined if the element is empty. */
export function readParameter(element: XmlElement, spacing: Spacing = "trim"): Expression | undefined {
  return mixedContent(element, spacing, (child) => readOgc(child));
}

function readValue(element: XmlElement, read: Read): Expression | undefined {
  const { key, line, children } = element;
  const operator = ARITHMETIC.get(key);
  if (operator) {
    const [left, right] = operandsOf(element, 2).map(read);
    return { kind: "arithmetic", operator, left, right };
  }
  if (key === "literal") return children.length > 0 ? read(operandsOf(element, 1)[0]) : literal(literalText(element));
  if (key === "propertyname" || key === "valuereference") return { kind: "property", name: textOf(element), line };
  if (key === "function") return readCall(element, read);
  return isGml(element) ? literal(readGml(element)) : undefined;
}

function readCall(element: XmlElement, read: Read): Expression {
  const name = element.attributes.get("name")?.trim();
  if (!name) throw invalid(element, "has no name");
  const fallback = element.attributes.get("fallbackvalue");
  // SE 1.1, clause 11.6: the fallback is for a function that the renderer does not have.
  if (fallback !== undefined && !isFunction(name)) return literal(fallback);
  const args = element.content.flatMap((piece) => {
    if (!("text" in piece)) return [read(piece)];
    return piece.text.trim() === "" ? [] : [literal(piece.text.trim())];
  });
  return { kind: "call", name, args, line: element.line };
}

function readTest(element: XmlElement, read: Read): Expression | undefined {
  const { key } = element;
  const operator = COMPARISONS.get(key);
  if (operator) {
    const [left, right] = operandsOf(element, 2).map(read);
    return { kind: "compare", operator, left, right, matchCase: matchesCase(element) };
  }
  if (isSpatialRelation(key)) return readSpatial(element, key, read);
  if (TEMPORAL.test(key)) return readTemporal(element, read);
  if (ID.test(key)) return { kind: "id", ids: [idOf(element)] };
  switch (key) {
    case "filter":
      return readFilter(element, read);
    case "and":
    case "or":
      return { kind: key, operands: flattened(element).map(read) };
    case "not":
      return { kind: "not", operand: readFilter(element, read) };
    case "propertyisnull":
    case "propertyisnil":
      return { kind: "isNull", operand: read(operandsOf(element, 1)[0]) };
    case "propertyislike":
      return readLike(element, read);
    case "propertyisbetween":
      return readBetween(element, read);
    default:
      return undefined;
  }
}

function readFilter(element: XmlElement, read: Read): Expression {
  const { children } = element;
  if (children.length > 0 && children.every(({ key }) => ID.test(key))) return { kind: "id", ids: children.map(idOf) };
  return read(operandsOf(element, 1)[0]);
}

/** Flattens nested And or Or elements. Some writers nest a long list in pairs, which would exceed the depth limit. */
function flattened(element: XmlElement): XmlElement[] {
  if (element.children.length === 0) throw invalid(element, "has no operands");
  return element.children.flatMap((child) => (child.key === element.key ? flattened(child) : [child]));
}

function idOf(element: XmlElement): string {
  const id = element.attributes.get("fid") ?? element.attributes.get("id") ?? element.attributes.get("rid");
  if (id === undefined) throw invalid(element, "has no id");
  return id.trim();
}

function readBetween(element: XmlElement, read: Read): Expression {
  const [lower, upper] = ["lowerboundary", "upperboundary"].map((key) => {
    const boundary = childOf(element, key);
    return boundary && mixedContent(boundary, "trim", read);
  });
  const operand = element.children.find(({ key }) => !key.endsWith("boundary"));
  if (!operand || !lower || !upper) throw invalid(element, "needs an expression, a LowerBoundary and an UpperBoundary");
  return { kind: "between", operand: read(operand), lower, upper };
}
