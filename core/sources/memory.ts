// Features that are given as GeoJSON objects instead of a file.
import { createHash } from "node:crypto";
import { inFile, InputError } from "../base/errors.ts";
import type { Storage } from "../storage/storage.ts";
import { openFlatGeobuf } from "./flatgeobuf/reader.ts";
import { writeFlatGeobuf } from "./flatgeobuf/write/writer.ts";
import { crsOfGeoJson, featuresIn, readGeoJsonFeature } from "./geojson-feature.ts";
import { SchemaInferrer } from "./infer-schema.ts";
import type { OpenOptions } from "./open.ts";
import { SCRATCH_KEY, scratchStorage } from "./scratch.ts";
import type { FeatureSource } from "./source.ts";

/** Writes GeoJSON as FlatGeobuf to a scratch storage, so that it is indexed, queried and edited like any other file. */
export async function storeFeatures(json: unknown): Promise<Storage> {
  const features = featuresIn(json).map((feature) => readGeoJsonFeature(feature));
  const inferrer = new SchemaInferrer();
  for (const feature of features) inferrer.add(feature);
  const { schema, rowOf } = inferrer.finish(crsOfGeoJson(json));
  const storage = scratchStorage();
  await storage.write(SCRATCH_KEY, writeFlatGeobuf(schema, [features.map(rowOf)], { keepOrder: true }));
  return storage;
}

/**
 * Opens `memory:<name>`: the features given to `openMap` under that name, or else the GeoJSON in the layer's `options`.
 */
export async function openMemorySource(name: string, { features = {}, options }: OpenOptions): Promise<FeatureSource> {
  const reference = `memory:${name}`;
  try {
    const json = Object.hasOwn(features, name) ? features[name] : options;
    if (json === undefined) {
      throw new InputError('has no features: give GeoJSON to openMap, or as the layer\'s "options"', {
        fault: "missing",
      });
    }
    const storage = await storeFeatures(json);
    const bytes = (await storage.read(SCRATCH_KEY))?.bytes ?? "";
    const version = createHash("sha256").update(bytes).digest("hex");
    return { ...(await openFlatGeobuf(storage, SCRATCH_KEY)), name: reference, version };
  } catch (error) {
    throw inFile(error, reference);
  }
}
