// A FlatGeobuf feature as a view of its record's bytes. It decodes only the attribute or geometry that is asked for.
import type { Value } from "../../filter/expression.ts";
import { emptyEnvelope, envelopeOf, type Envelope } from "../../geometry/envelope.ts";
import type { Geometry } from "../../geometry/geometry.ts";
import { Block } from "../pages.ts";
import { idColumnOf } from "../row.ts";
import type { Feature } from "../source.ts";
import { decodeGeometry, followOffset } from "./geometry.ts";
import { COLUMN_TYPES, damaged, type FileHeader } from "./header.ts";
import { decodeProperty } from "./properties.ts";

/** What the features of one file need in order to decode their records. */
export interface RecordLayout {
  readonly file: string;
  readonly typeCode: number;
  readonly columnTypes: Uint8Array;
  /** The index of the id column, or -1. */
  readonly idColumn: number;
}

/** A feature of this size or more is read and cached as a block of its own, which keeps its decoded geometry. */
export const LARGE_FEATURE_BYTES: number = 32 * 1024;

// The vtable offsets of the fields of the Feature table.
const GEOMETRY = 4;
const PROPERTIES = 6;

export function layoutOf({ schema, typeCode }: FileHeader, file: string): RecordLayout {
  const columnTypes = Uint8Array.from(schema.columns, ({ type }) => COLUMN_TYPES.indexOf(type));
  return { file, typeCode, columnTypes, idColumn: idColumnOf(schema.columns) };
}

const UNREAD = new Block(new Uint8Array(0));

export class FlatGeobufFeature implements Feature {
  /** The feature's position in the file, from 0. */
  readonly position: number;
  readonly layout: RecordLayout;
  /** The record's offset within the feature section, and the number of bytes up to the next record. */
  readonly offset: number;
  readonly size: number;
  /** The block that holds the record at `start`. It stays `UNREAD` for a point that is drawn from the index alone. */
  block: Block = UNREAD;
  start: number = 0;
  /** The feature's index node is at `nodes[node]`. `nodes` is undefined while an index is being built. */
  private readonly nodes: Float64Array | undefined;
  private readonly node: number;
  private decoded: Geometry | null | undefined = undefined;
  /** The last value is cached, because successive rules usually test the same column. */
  private lastColumn: number = -1;
  private lastValue: Value = null;

  constructor(
    layout: RecordLayout,
    position: number,
    offset: number,
    size: number,
    nodes?: Float64Array,
    node: number = 0,
  ) {
    this.position = position;
    this.layout = layout;
    this.offset = offset;
    this.size = size;
    this.nodes = nodes;
    this.node = node;
  }

  /** Returns whether the feature's envelope in the index is a single point. */
  hasPointEnvelope(): boolean {
    const { nodes, node } = this;
    return nodes !== undefined && nodes[node] === nodes[node + 2] && nodes[node + 1] === nodes[node + 3];
  }

  id(): number | bigint | string {
    const id = this.layout.idColumn < 0 ? null : this.value(this.layout.idColumn);
    return typeof id === "number" || typeof id === "bigint" || typeof id === "string" ? id : this.position;
  }

  value(column: number): Value {
    if (column === this.lastColumn || this.block === UNREAD) return this.lastValue;
    try {
      const vector = this.followField(PROPERTIES);
      this.lastValue = vector === 0 ? null : decodeProperty(this.block, vector, this.layout.columnTypes, column);
    } catch (error) {
      throw this.toInputError(error);
    }
    this.lastColumn = column;
    return this.lastValue;
  }

  geometry(): Geometry | null {
    if (this.decoded !== undefined) return this.decoded;
    const { block } = this;
    if (block.geometry !== undefined) return block.geometry;
    if (block === UNREAD && this.nodes) return { type: "Point", xy: this.nodes.subarray(this.node, this.node + 2) };
    try {
      const table = this.followField(GEOMETRY);
      const size = block.view.getUint32(this.start, true);
      this.decoded = table === 0 ? null : decodeGeometry(block, table, this.layout.typeCode, size);
      if (size >= LARGE_FEATURE_BYTES && size + 4 === block.bytes.length) block.geometry = this.decoded;
    } catch (error) {
      throw this.toInputError(error);
    }
    return this.decoded;
  }

  envelope(box: Envelope): Envelope {
    const { nodes, node } = this;
    if (!nodes) {
      const geometry = this.geometry();
      return Object.assign(box, geometry ? envelopeOf(geometry) : emptyEnvelope());
    }
    box[0] = nodes[node];
    box[1] = nodes[node + 1];
    box[2] = nodes[node + 2];
    box[3] = nodes[node + 3];
    return box;
  }

  /** Returns the record as it is stored, with its length prefix. */
  bytes(): Uint8Array {
    return this.block.bytes.subarray(this.start, this.start + 4 + this.block.view.getUint32(this.start, true));
  }

  private followField(slot: number): number {
    const { view } = this.block;
    return followOffset(view, this.start + 4 + view.getUint32(this.start + 4, true), slot);
  }

  private toInputError(error: unknown): unknown {
    if (!(error instanceof RangeError)) return error;
    return damaged(this.layout.file, `feature ${this.position} cannot be read (${error.message})`);
  }
}
