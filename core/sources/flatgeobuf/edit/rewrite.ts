// Writes a FlatGeobuf file again with its pending edits, and adds a key column if positions no longer serve as ids.
import { emptyEnvelope } from "../../../geometry/envelope.ts";
import { GEOMETRY_CODES } from "../../../geometry/wkb-writer.ts";
import { idColumnOf } from "../../row.ts";
import type { FlatGeobufFeature } from "../feature.ts";
import type { HeaderTable } from "../write/header.ts";
import { geometryTable, RecordEncoder, type GeometryTable } from "../write/record.ts";
import { writeRecords, type EncodedRecord } from "../write/writer.ts";
import type { FeatureIds } from "./ids.ts";
import type { EditedFeature, PendingEdits } from "./pending-edits.ts";
import { storedGeometry } from "./stored-geometry.ts";

/** Streams the edited file. Unchanged records are copied, and changed records keep every part that was not set. */
export function rewrite(edits: PendingEdits, before: HeaderTable, ids: FeatureIds): AsyncIterable<Uint8Array> {
  const needsKey = edits.hasRemovals || !ids.arePositions;
  const oldKey = idColumnOf(before.columns);
  const key = oldKey < 0 && needsKey ? before.columns.length : oldKey;
  const columns = key < 0 ? before.columns : before.columns.toSpliced(key, 1, ids.column());
  const isUniform = edits.geometries.every(({ type }) => GEOMETRY_CODES[type] === before.geometryType);
  const header = { ...before, columns, geometryType: isUniform ? before.geometryType : 0 };
  const encoder = new RecordEncoder(columns);

  function encode(feature: EditedFeature, geometry: GeometryTable | null): Uint8Array {
    const values = columns.map((_, column) => (column === oldKey || column !== key ? feature.value(column) : null));
    if (key >= 0 && edits.hasRemovals) values[key] ??= feature.id();
    else if (key !== oldKey) values[key] = feature.id();
    return encoder.encode(geometry, values);
  }

  function bytesOf(feature: EditedFeature<FlatGeobufFeature>): Uint8Array {
    const { stored, change } = feature;
    const needsId = key !== oldKey || (edits.hasRemovals && stored.value(key) === null);
    if (!change && !needsId && header.geometryType === before.geometryType) return stored.bytes();
    if (change?.geometry !== undefined) return encode(feature, geometryTable(change.geometry, header));
    return encode(feature, storedGeometry(stored, before.geometryType));
  }

  function* encodeEach<Item extends EditedFeature>(
    features: readonly Item[],
    bytes: (feature: Item) => Uint8Array,
  ): Generator<EncodedRecord> {
    for (const feature of features) yield { bytes: bytes(feature), envelope: feature.envelope(emptyEnvelope()) };
  }

  async function* records(): AsyncGenerator<Iterable<EncodedRecord>> {
    for await (const features of edits.scanStored({})) yield encodeEach(features, bytesOf);
    yield encodeEach(edits.additions(), (feature) => encode(feature, geometryTable(feature.geometry(), header)));
  }
  return writeRecords(() => header, records(), { keepOrder: true });
}
