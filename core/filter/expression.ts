// The expression tree that ECQL and OGC Filter are parsed to, and the values that it computes with.
import type { Geometry } from "../geometry/geometry.ts";

/**
 * An attribute's value, or the result of an expression. Dates and JSON are held as text. An integer is a `bigint` only
 * if a `number` cannot hold it.
 */
export type Value = null | boolean | number | bigint | string | Uint8Array | Geometry;

export type ColumnType =
  | "byte"
  | "ubyte"
  | "bool"
  | "short"
  | "ushort"
  | "int"
  | "uint"
  | "long"
  | "ulong"
  | "float"
  | "double"
  | "string"
  | "json"
  | "datetime"
  | "binary";

export interface Column {
  readonly name: string;
  readonly type: ColumnType;
}

/** The part of a feature that an expression can read. */
export interface EvaluationFeature {
  /** The `fid` or `id` column, else the feature's position in its source. */
  id(): number | bigint | string;
  /** The value of a column, by its index in the schema. */
  value(column: number): Value;
  geometry(): Geometry | null;
}

/** What the names in an expression refer to. */
export interface Scope {
  readonly columns: readonly Column[];
  /** Variables for the `env` function. */
  readonly env?: Readonly<Record<string, string | number>> | undefined;
}

export type Comparison = "=" | "<>" | "<" | "<=" | ">" | ">=";
export type SpatialRelation =
  | "bbox"
  | "intersects"
  | "disjoint"
  | "contains"
  | "within"
  | "touches"
  | "crosses"
  | "overlaps"
  | "equals"
  | "dwithin"
  | "beyond";

/**
 * A filter is an expression whose result is a boolean. Expressions are hashed into the names of stored files, so the
 * kinds, the names of the fields and the order in which parsers set them must not change.
 */
export type Expression =
  | { readonly kind: "literal"; readonly value: Value }
  | { readonly kind: "property"; readonly name: string; readonly line?: number }
  | { readonly kind: "call"; readonly name: string; readonly args: readonly Expression[]; readonly line?: number }
  | {
      readonly kind: "arithmetic";
      readonly operator: "+" | "-" | "*" | "/";
      readonly left: Expression;
      readonly right: Expression;
    }
  | {
      readonly kind: "compare";
      readonly operator: Comparison;
      readonly left: Expression;
      readonly right: Expression;
      readonly matchCase: boolean;
    }
  | { readonly kind: "and" | "or"; readonly operands: readonly Expression[] }
  | { readonly kind: "not" | "isNull"; readonly operand: Expression }
  | { readonly kind: "between"; readonly operand: Expression; readonly lower: Expression; readonly upper: Expression }
  /** The pattern is in SQL's form: `%`, `_`, and a backslash to escape. */
  | { readonly kind: "like"; readonly operand: Expression; readonly pattern: string; readonly matchCase: boolean }
  | { readonly kind: "id"; readonly ids: readonly string[]; readonly exact?: boolean }
  | {
      readonly kind: "spatial";
      readonly relation: SpatialRelation;
      readonly left: Expression;
      readonly right: Expression;
      /** The distance is in the units of the layer's CRS, unless `units` is set. `filterInCrs` converts it. */
      readonly distance?: number;
      readonly units?: string;
      /** The CRS of a literal geometry, if the filter names one. `filterInCrs` transforms the geometry. */
      readonly crs?: string;
    }
  /** With `end`, the operand is compared with the period from `begin` to `end`. */
  | {
      readonly kind: "temporal";
      readonly relation: "before" | "after" | "during" | "equals";
      readonly operand: Expression;
      readonly begin: Expression;
      readonly end?: Expression;
    };

export type Node<Kind extends Expression["kind"]> = Expression & { readonly kind: Kind };

/** A compiled expression. */
export type Evaluator<Result = Value> = (feature: EvaluationFeature) => Result;

/** How deep brackets, calls and chains of arithmetic may nest. Lists joined by AND or OR count as one level. */
export const MAX_EXPRESSION_DEPTH = 200;

export function literal(value: Value): Expression {
  return { kind: "literal", value };
}

/** Joins the pieces of mixed text into one expression. */
export function concatenation(pieces: readonly Expression[]): Expression {
  if (pieces.length === 1) return pieces[0];
  const texts = pieces.map((piece) => (piece.kind === "literal" ? piece.value : null));
  if (texts.every((text) => typeof text === "string")) return literal(texts.join(""));
  return { kind: "call", name: "Concatenate", args: pieces };
}

export interface SortKey {
  readonly property: string;
  readonly descending: boolean;
}
