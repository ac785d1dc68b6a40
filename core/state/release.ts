// A release is one published state of a map, checked from end to end and never changed afterwards. It is stored in the
// map's record. Larger parts are separate files, which the release refers to by key.
import * as v from "valibot";

/** The version of each file by its key in the workspace, with `ABSENT` for a file that was looked for and not found. */
export const VERSIONS = v.record(v.string(), v.string());

const PUBLISHED_LAYER = v.object({
  source: v.string(),
  version: v.string(),
  /**
   * A hash of the styled columns' definitions and of how the layer is projected. If it changes, every tile is stale.
   */
  schemaHash: v.string(),
  /** The key of the layer's feature hashes. A raster or a live table has none. */
  featureHashes: v.optional(v.string()),
  featureHashFormat: v.optional(v.number()),
  /** The number of features. */
  features: v.optional(v.number()),
  /** Set only for a raster. */
  envelope: v.optional(v.strictTuple([v.number(), v.number(), v.number(), v.number()])),
});

export const RELEASE = v.object({
  revision: v.string(),
  styleRevision: v.string(),
  /** The `RENDERER_VERSION` that published it. */
  renderer: v.number(),
  dependencies: VERSIONS,
  /** For each dependency other than a source, the key of its copy, or `null` if there was no such file. */
  copies: v.record(v.string(), v.nullable(v.string())),
  layers: v.array(PUBLISHED_LAYER),
  /** The key of the release's buffer table. */
  buffers: v.string(),
  /** The keys of the converted sources and snapshots that the release reads. */
  prepared: v.array(v.string()),
  /** The map file's `refresh`, in milliseconds. */
  refreshEvery: v.optional(v.number()),
});

export type PublishedLayer = v.InferOutput<typeof PUBLISHED_LAYER>;
export type Release = v.InferOutput<typeof RELEASE>;
