// Edits a table: turns additions, changes and removals of features into `INSERT`, `UPDATE` and `DELETE` statements.
import { InputError } from "../../base/errors.ts";
import { isNumericColumn } from "../../filter/compare.ts";
import type { Expression, Value } from "../../filter/expression.ts";
import type { Geometry } from "../../geometry/geometry.ts";
import type { Change, Editor, NewRow } from "../capabilities.ts";
import { checkValue } from "../edit/values.ts";
import { selectFeatures } from "../query/select.ts";
import type { FeatureId } from "../row.ts";
import type { Field } from "./dialect.ts";
import { idOf } from "./select.ts";
import { createSessionQueue } from "./session-queue.ts";
import { collectRows, type Database } from "./session.ts";
import { tableSource, type SourceDescription } from "./source.ts";
import { joined, junction, sql, type Sql } from "./statement.ts";
import type { Table } from "./table.ts";
import { decodeValue, isStorable } from "./values.ts";
import { conditionOf } from "./where.ts";

const KEYS_PER_STATEMENT = 500;

type Assignment = readonly [column: Sql, value: Sql];

/** Begins a database transaction, which the editor's `commit` or `rollback` ends. */
export async function editTable(description: SourceDescription, table: Table, database: Database): Promise<Editor> {
  if (table.readOnly) throw new InputError(`cannot be edited, since ${table.readOnly}`, { file: description.name });
  const { dialect, fields, key } = table;
  const session = await database.begin("write");
  const { exclusive, runQuery } = createSessionQueue(session);
  const source = tableSource({ ...description, live: true }, table, runQuery);
  const keyField = key.length === 1 ? fields[key[0]] : undefined;
  let isEdited = false;

  function assignments(
    values: Iterable<readonly [number, Value]>,
    geometry: Geometry | null | undefined,
  ): Assignment[] {
    const own = [...values]
      .filter(([column]) => fields[column].filled !== "always")
      .map(([column, value]): Assignment => [dialect.quote(fields[column].name), written(value, fields[column])]);
    if (geometry === undefined) return own;
    const stored = geometry ? table.geometry.write(geometry, table.srid) : sql`NULL`;
    return [...own, [dialect.quote(table.geometry.name), stored]];
  }

  /**
   * Runs a statement on the rows that pass a filter. If SQL cannot test the filter exactly, the rows are selected by
   * key.
   */
  async function apply(statement: Sql, filter: Expression): Promise<number> {
    const condition = conditionOf(filter, table);
    let count = 0;
    for (const where of condition.isExact ? [condition.sql] : await keysPassing(filter)) {
      count += await exclusive(() => session.change(sql`${statement} WHERE ${where}`));
    }
    isEdited ||= count > 0;
    return count;
  }

  async function keysPassing(filter: Expression): Promise<Sql[]> {
    const tests: Sql[] = [];
    for await (const features of selectFeatures(source, { selection: { filter } }, key)) {
      for (const feature of features) tests.push(hasKey(key.map((column) => feature.value(column))));
    }
    return Array.from({ length: Math.ceil(tests.length / KEYS_PER_STATEMENT) }, (_, group) =>
      junction("OR", tests.slice(group * KEYS_PER_STATEMENT, (group + 1) * KEYS_PER_STATEMENT)),
    );
  }

  function hasKey(parts: readonly Value[]): Sql {
    const tests = key.map(
      (column, at) => sql`${dialect.quote(fields[column].name)} = ${written(parts[at], fields[column])}`,
    );
    return junction("AND", tests);
  }

  /** Resolves to the key of a new row, or to undefined if the database assigns the key. */
  async function keyFor({ id, values }: NewRow): Promise<Value[] | undefined> {
    if (keyField && id === undefined) return keyField.filled ? undefined : [await nextKey(keyField)];
    const parts = keyField ? [checkValue(id, keyField)] : key.map((column) => values[column]);
    if (parts.includes(null)) {
      throw new InputError(`a new feature needs its ${key.map((column) => `"${fields[column].name}"`).join(" and ")}`);
    }
    const taken = await collectRows(runQuery(sql`SELECT 1 FROM ${table.from()} WHERE ${hasKey(parts)}`));
    if (taken.length > 0) throw new InputError(`there is a feature with the id ${idOf(parts)} already`);
    return parts;
  }

  async function nextKey({ name, type }: Field): Promise<Value> {
    if (!isNumericColumn(type)) throw new InputError(`a new feature needs an id, since "${name}" has no default`);
    const next = sql`SELECT COALESCE(MAX(${dialect.quote(name)}), 0) + 1 FROM ${table.from()}`;
    return decodeValue((await collectRows(runQuery(next)))[0][0], type);
  }

  async function add(row: NewRow): Promise<FeatureId> {
    const parts = await keyFor(row);
    const values = new Map([...row.given].map((column) => [column, row.values[column]]));
    parts?.forEach((part, at) => values.set(key[at], part));
    const all = assignments(values, row.geometry);
    const [columns, given] = [0, 1].map((side) => joined(all.map((assignment) => assignment[side])));
    const statement = sql`INSERT INTO ${table.from()} (${columns}) VALUES (${given})`;
    isEdited = true;
    if (parts) return exclusive(() => session.change(statement)).then(() => idOf(parts));
    const { name, type } = keyField as Field;
    return idOf([decodeValue(await exclusive(() => session.insert(statement, dialect.quote(name))), type)]);
  }

  /** `replace` sets every column that it does not name to null, but the columns of the key must keep their values. */
  function withoutKey({ values }: Change): [number, Value][] {
    return [...values].filter(([column, value]) => value !== null || !key.includes(column));
  }

  return {
    source,
    async add(rows) {
      const ids: FeatureId[] = [];
      for (const row of rows) ids.push(await add(row));
      return ids;
    },
    modify(filter, change) {
      const all = assignments(withoutKey(change), change.geometry);
      const geometry = dialect.quote(table.geometry.name);
      const set = all.length > 0 ? all : [[geometry, geometry]];
      return apply(
        sql`UPDATE ${table.from()} SET ${joined(set.map(([column, value]) => sql`${column} = ${value}`))}`,
        filter,
      );
    },
    remove: (filter) => apply(sql`DELETE FROM ${table.from()}`, filter),
    async commit() {
      try {
        await exclusive(
          async () => isEdited && table.name && dialect.beforeCommit?.(session, table.name, table.geometry),
        );
      } catch (error) {
        await session.end("ROLLBACK");
        throw error;
      }
      await session.end("COMMIT");
    },
    rollback: () =>
      exclusive(async () => undefined)
        .catch(() => undefined)
        .then(() => session.end("ROLLBACK")),
  };
}

function written(value: Value, { name, write }: Field): Sql {
  if (typeof value === "string" && !isStorable(value)) {
    throw new InputError(`a value of "${name}" holds a NUL or half a character, which a database cannot store`);
  }
  return value === null ? sql`NULL` : write(value);
}
