// The one query builder, for drawing, feature info and seeding. It turns a window of a view's pixels into the boxes
// that a source must be scanned for, in the source's own CRS.
import { HALF_WORLD } from "../../crs/crs.ts";
import { growEnvelope, unionOfEnvelopes, type Envelope } from "../../geometry/envelope.ts";
import type { Feature, FeatureSource, Scan } from "../../sources/source.ts";
import type { QueryHints } from "../compile/query-hints.ts";
import type { FeatureLayer } from "../scene.ts";
import { createProjection } from "../transform/create-projection.ts";
import type { Projection } from "../transform/projection.ts";
import type { View } from "../view.ts";

export interface QueryOptions {
  /** The layer's source, or one of its overviews. */
  readonly source: FeatureSource;
  /** In the view's pixels, with the buffer included. */
  readonly window: Readonly<Envelope>;
  /** A further buffer, in source units, for `Geometry` expressions. */
  readonly geometryBuffer: number;
  readonly hints: Partial<Pick<QueryHints, "filter" | "columns">> & Pick<QueryHints, "exact">;
  readonly signal: AbortSignal | undefined;
}

export interface FeatureQuery {
  readonly projection: Projection;
  /** It has no boxes if the window shows nothing of the source. */
  readonly scan: Scan;
  run(): AsyncIterable<readonly Feature[]>;
}

/** In metres. Some systems put a zone's number before the easting, which takes it beyond the size of the world. */
const LIVE_TABLE_GROWTH = 1_000_000;

export async function buildQuery(
  layer: FeatureLayer,
  view: View,
  { source, window, geometryBuffer, hints, signal }: QueryOptions,
): Promise<FeatureQuery> {
  const data = source === layer.source ? possibleEnvelope(layer) : source.schema.envelope;
  const envelope = data && growEnvelope(data, geometryBuffer);
  const projection = await createProjection({ crs: layer.crs, envelope }, view, window);
  const boxes = projection.boxes.map((box) => growEnvelope(box, geometryBuffer));
  const scan: Scan = {
    boxes,
    wrapWidth: projection.wrapWidth,
    filter: hints.filter,
    columns: hints.columns,
    env: layer.env,
    tolerance: hints.exact ? undefined : projection.unitsPerPixel,
    xyOnly: !hints.exact && hints.columns?.length === 0,
    signal,
  };
  const run = (): AsyncIterable<readonly Feature[]> =>
    boxes.length === 0 ? noFeatures() : (layer.field?.scan(view, window, signal) ?? source.scan(scan));
  return { projection, scan, run };
}

async function* noFeatures(): AsyncGenerator<readonly Feature[]> {}

/** Returns where a layer's features can be. The bounds of a live table may be an estimate, or out of date. */
function possibleEnvelope({ source, crs, envelope }: FeatureLayer): Readonly<Envelope> | undefined {
  if (!source.live) return envelope;
  const world: Envelope = crs.geographic
    ? [-180, -90, 180, 90]
    : growEnvelope([0, 0, 0, 0], HALF_WORLD / crs.metresPerUnit);
  if (!envelope) return world;
  const grown = crs.geographic ? envelope : growEnvelope(envelope, LIVE_TABLE_GROWTH / crs.metresPerUnit);
  return unionOfEnvelopes(world, grown);
}
