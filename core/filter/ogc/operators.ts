// Reads the operators of OGC Filter that need translating: PropertyIsLike, and the spatial and temporal operators.
import { InputError } from "../../base/errors.ts";
import { childOf, textOf, type XmlElement } from "../../base/xml.ts";
import { toInstant, toNumber } from "../coerce.ts";
import { literal, type Expression, type SpatialRelation } from "../expression.ts";
import { isGml } from "./gml.ts";

/** Reads an operand. */
export type Read = (element: XmlElement) => Expression;

export function invalid(element: XmlElement, reason: string): InputError {
  return new InputError(`<${element.name}> ${reason}`, { line: element.line });
}

export function operandsOf(
  element: XmlElement,
  count: number,
  children: XmlElement[] = element.children,
): XmlElement[] {
  if (children.length === count) return children;
  throw invalid(element, `needs ${count} operand${count === 1 ? "" : "s"}, but has ${children.length}`);
}

export function matchesCase({ attributes }: XmlElement): boolean {
  return !/^\s*(false|0)\s*$/i.test(attributes.get("matchcase") ?? "");
}

/** Translates the element's own wildcard and escape characters to those of SQL. */
export function readLike(element: XmlElement, read: Read): Expression {
  const [operand, pattern] = operandsOf(element, 2).map(read);
  if (pattern.kind !== "literal") throw invalid(element, "needs a literal pattern");
  const { attributes } = element;
  const anyRun = attributes.get("wildcard") ?? "*";
  const anyOne = attributes.get("singlechar") ?? ".";
  const escape = attributes.get("escapechar") ?? attributes.get("escape") ?? "!";
  let sql = "";
  let isEscaped = false;
  for (const character of String(pattern.value)) {
    const isPlain: boolean = isEscaped || ![anyRun, anyOne, escape].includes(character);
    if (isPlain) sql += character.replace(/[%_\\]/, "\\$&");
    else if (character !== escape) sql += character === anyRun ? "%" : "_";
    isEscaped = !isPlain && character === escape;
  }
  return { kind: "like", operand, pattern: sql, matchCase: matchesCase(element) };
}

export function readSpatial(element: XmlElement, relation: SpatialRelation, read: Read): Expression {
  const sides = element.children.filter(({ key }) => key !== "distance");
  const own: Expression[] = sides.length === 1 ? [{ kind: "property", name: "" }] : [];
  const [left, right] = [...own, ...operandsOf(element, 2 - own.length, sides).map(read)];
  const gml = sides.flatMap((side) => (side.key === "literal" ? side.children : [side])).find(isGml);
  const crs = gml?.attributes.get("srsname")?.trim();
  const node = { kind: "spatial", relation, left, right, ...(crs && { crs }) } as const;
  if (relation !== "dwithin" && relation !== "beyond") return node;
  const written = childOf(element, "distance");
  const distance = written ? toNumber(textOf(written)) : null;
  if (distance === null) throw invalid(element, "needs a <Distance> that is a number");
  const units = written?.attributes.get("units") ?? written?.attributes.get("uom");
  return { ...node, distance, ...(units && { units }) };
}

/** Reads a temporal operator of Filter 2.0. An attribute is always an instant, never a period. */
export function readTemporal(element: XmlElement, read: Read): Expression {
  const [first, second] = operandsOf(element, 2);
  const isMirrored = periodOf(first, read).end !== undefined;
  const operand = periodOf(isMirrored ? second : first, read).begin;
  const { begin, end } = periodOf(isMirrored ? first : second, read);
  const test = (relation: "before" | "after" | "equals", time: Expression): Expression => {
    return { kind: "temporal", relation, operand, begin: time };
  };
  switch (isMirrored ? (MIRRORED.get(element.key) ?? "") : element.key) {
    case "before":
      return test("before", begin);
    case "after":
      return test("after", end ?? begin);
    case "tequals":
      return end ? literal(false) : test("equals", begin);
    case "begins":
      return test("equals", begin);
    case "ends":
      return test("equals", end ?? begin);
    case "during":
      return { kind: "temporal", relation: "during", operand, begin, end: end ?? begin };
    case "anyinteracts": {
      const during = { kind: "temporal", relation: "during", operand, begin, end: end ?? begin } as const;
      return { kind: "or", operands: [during, test("equals", begin), test("equals", end ?? begin)] };
    }
    default:
      throw invalid(element, "needs an attribute that is a period, and attributes are instants");
  }
}

/** The temporal operator that means the same when the two operands are swapped. */
const MIRRORED = new Map([
  ["before", "after"],
  ["after", "before"],
  ["tcontains", "during"],
  ["begunby", "begins"],
  ["endedby", "ends"],
  ["tequals", "tequals"],
  ["anyinteracts", "anyinteracts"],
]);

function periodOf(element: XmlElement, read: Read): { begin: Expression; end?: Expression } {
  const time = element.key === "literal" ? (element.children[0] ?? element) : element;
  if (time.key === "timeinstant") return { begin: instantOf(time) };
  if (time.key !== "timeperiod") return { begin: read(element) };
  const [begin, end] = [childOf(time, "begin", "beginposition"), childOf(time, "end", "endposition")];
  if (!begin || !end) throw invalid(time, "needs a beginning and an end");
  return { begin: instantOf(begin), end: instantOf(end) };
}

function instantOf(element: XmlElement): Expression {
  if (element.children.length > 0) return instantOf(element.children.at(-1)!);
  if (toInstant(textOf(element)) === null) throw invalid(element, "needs a time such as 2020-01-31T12:00:00Z");
  return literal(textOf(element));
}
