// Reads all of one layer, which finds damage anywhere in its source, and stores the feature hashes that the next
// publish will compare with.
import { hashJson } from "../../base/hash-json.ts";
import type { LoadedMap } from "../../map/load.ts";
import { tileView } from "../../map/views.ts";
import type { FeatureLayer, Layer, LayerBase } from "../../render/scene.ts";
import { createProjection } from "../../render/transform/create-projection.ts";
import { releaseFileKey } from "../../state/keys.ts";
import type { PublishedLayer } from "../../state/release.ts";
import { FEATURE_HASH_FORMAT, hashFeatures } from "../diff/feature-hashes.ts";
import { styledAttributes } from "../diff/styled-attributes.ts";

export async function prepareLayer(map: LoadedMap, layer: Layer, signal?: AbortSignal): Promise<PublishedLayer> {
  const { name: source, version } = layer.source;
  const { envelope } = layer;
  if (layer.kind === "raster" || layer.field) {
    await (layer.kind === "raster" ? layer.source : layer.field)?.verify();
    return { source, version, schemaHash: "", envelope };
  }
  const { columns, count } = layer.source.schema;
  const sharing = map.layers.filter(
    (other): other is FeatureLayer =>
      other.kind === "features" && other.source.name === source && other.source.version === version,
  );
  const styled = styledAttributes(sharing, columns);
  const schemaHash = hashJson([
    styled.columns.map((column) => columns[column]),
    await projectionParameters(map, layer),
  ]);
  if (layer.source.live) return { source, version, schemaHash };

  const featureHashes = releaseFileKey(
    map.name,
    "featureHashes",
    hashJson([FEATURE_HASH_FORMAT, source, version, styled]),
  );
  if (!(await map.derived.stat(featureHashes))) {
    const { bytes } = await hashFeatures(layer.source, styled, signal);
    await map.derived.write(featureHashes, bytes, { signal });
  }
  return { source, version, schemaHash, featureHashes, featureHashFormat: FEATURE_HASH_FORMAT, features: count };
}

/** How a layer is projected depends in part on the envelope of all its data, which a single edit can move. */
function projectionParameters(map: LoadedMap, layer: LayerBase): Promise<unknown[]> {
  return Promise.all(
    map.grids.map(async ({ id }) => {
      const view = tileView(map, { z: 0, x: 0, y: 0, grid: id });
      const { wrapWidth, unitsAcrossPixel, unitsPerPixel } = await createProjection(layer, view, [0, 0, 1, 1]);
      return [wrapWidth, unitsAcrossPixel ?? unitsPerPixel];
    }),
  );
}
