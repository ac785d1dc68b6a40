import * as v from "valibot";

/** Versions by workspace key, with "" for a file that was looked for in vain. */
export const VERSIONS = v.record(v.string(), v.string());

const PUBLISHED_LAYER = v.object({
  source: v.string(),
  version: v.string(),
  /** A hash of what bears on the picture besides the features and the style. */
  schemaHash: v.string(),
  /** The key of its features' digests. A raster or a live table has none. */
  featureHashes: v.optional(v.string()),
  featureHashFormat: v.optional(v.number()),
  features: v.optional(v.number()),
  /** Of a raster. */
  envelope: v.optional(v.strictTuple([v.number(), v.number(), v.number(), v.number()])),
});

/** A revision that was checked from end to end. */
export const RELEASE = v.object({
  revision: v.string(),
  styleRevision: v.string(),
  renderer: v.number(),
  dependencies: VERSIONS,
  /** By workspace key, where the copy of each file other than a source is, or `null` if there was no such file. */
  copies: v.record(v.string(), v.nullable(v.string())),
  layers: v.array(PUBLISHED_LAYER),
  /** The key of how far each layer's features reach. */
  buffers: v.string(),
  /** The keys of the converted sources and snapshots that it reads. */
  prepared: v.array(v.string()),
  /** The map file's `refresh`, in milliseconds. */
  refreshEvery: v.optional(v.number()),
});

export type PublishedLayer = v.InferOutput<typeof PUBLISHED_LAYER>;
export type Release = v.InferOutput<typeof RELEASE>;
