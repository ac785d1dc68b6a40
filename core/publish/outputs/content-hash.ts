// Hashes all that an image is drawn from: the styles, the view, and each feature near the view that a rule matches,
// with the values that the style reads, in drawing order. This reads as much as a render, but paints nothing.
import { hashJson } from "../../base/hash-json.ts";
import type { LoadedMap } from "../../map/load.ts";
import { matchingRules } from "../../render/compile/match-rules.ts";
import { labellersOf, planScene, type LayerPlan } from "../../render/compile/plan.ts";
import { openFeatureStreams, type FeatureStream } from "../../render/query/feature-streams.ts";
import type { View } from "../../render/view.ts";
import { Hasher } from "../diff/hasher.ts";

export async function hashContent(map: LoadedMap, view: View, signal?: AbortSignal): Promise<string> {
  const plans = await planScene(map, view);
  const labellers = labellersOf(plans);
  const hash = new Hasher();
  hash.reset();
  for (const [index, plan] of plans.entries()) {
    hash.add(plan ? index : map.layers[index].source.version);
    if (!plan) continue;
    for (const reading of await openFeatureStreams(plan, view, labellers, signal))
      await addFeatures(hash, plan, reading);
  }
  return hashJson([
    map.styleRevision,
    view.crs.id,
    view.bbox,
    view.width,
    view.height,
    view.ratio,
    hash.low,
    hash.high,
  ]);
}

async function addFeatures(hash: Hasher, plan: LayerPlan, { batches }: FeatureStream): Promise<void> {
  const { columns = [], exact = false } = plan.allHints ?? {};
  for await (const features of batches) {
    for (const feature of features) {
      if (plan.test && !plan.test(feature)) continue;
      if (plan.passes.every((pass) => matchingRules(pass, feature).length === 0)) continue;
      hash.add(feature.geometry());
      for (const column of columns) hash.add(feature.value(column));
      if (exact) hash.add(feature.id());
    }
  }
}
