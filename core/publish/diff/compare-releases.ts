import type { LoadedMap } from "../../map/load.ts";
import { hashJson } from "../../map/versions.ts";
import { releaseFileKey } from "../../state/keys.ts";
import type { Change, PublishedLayer, Release } from "../../state/record.ts";
import { ChangedBoxes } from "./changed-boxes.ts";
import { compareDigests, type Difference } from "./compare-features.ts";
import { Digests, widened } from "./feature-hashes.ts";

export interface EditionDifference {
  readonly changedFeatures: number;
  readonly boxes: Change["boxes"];
}

interface LayerDifference {
  readonly changedFeatures: number;
  /** `null`: nothing changed. `undefined`: there is no telling what did. */
  readonly boxes: string | null | undefined;
}

/** Compares a map's new release with the last, and stores where they differ. A source of several layers counts once. */
export async function compareEditions(
  map: LoadedMap,
  before: Release | undefined,
  after: Release,
): Promise<EditionDifference> {
  const bySource = new Map<string, LayerDifference>();
  const boxes: LayerDifference["boxes"][] = [];
  for (const [index, layer] of after.layers.entries()) {
    const partner = [before?.layers[index], ...(before?.layers ?? [])].find((old) => old?.source === layer.source);
    const pair = hashJson([partner?.featureHashes, partner?.version, layer.featureHashes, layer.version, layer.source]);
    const difference = bySource.get(pair) ?? (await compareLayers(map, partner, layer, pair));
    bySource.set(pair, difference);
    const isAlike = partner?.signature === layer.signature;
    boxes.push(isAlike ? difference.boxes : undefined);
  }
  const isLocal = before?.styleRevision === after.styleRevision && boxes.every((key) => key !== undefined);
  return {
    changedFeatures: [...bySource.values()].reduce((sum, { changedFeatures }) => sum + changedFeatures, 0),
    boxes: isLocal ? boxes.map((key) => key ?? null) : undefined,
  };
}

async function compareLayers(
  { name, derived }: LoadedMap,
  before: PublishedLayer | undefined,
  after: PublishedLayer,
  pair: string,
): Promise<LayerDifference> {
  if (before?.version === after.version) return { changedFeatures: 0, boxes: null };
  let difference: Difference | undefined;
  if (before?.featureHashes && after.featureHashes && before.digestFormat === after.digestFormat) {
    const [old, fresh] = await Promise.all([derived.read(before.featureHashes), derived.read(after.featureHashes)]);
    difference = old && fresh && compareDigests(new Digests(old.bytes), new Digests(fresh.bytes));
  } else if (before?.envelope && after.envelope) {
    difference = { changedFeatures: 0, boxes: new ChangedBoxes(2) };
    for (const envelope of [before.envelope, after.envelope]) difference.boxes.add(widened(envelope));
  }
  if (!difference) return { changedFeatures: after.features ?? 0, boxes: undefined };

  const { bytes } = difference.boxes;
  const boxes = bytes.length > 0 ? releaseFileKey(name, "boxes", pair) : null;
  if (boxes) await derived.write(boxes, bytes);
  return { changedFeatures: difference.changedFeatures, boxes };
}
