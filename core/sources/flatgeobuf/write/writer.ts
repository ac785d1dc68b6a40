// Streams a FlatGeobuf file: header, index, records. The header and the index depend on all the features, so the
// records are first collected in a `RecordStore`.
import { DEFAULT_NODE_SIZE } from "flatgeobuf/lib/mjs/packedrtree.js";
import { InputError } from "../../../base/errors.ts";
import { emptyEnvelope, envelopeOf, type Envelope } from "../../../geometry/envelope.ts";
import { GEOMETRY_CODES } from "../../../geometry/wkb-writer.ts";
import type { Row } from "../../row.ts";
import type { Schema } from "../../source.ts";
import { crsTable, encodeHeader, type HeaderTable } from "./header.ts";
import { hilbertOrder } from "./hilbert.ts";
import { IndexEntries } from "./index-entries.ts";
import { RecordStore } from "./record-store.ts";
import { geometryTable, RecordEncoder } from "./record.ts";
import { encodeTree, isScattered } from "./tree.ts";

/** The writer copies both fields before it asks for the next record, so their buffers may be reused. */
export interface EncodedRecord {
  readonly bytes: Uint8Array;
  readonly envelope: Readonly<Envelope>;
}

export interface WriteSettings {
  /** False sorts the features spatially, so that a tile needs fewer reads. That changes their drawing order. */
  readonly keepOrder?: boolean | "unless-scattered" | undefined;
  /** False leaves out the spatial index, and keeps the order. */
  readonly index?: boolean | undefined;
  /** How many bytes of features are held before they go to a temporary file. */
  readonly memory?: number | undefined;
  readonly signal?: AbortSignal | undefined;
}

/** What is known once all the features have been read. */
export interface WriteSummary {
  readonly count: number;
  /** Whether an index over the features in their original order would be slow to search. */
  readonly scattered: boolean;
}

/** Returns header fields to override, once all the features have been read. */
export type DescribeHeader = (summary: WriteSummary) => Partial<HeaderTable>;

type Batches<Item> = AsyncIterable<Iterable<Item>> | Iterable<Iterable<Item>>;

const DEFAULT_MEMORY = 32 << 20;
/** A record numbers its columns with 16 bits. */
const MAX_COLUMNS = 65_535;

/**
 * Streams a FlatGeobuf file. Memory grows by about 50 bytes for each feature, whatever its size. The header's geometry
 * type, count and envelope are computed from the rows. Z and M are kept if the schema has them.
 */
export function writeFlatGeobuf(
  schema: Schema,
  batches: Batches<Row>,
  settings: WriteSettings & Pick<HeaderTable, "name" | "metadata"> & { describe?: DescribeHeader } = {},
): AsyncIterable<Uint8Array> {
  const encoder = new RecordEncoder(schema.columns);
  const types = new Set<number>();
  function* encode(rows: Iterable<Row>): Generator<EncodedRecord> {
    for (const { geometry, values } of rows) {
      const table = geometryTable(geometry, schema);
      if (table) types.add(table.type);
      yield { bytes: encoder.encode(table, values), envelope: geometry ? envelopeOf(geometry) : emptyEnvelope() };
    }
  }
  async function* records(): AsyncGenerator<Iterable<EncodedRecord>> {
    for await (const rows of batches) yield encode(rows);
  }
  function header(summary: WriteSummary): HeaderTable {
    const declared = schema.geometryType ? GEOMETRY_CODES[schema.geometryType] : 0;
    const geometryType = types.size > 1 ? 0 : ([...types][0] ?? declared);
    const { columns, hasZ, hasM } = schema;
    const { name, metadata, describe } = settings;
    return { name, metadata, geometryType, columns, hasZ, hasM, crs: crsTable(schema.crs), ...describe?.(summary) };
  }
  return writeRecords(header, records(), settings);
}

/** Streams a file of records that are already encoded. `header` is called once they have all been read. */
export async function* writeRecords(
  header: (summary: WriteSummary) => HeaderTable,
  batches: Batches<EncodedRecord>,
  { keepOrder = false, index = true, memory = DEFAULT_MEMORY, signal }: WriteSettings = {},
): AsyncGenerator<Uint8Array> {
  const entries = new IndexEntries();
  const store = new RecordStore(memory);
  try {
    for await (const records of batches) {
      signal?.throwIfAborted();
      for (const { bytes, envelope } of records) entries.add(envelope, store.add(bytes));
    }
    const scattered = isScattered(entries);
    const table = header({ count: entries.count, scattered });
    if (table.columns.length > MAX_COLUMNS) {
      throw new InputError(`FlatGeobuf holds at most ${MAX_COLUMNS} columns`, { fault: "limit" });
    }
    const indexed = index && entries.count > 0;
    yield encodeHeader(table, entries.extent, entries.count, indexed ? DEFAULT_NODE_SIZE : 0);
    if (!indexed) return yield* store.inOrder();
    const keeps = keepOrder === "unless-scattered" ? !scattered : keepOrder;
    const order = keeps ? entries.originalOrder() : hilbertOrder(entries);
    yield* encodeTree(entries, order);
    yield* keeps ? store.inOrder() : store.reordered(entries, order);
  } finally {
    store.close();
  }
}
