import { HALF_WORLD } from "../../crs/crs.ts";
import { growEnvelope, unionOfEnvelopes, type Envelope } from "../../geometry/envelope.ts";
import type { FeatureLayer } from "../scene.ts";

/** In metres. Some systems put a zone's number before the easting, which takes it beyond the size of the world. */
const ROOM_TO_GROW = 1_000_000;

/** Where a layer's features can be. The bounds of a live table may be an estimate, and it may have grown since. */
export function possibleEnvelope({ source, crs, envelope }: FeatureLayer): Readonly<Envelope> | undefined {
  if (!source.live) return envelope;
  const world: Envelope = crs.geographic
    ? [-180, -90, 180, 90]
    : growEnvelope([0, 0, 0, 0], HALF_WORLD / crs.metresPerUnit);
  if (!envelope) return world;
  return unionOfEnvelopes(world, crs.geographic ? envelope : growEnvelope(envelope, ROOM_TO_GROW / crs.metresPerUnit));
}
