// The `Editor` for FlatGeobuf. Edits are held in memory. A commit writes the whole file again, on condition that it is
// still the version that was read.
import { InputError } from "../../../base/errors.ts";
import { compileFilter } from "../../../filter/compile.ts";
import { idsToMatch } from "../../../filter/conditions.ts";
import type { Expression, Value } from "../../../filter/expression.ts";
import type { Storage } from "../../../storage/storage.ts";
import type { Editor } from "../../capabilities.ts";
import { idColumnOf, RowFeature } from "../../row.ts";
import { readHeaderTable } from "../header-table.ts";
import type { FlatGeobufSource } from "../reader.ts";
import { FeatureIds } from "./ids.ts";
import { PendingEdits } from "./pending-edits.ts";
import { rewrite } from "./rewrite.ts";

export async function editFlatGeobuf(file: FlatGeobufSource, storage: Storage, key: string): Promise<Editor> {
  const { name, version, schema } = file;
  const header = readHeaderTable(file.header);
  const keyColumn = idColumnOf(schema.columns);
  const edits = new PendingEdits(file);
  const ids = await FeatureIds.load(edits, header.columns[keyColumn]);

  async function positionsOf(filter: Expression): Promise<number[]> {
    if (filter.kind === "id") return [...idsToMatch(filter)].flatMap((id) => ids.positionsOf(id));
    const passes = compileFilter(filter, schema);
    const positions: number[] = [];
    for await (const features of edits.scan({})) {
      for (const feature of features) if (passes(feature)) positions.push(feature.position);
    }
    return positions;
  }

  /** A header can declare a column as not nullable, and other programs rely on that. */
  function checkRequired(valueOf: (column: number) => Value | undefined): void {
    const empty = header.columns.find(({ nullable }, at) => !nullable && at !== keyColumn && valueOf(at) === null);
    if (empty) throw new InputError(`the column "${empty.name}" must have a value`);
  }

  return {
    source: { name, version, schema, live: true, scan: (scan) => edits.scan(scan) },
    async add(rows) {
      for (const { id } of rows) ids.reserve(id);
      return rows.map(({ id: wanted, geometry, values }) => {
        checkRequired((column) => values[column]);
        const id = ids.claim(wanted);
        edits.add(new RowFeature({ geometry, values: keyColumn < 0 ? values : values.with(keyColumn, id) }, id));
        return id;
      });
    },
    async modify(filter, change) {
      checkRequired((column) => change.values.get(column));
      const positions = await positionsOf(filter);
      edits.modify(positions, change);
      return positions.length;
    },
    async remove(filter) {
      const positions = await positionsOf(filter);
      edits.remove(positions);
      return positions.length;
    },
    async commit() {
      if (edits.isEdited) await storage.write(key, rewrite(edits, header, ids), { replaces: version });
    },
    // There is nothing to undo, since only a commit writes.
    rollback: async () => undefined,
  };
}
