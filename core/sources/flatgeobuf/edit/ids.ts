// Finds the features of an edited file by id, and assigns ids to new features. In a file with no key column, a
// feature's id is its position.
import { InputError } from "../../../base/errors.ts";
import type { Column } from "../../../filter/expression.ts";
import { checkValue } from "../../edit/values.ts";
import { isObject } from "../../geojson-feature.ts";
import { isFeatureId, type FeatureId } from "../../row.ts";
import type { ColumnTable } from "../write/header.ts";
import { IdTable } from "./id-table.ts";
import type { PendingEdits } from "./pending-edits.ts";

/** The column that is added to a file with no `fid` or `id` column, once positions can no longer serve as ids. */
const NEW_KEY_COLUMN: Column = { name: "fid", type: "long" };

/** The next free id is stored under this name in the key column's JSON metadata, so that no id is ever used twice. */
const NEXT_ID = "tilepress:nextId";

export class FeatureIds {
  readonly #edits: PendingEdits;
  readonly #column: ColumnTable;
  /** The ids that differ from their feature's position. */
  readonly #positions: IdTable;
  /** How many features at the start have their position as their id. */
  #positional: number;
  #next: bigint;

  private constructor(edits: PendingEdits, column: ColumnTable | undefined) {
    this.#edits = edits;
    this.#positions = new IdTable(edits.length);
    this.#column = column ?? NEW_KEY_COLUMN;
    this.#positional = column ? 0 : edits.length;
    const noted = metadataOf(this.#column)?.[NEXT_ID];
    this.#next = BigInt(typeof noted === "string" && /^\d{1,20}$/.test(noted) ? noted : this.#positional);
  }

  /** Reads the ids of the file. `column` is its key column, if it has one. Call this before any feature is added. */
  static async load(edits: PendingEdits, column: ColumnTable | undefined): Promise<FeatureIds> {
    const ids = new FeatureIds(edits, column);
    if (!column) return ids;
    for await (const features of edits.file.scan({}))
      for (const feature of features) ids.#register(feature.id(), feature.position);
    return ids;
  }

  /** Whether every id still equals its feature's position, ignoring removals. */
  get arePositions(): boolean {
    return this.#positions.isEmpty;
  }

  positionsOf(id: string): number[] {
    const position = Number(id);
    const isPosition = Number.isInteger(position) && position >= 0 && position < this.#positional;
    const found = isPosition && String(position) === id ? [position] : [];
    return found.concat(this.#positions.positionsOf(id)).filter((at) => !this.#edits.isRemoved(at));
  }

  /** Makes sure that no assigned id equals this id, which a later feature of the same call will claim. */
  reserve(id: FeatureId | undefined): void {
    if (/^\d{1,20}$/.test(String(id)) && BigInt(id as FeatureId) >= this.#next)
      this.#next = BigInt(id as FeatureId) + 1n;
  }

  /**
   * Returns the id for the next added feature: `wanted`, or a new id if that is undefined. Throws if the id is taken.
   */
  claim(wanted: FeatureId | undefined): FeatureId {
    const id = checkValue(wanted ?? this.#next, this.#column);
    if (!isFeatureId(id)) throw new InputError(`the column "${this.#column.name}" cannot hold ids`);
    if (this.positionsOf(String(id)).length > 0)
      throw new InputError(`there is a feature with the id ${id} already: one with no id gets a new one`);
    this.#register(id, this.#edits.length);
    return id;
  }

  /** Returns the key column to write, with the next free id in its metadata. */
  column(): ColumnTable {
    const metadata = metadataOf(this.#column);
    if (!metadata) return this.#column;
    return { ...this.#column, metadata: JSON.stringify({ ...metadata, [NEXT_ID]: String(this.#next) }) };
  }

  #register(id: FeatureId, position: number): void {
    if (typeof id !== "number" || id >= this.#next) this.reserve(id);
    if (id === position && position === this.#positional) {
      this.#positional++;
      return;
    }
    this.#positions.add(id, position);
  }
}

/** Returns undefined if the metadata is not a JSON object. Such metadata is left unchanged. */
function metadataOf({ metadata }: ColumnTable): Record<string, unknown> | undefined {
  try {
    const json: unknown = JSON.parse(metadata || "{}");
    return isObject(json) ? json : undefined;
  } catch {
    return undefined;
  }
}
