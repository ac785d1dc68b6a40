// Writes any source as indexed FlatGeobuf.
import { emptyEnvelope } from "../../../geometry/envelope.ts";
import type { Row } from "../../row.ts";
import type { Feature, FeatureSource } from "../../source.ts";
import { readHeaderTable } from "../header-table.ts";
import { isFlatGeobuf, type FlatGeobufSource } from "../reader.ts";
import {
  writeFlatGeobuf,
  writeRecords,
  type DescribeHeader,
  type EncodedRecord,
  type WriteSettings,
} from "./writer.ts";

/** Streams the new file. If the source is FlatGeobuf, its records and header fields are copied without decoding. */
export function copySource(
  source: FeatureSource,
  describe: DescribeHeader,
  settings: WriteSettings,
): AsyncIterable<Uint8Array> {
  if (!isFlatGeobuf(source)) return writeFlatGeobuf(source.schema, rowsOf(source, settings), { ...settings, describe });
  const header = readHeaderTable(source.header);
  return writeRecords((summary) => ({ ...header, ...describe(summary) }), recordsOf(source, settings), settings);
}

async function* rowsOf(source: FeatureSource, { signal }: WriteSettings): AsyncGenerator<Row[]> {
  const { columns } = source.schema;
  const rowOf = (feature: Feature): Row => ({
    geometry: feature.geometry(),
    values: columns.map((_, column) => feature.value(column)),
  });
  for await (const features of source.scan({ signal })) yield features.map(rowOf);
}

async function* recordsOf(source: FlatGeobufSource, { signal }: WriteSettings): AsyncGenerator<EncodedRecord[]> {
  for await (const features of source.scan({ signal })) {
    yield features.map((feature) => ({ bytes: feature.bytes(), envelope: feature.envelope(emptyEnvelope()) }));
  }
}
