// Expands one entry of a map file's `outputs` into the images that it asks for.
import { InputError } from "../../base/errors.ts";
import { suggestion } from "../../base/suggestion.ts";
import { resolveCrs } from "../../crs/lookup.ts";
import { transformEnvelope } from "../../crs/transform.ts";
import { compileFilter } from "../../filter/compile.ts";
import { emptyEnvelope, isEmptyEnvelope } from "../../geometry/envelope.ts";
import type { LoadedMap } from "../../map/load.ts";
import type { OutputEntry } from "../../map/map-file-schema.ts";
import type { ImageViewOptions } from "../../map/views.ts";
import type { FeatureLayer } from "../../render/scene.ts";
import { resolveKey } from "../../storage/keys.ts";
import { extentOf, frameFeature } from "./feature-bbox.ts";
import { compilePath } from "./paths.ts";

const MAX_FEATURES = 50_000;

/** One image to make. Its path is relative to the map's folder of outputs. */
export interface PlannedImage {
  readonly path: string;
  readonly entry: OutputEntry;
  viewOptions(): Promise<ImageViewOptions>;
}

/** Returns one image, or with `each`, an image for every feature that has a geometry and passes the layer's filter. */
export async function planImages(map: LoadedMap, entry: OutputEntry, signal?: AbortSignal): Promise<PlannedImage[]> {
  const { bbox, size, dpi, each } = entry;
  const path = resolveKey("", entry.path);
  const crs = entry.crs === undefined ? map.layers[0].crs : await resolveCrs(entry.crs);
  const viewOptions: ImageViewOptions = { bbox, crs, width: size?.[0], height: size?.[1], dpi };
  if (each === undefined) return [{ path, entry, viewOptions: async () => viewOptions }];

  const layer = layerNamed(map, each);
  const { columns } = layer.source.schema;
  const pathOf = compilePath(path, columns);
  const test = layer.filter && compileFilter(layer.filter, { columns, env: layer.env });
  const images: PlannedImage[] = [];
  for await (const batch of layer.source.scan({ filter: layer.filter, env: layer.env, signal })) {
    for (const feature of test ? batch.filter(test) : batch) {
      if (isEmptyEnvelope(feature.envelope(emptyEnvelope()))) continue;
      const extent = extentOf(feature, layer.crs);
      const frame = async (): Promise<ImageViewOptions> => ({
        ...viewOptions,
        bbox: frameFeature(await transformEnvelope(extent, layer.crs, crs), crs, entry),
      });
      images.push({ path: pathOf(feature), entry, viewOptions: frame });
    }
    if (images.length > MAX_FEATURES) {
      throw new InputError(`the layer "${each}" is over the limit of ${MAX_FEATURES} features`, { fault: "limit" });
    }
  }
  return images;
}

function layerNamed({ layers }: LoadedMap, name: string): FeatureLayer {
  const layer = layers.find((known) => known.name === name);
  const names = layers.map((known) => known.name);
  if (!layer) throw new InputError(`there is no layer "${name}"${suggestion(name, names)}`);
  if (layer.kind !== "features" || layer.field) throw new InputError(`the layer "${name}" has no features`);
  return layer;
}
