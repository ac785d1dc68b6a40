// A recursive descent parser for GeoServer's ECQL. From the lowest precedence to the highest, the rules are
// disjunction, conjunction, negation, predicate, sum and primary.
import { rectangleOf } from "../geometry/build.ts";
import { Scanner } from "./ecql-scanner.ts";
import { readDate, readPeriod, type Period } from "./ecql-time.ts";
import { literal, type Comparison, type Expression, type SpatialRelation } from "./expression.ts";
import { requireFunction } from "./functions/library.ts";
import { isSpatialRelation } from "./spatial.ts";

const COMPARISON = /<>|!=|<=|>=|==?|<|>/y;
const UNITS = /(?:(?:statute|nautical) miles|(?:kilo)?met(?:er|re)s|feet|degrees)\b/iy;
const ID_LIST = /IN\s*\(/iy;
const RESERVED = /(?:AND|OR|LIKE|ILIKE|BETWEEN|IS)(?![\p{L}\p{N}_:.]|\s*\()/iuy;

/** Parses a filter. Unlike `parseEcqlExpression`, it refuses arithmetic or a bare value. */
export function parseEcql(text: string): Expression {
  const scanner = new Scanner(text);
  const filter = disjunction(scanner);
  scanner.finish();
  const isValue = filter.kind === "arithmetic" || (filter.kind === "literal" && typeof filter.value !== "boolean");
  return isValue ? scanner.fail("a comparison") : filter;
}

export function parseEcqlExpression(text: string): Expression {
  const scanner = new Scanner(text);
  const expression = disjunction(scanner);
  scanner.finish();
  return expression;
}

function disjunction(scanner: Scanner): Expression {
  const operands = [conjunction(scanner)];
  while (scanner.keyword("OR")) operands.push(conjunction(scanner));
  return operands.length === 1 ? operands[0] : { kind: "or", operands };
}

function conjunction(scanner: Scanner): Expression {
  const operands = [negation(scanner)];
  while (scanner.keyword("AND")) operands.push(negation(scanner));
  return operands.length === 1 ? operands[0] : { kind: "and", operands };
}

function negation(scanner: Scanner): Expression {
  return scanner.nested(() => {
    scanner.descend();
    return scanner.keyword("NOT") ? { kind: "not", operand: negation(scanner) } : predicate(scanner);
  });
}

function predicate(scanner: Scanner): Expression {
  if (scanner.take(ID_LIST)) {
    const id = (): string => String(scanner.quoted("'") ?? scanner.number() ?? scanner.fail("an id"));
    return { kind: "id", ids: list(scanner, id) };
  }
  const operand = sum(scanner);
  const symbol = scanner.take(COMPARISON);
  if (symbol) return compare(operand, symbol.replace("!=", "<>").replace("==", "=") as Comparison, sum(scanner));
  if (scanner.keyword("IS")) {
    const isNegated = scanner.keyword("NOT");
    scanner.expect("NULL");
    return isNegated ? { kind: "not", operand: { kind: "isNull", operand } } : { kind: "isNull", operand };
  }
  if (scanner.keyword("NOT")) {
    return { kind: "not", operand: negatable(scanner, operand) ?? scanner.fail("IN, LIKE or BETWEEN") };
  }
  return negatable(scanner, operand) ?? temporal(scanner, operand) ?? existence(scanner, operand) ?? operand;
}

function compare(left: Expression, operator: Comparison, right: Expression): Expression {
  return { kind: "compare", operator, left, right, matchCase: true };
}

/** Parses the predicates that NOT may precede: IN, LIKE, ILIKE and BETWEEN. */
function negatable(scanner: Scanner, operand: Expression): Expression | undefined {
  const word = scanner.keyword("IN", "LIKE", "ILIKE", "BETWEEN");
  if (word === "IN") {
    scanner.expect("(");
    const values = list(scanner, () => sum(scanner));
    if (operand.kind !== "property") return { kind: "call", name: "in", args: [operand, ...values] };
    return { kind: "or", operands: values.map((value) => compare(operand, "=", value)) };
  }
  if (word === "BETWEEN") {
    const lower = sum(scanner);
    scanner.expect("AND");
    return { kind: "between", operand, lower, upper: sum(scanner) };
  }
  if (!word) return undefined;
  const pattern = scanner.quoted("'") ?? scanner.fail("a pattern in single quotes");
  return { kind: "like", operand, pattern, matchCase: word === "LIKE" };
}

function existence(scanner: Scanner, operand: Expression): Expression | undefined {
  if (operand.kind !== "property") return undefined;
  const exists: Expression = { kind: "call", name: "PropertyExists", args: [literal(operand.name)] };
  if (scanner.keyword("EXISTS")) return exists;
  return scanner.take(/DOES-NOT-EXIST\b/iy) ? { kind: "not", operand: exists } : undefined;
}

function temporal(scanner: Scanner, operand: Expression): Expression | undefined {
  const word = scanner.keyword("BEFORE", "AFTER", "DURING", "TEQUALS");
  if (!word) return undefined;
  const either = scanner.take(word === "BEFORE" ? /OR\s+DURING\b/iy : /OR\s+AFTER\b/iy);
  const period: Period = readPeriod(scanner) ?? { begin: sum(scanner) };
  if ((either || word === "DURING") && !period.end) scanner.fail('a period, such as "2020-01-01/P1M"');
  if (either && word === "BEFORE") return { kind: "temporal", relation: "before", operand, begin: period.end! };
  if (either) return { kind: "temporal", relation: "after", operand, begin: period.begin };
  const relation = ({ BEFORE: "before", AFTER: "after", DURING: "during", TEQUALS: "equals" } as const)[word];
  return { kind: "temporal", relation, operand, ...period };
}

function sum(scanner: Scanner): Expression {
  return chain(scanner, /[-+]/y, () => chain(scanner, /[*/]/y, () => primary(scanner)));
}

/** Parses operands that are joined by left-associative operators of one precedence. */
function chain(scanner: Scanner, operators: RegExp, operand: () => Expression): Expression {
  return scanner.nested(() => {
    let left = operand();
    for (let operator = scanner.take(operators); operator; operator = scanner.take(operators)) {
      scanner.descend();
      left = { kind: "arithmetic", operator: operator as "+" | "-" | "*" | "/", left, right: operand() };
    }
    return left;
  });
}

function primary(scanner: Scanner): Expression {
  const value = scanner.quoted("'") ?? readDate(scanner) ?? scanner.number() ?? scanner.geometry();
  if (value !== undefined) return literal(value);
  const bracket = scanner.take(/[([]/y);
  if (bracket) {
    const inner = disjunction(scanner);
    scanner.expect(bracket === "(" ? ")" : "]");
    return inner;
  }
  if (scanner.symbol("-")) {
    scanner.descend();
    return { kind: "arithmetic", operator: "-", left: literal(0), right: primary(scanner) };
  }
  const word = scanner.keyword("TRUE", "FALSE", "INCLUDE", "EXCLUDE", "NULL");
  if (word) return literal(word === "NULL" ? null : word === "TRUE" || word === "INCLUDE");
  const quoted = scanner.quoted('"');
  if (quoted !== undefined) return { kind: "property", name: quoted };
  const name = (scanner.peek(RESERVED) ? undefined : scanner.name()) ?? scanner.fail("a value or an attribute");
  return scanner.symbol("(") ? call(scanner, name) : { kind: "property", name };
}

/** Parses comma-separated items and the closing bracket. */
function list<T>(scanner: Scanner, item: () => T): T[] {
  const items = [item()];
  while (scanner.symbol(",")) items.push(item());
  scanner.expect(")");
  return items;
}

function call(scanner: Scanner, name: string): Expression {
  const lowered = name.toLowerCase();
  if (isSpatialRelation(lowered)) return spatial(scanner, lowered);
  if (lowered === "envelope" && scanner.peek(/[-+.\d]/y)) {
    const [west, east, north, south] = corners(scanner);
    scanner.expect(")");
    return literal(rectangleOf([west, south, east, north]));
  }
  const argument = (): Expression => {
    const matrix = lowered === "relate" && scanner.take(/[TF*012]{9}(?=\s*\))/iy);
    return matrix ? literal(matrix) : disjunction(scanner);
  };
  const args = scanner.symbol(")") ? [] : list(scanner, argument);
  const called = lowered === "relate" && args.length === 3 ? "relatePattern" : name;
  requireFunction(called, args.length);
  return { kind: "call", name: called, args };
}

function corners(scanner: Scanner): [number, number, number, number] {
  const number = (): number => Number(scanner.number() ?? scanner.fail("a number"));
  const next = (): number => (scanner.symbol(",") ? number() : scanner.fail('","'));
  return [number(), next(), next(), next()];
}

function spatial(scanner: Scanner, relation: SpatialRelation): Expression {
  scanner.descend();
  scanner.crs = undefined;
  const left = sum(scanner);
  scanner.expect(",");
  const hasCorners = relation === "bbox" && scanner.peek(/[-+.\d]/y);
  const right = hasCorners ? literal(rectangleOf(corners(scanner))) : sum(scanner);
  let distance: number | undefined;
  let units: string | undefined;
  if (relation === "dwithin" || relation === "beyond") {
    scanner.expect(",");
    distance = Number(scanner.number() ?? scanner.fail("a distance"));
    if (scanner.symbol(",")) units = scanner.take(UNITS) ?? scanner.fail("a unit, such as meters");
  }
  const crs = hasCorners && scanner.symbol(",") ? (scanner.quoted("'") ?? scanner.fail("a CRS")) : scanner.crs;
  scanner.expect(")");
  return {
    kind: "spatial",
    relation,
    left,
    right,
    ...(distance !== undefined && { distance, units }),
    ...(crs && { crs }),
  };
}
