// Pushes an aggregation down to the database as one `GROUP BY` query. The results must equal those of aggregating the
// features in JavaScript, so an aggregate that SQL would compute differently is finished here from grouped rows.
import { toExactNumber } from "../../filter/coerce.ts";
import type { Value } from "../../filter/expression.ts";
import type { Aggregate, AggregateRequest, Group } from "../capabilities.ts";
import { accumulatorFor, checkDistinct, identityOf } from "../query/accumulators.ts";
import type { Field } from "./dialect.ts";
import { selectList } from "./select.ts";
import type { RunQuery, Tuple } from "./session.ts";
import { joined, raw, sql, type Sql } from "./statement.ts";
import type { Table } from "./table.ts";
import { decodeValue } from "./values.ts";

/** What one aggregate adds to the statement, and how the rows of a group are folded into its result. */
interface SqlAggregate {
  readonly selected: readonly Sql[];
  /** An extra `GROUP BY` expression, which splits each group into several rows. */
  readonly splitBy?: Sql;
  start(): { add(values: Tuple): void; result(): Value | Value[] };
}

const SMALL_INTEGERS: readonly string[] = ["byte", "ubyte", "short", "ushort", "int", "uint"];

/** Resolves to undefined if the database cannot compute exactly the same result as JavaScript would. */
export async function aggregateRows(
  { fields, from }: Table,
  runQuery: RunQuery,
  where: Sql,
  { groupBy, aggregates, signal }: AggregateRequest,
): Promise<Group[] | undefined> {
  const parts = aggregates.flatMap(({ operation, column = -1 }) => partFor(operation, fields[column]) ?? []);
  const keys = groupBy.map((column) => exactKey(fields[column]));
  if (parts.length < aggregates.length || !keys.every((key) => key !== undefined)) return undefined;
  const selected = [...keys, ...parts.flatMap((part) => part.selected), sql`COUNT(*)`];
  const splits = [...keys, ...parts.flatMap(({ splitBy }) => (splitBy ? [splitBy] : []))];
  const grouping = splits.length > 0 ? sql` GROUP BY ${joined(splits)}` : [];

  const groups = new Map<string, { key: Value[]; accumulators: ReturnType<SqlAggregate["start"]>[] }>();
  function accumulatorsOf(key: Value[]): ReturnType<SqlAggregate["start"]>[] {
    const identity = JSON.stringify(key.map((value) => (value === null ? null : String(identityOf(value)))));
    const group = groups.get(identity) ?? { key, accumulators: parts.map((part) => part.start()) };
    checkDistinct(groups.set(identity, group).size);
    return group.accumulators;
  }
  if (groupBy.length === 0) accumulatorsOf([]);
  for await (const rows of runQuery(
    sql`SELECT ${selectList(selected)} FROM ${from()} WHERE ${where}${grouping}`,
    signal,
  )) {
    for (const row of rows) {
      let at = keys.length;
      const accumulators = accumulatorsOf(groupBy.map((column, index) => decodeValue(row[index], fields[column].type)));
      accumulators.forEach((accumulator, index) =>
        accumulator.add(row.slice(at, (at += parts[index].selected.length))),
      );
    }
  }
  return Array.from(groups.values(), ({ key, accumulators }) => ({
    key,
    results: accumulators.map((accumulator) => accumulator.result()),
  }));
}

function exactKey({ exact, sortKey }: Field): Sql | undefined {
  return sortKey && exact;
}

function partFor(operation: Aggregate["operation"], field: Field | undefined): SqlAggregate | undefined {
  if (!field) return counted(sql`*`);
  if (operation === "count") return counted(sql`CASE WHEN (${field.read}) IS NOT NULL THEN 1 END`);
  const key = exactKey(field);
  if (!key) return undefined;
  if (operation === "min" || operation === "max") {
    return accumulated(operation, field, { selected: [sql`${raw(operation)}(${key})`] });
  }
  if (operation === "unique") return accumulated(operation, field, { selected: [key], splitBy: key });
  if (SMALL_INTEGERS.includes(field.type)) return summed(operation, key);
  // A server's sum of floats depends on their order, and its sum of 64-bit integers may overflow. So each distinct
  // value is fetched with its count.
  return accumulated(operation, field, { selected: [key, sql`COUNT(*)`], splitBy: key });
}

function counted(what: Sql): SqlAggregate {
  return {
    selected: [sql`COUNT(${what})`],
    start() {
      let count = 0;
      return { add: ([some]) => (count += Number(some)), result: () => count };
    },
  };
}

function summed(operation: "sum" | "mean", integer: Sql): SqlAggregate {
  return {
    selected: [sql`SUM(${integer})`, sql`COUNT(${integer})`],
    start() {
      let [total, count] = [0n, 0];
      return {
        add([sum, some]) {
          total += BigInt(String(sum ?? 0));
          count += Number(some);
        },
        result: () => (count === 0 ? null : operation === "sum" ? toExactNumber(String(total)) : Number(total) / count),
      };
    },
  };
}

/** Feeds each value, as often as it occurs, to the accumulator that file sources use. */
function accumulated(
  operation: Aggregate["operation"],
  field: Field,
  statement: Omit<SqlAggregate, "start">,
): SqlAggregate {
  return {
    ...statement,
    start() {
      const { add, result } = accumulatorFor(operation, field);
      return {
        add([stored, times = 1]) {
          const value = decodeValue(stored, field.type);
          if (value !== null) for (let left = Number(times); left > 0; left--) add(value);
        },
        result,
      };
    },
  };
}
