// Builds SQL statements from fragments, and keeps values apart from the text so that they are always bound as
// parameters.

/** SQL text, and the values to bind within it. A value never becomes text, and only `raw` turns a string into SQL. */
export type Sql = readonly (string | { readonly value: unknown })[];

export function sql(texts: TemplateStringsArray, ...pieces: readonly Sql[]): Sql {
  return texts.flatMap((text, at) => [text, ...(pieces[at] ?? [])]);
}

/** Use this only for our own keywords and numbers, and for quoted names. Never pass it a user's value. */
export function raw(text: string | number): Sql {
  return [String(text)];
}

export function parameter(value: unknown): Sql {
  return [{ value }];
}

export function joined(pieces: readonly Sql[], separator: string = ", "): Sql {
  return pieces.flatMap((piece, at) => (at === 0 ? piece : [separator, ...piece]));
}

/** Joins conditions as a balanced tree, since a long chain would exceed the nesting limit of a database's parser. */
export function junction(word: "AND" | "OR", operands: readonly Sql[]): Sql {
  if (operands.length === 0) return word === "AND" ? sql`1 = 1` : sql`1 = 0`;
  if (operands.length === 1) return operands[0];
  const half = operands.length >> 1;
  return sql`(${junction(word, operands.slice(0, half))} ${raw(word)} ${junction(word, operands.slice(half))})`;
}

export function quoted(name: string, mark: string = '"'): Sql {
  return raw(mark + name.replaceAll(mark, mark + mark) + mark);
}

export function parameterCount(statement: Sql): number {
  return statement.filter((piece) => typeof piece !== "string").length;
}

/** Returns the text and values for a driver. `marker` returns the placeholder for a position, which counts from 1. */
export function render(
  statement: Sql,
  marker: (position: number) => string = () => "?",
): { text: string; values: unknown[] } {
  const values: unknown[] = [];
  const pieces = statement.map((piece) => (typeof piece === "string" ? piece : marker(values.push(piece.value))));
  return { text: pieces.join(""), values };
}
