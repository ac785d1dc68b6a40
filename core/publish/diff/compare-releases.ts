// Compares a map's new release with the previous one, layer by layer, and stores the boxes in which they differ.
import { hashJson } from "../../base/hash-json.ts";
import type { LoadedMap } from "../../map/load.ts";
import { releaseFileKey } from "../../state/keys.ts";
import type { Change } from "../../state/record.ts";
import type { PublishedLayer, Release } from "../../state/release.ts";
import { ChangedBoxes } from "./changed-boxes.ts";
import { compareFeatures, type FeatureDifference } from "./compare-features.ts";
import { FeatureHashes, widenForFloat32 } from "./feature-hashes.ts";

export interface ReleaseDifference {
  readonly changedFeatures: number;
  readonly boxes: Change["boxes"];
}

interface LayerDifference {
  readonly changedFeatures: number;
  /** The key of the changed boxes. It is `null` if the layer is unchanged, and undefined if it cannot be compared. */
  readonly boxes: string | null | undefined;
}

/** A source that several layers share is compared and counted once. */
export async function compareReleases(
  map: LoadedMap,
  before: Release | undefined,
  after: Release,
): Promise<ReleaseDifference> {
  const bySource = new Map<string, LayerDifference>();
  const boxes: LayerDifference["boxes"][] = [];
  for (const [index, layer] of after.layers.entries()) {
    const previous = [before?.layers[index], ...(before?.layers ?? [])].find((old) => old?.source === layer.source);
    const pairHash = hashJson([
      previous?.featureHashes,
      previous?.version,
      layer.featureHashes,
      layer.version,
      layer.source,
    ]);
    const difference = bySource.get(pairHash) ?? (await compareLayers(map, previous, layer, pairHash));
    bySource.set(pairHash, difference);
    const isComparable = previous?.schemaHash === layer.schemaHash;
    boxes.push(isComparable ? difference.boxes : undefined);
  }
  const hasOnlyFeatureChanges =
    before?.styleRevision === after.styleRevision && boxes.every((key) => key !== undefined);
  return {
    changedFeatures: [...bySource.values()].reduce((sum, { changedFeatures }) => sum + changedFeatures, 0),
    boxes: hasOnlyFeatureChanges ? boxes.map((key) => key ?? null) : undefined,
  };
}

async function compareLayers(
  { name, derived }: LoadedMap,
  before: PublishedLayer | undefined,
  after: PublishedLayer,
  pairHash: string,
): Promise<LayerDifference> {
  if (before?.version === after.version) return { changedFeatures: 0, boxes: null };
  let difference: FeatureDifference | undefined;
  if (before?.featureHashes && after.featureHashes && before.featureHashFormat === after.featureHashFormat) {
    const [old, fresh] = await Promise.all([derived.read(before.featureHashes), derived.read(after.featureHashes)]);
    difference = old && fresh && compareFeatures(new FeatureHashes(old.bytes), new FeatureHashes(fresh.bytes));
  } else if (before?.envelope && after.envelope) {
    difference = { changedFeatures: 0, boxes: new ChangedBoxes(2) };
    for (const envelope of [before.envelope, after.envelope]) difference.boxes.add(widenForFloat32(envelope));
  }
  if (!difference) return { changedFeatures: after.features ?? 0, boxes: undefined };

  const { bytes } = difference.boxes;
  const boxes = bytes.length > 0 ? releaseFileKey(name, "boxes", pairHash) : null;
  if (boxes) await derived.write(boxes, bytes);
  return { changedFeatures: difference.changedFeatures, boxes };
}
