// Computes the box that an output with `each` shows around one feature.
import { InputError } from "../../base/errors.ts";
import type { Crs } from "../../crs/crs.ts";
import { emptyEnvelope, envelopeOf, growEnvelope, isEmptyEnvelope, type Envelope } from "../../geometry/envelope.ts";
import { hasParts, type Geometry } from "../../geometry/geometry.ts";
import type { OutputEntry } from "../../map/map-file-schema.ts";
import type { Feature } from "../../sources/source.ts";

const DEFAULT_MARGIN = 0.1;
/** The width of the ground that is shown around a point. */
const POINT_METRES = 500;

/** Returns a feature's envelope. If its parts lie on both sides of the dateline, as Fiji's do, east is beyond 180°. */
export function extentOf(feature: Feature, crs: Crs): Envelope {
  const box = feature.envelope(emptyEnvelope());
  const geometry = crs.geographic && box[2] - box[0] > 180 ? feature.geometry() : null;
  if (!geometry) return box;
  const spans = spansOf(geometry).sort(([a], [b]) => a - b);
  let [west, , east] = box;
  let reached = box[0];
  for (const [from, to] of spans) {
    if (reached + 360 - from < east - west) [west, east] = [from, reached + 360];
    reached = Math.max(reached, to);
  }
  return [west, box[1], east, box[3]];
}

function spansOf(geometry: Geometry): [west: number, east: number][] {
  if (hasParts(geometry)) return geometry.parts.flatMap(spansOf);
  const box = envelopeOf(geometry);
  return isEmptyEnvelope(box) ? [] : [[box[0], box[2]]];
}

/** Adds the output's margin to the box, and widens it to the image's aspect ratio so that the map is not stretched. */
export function frameFeature(box: Envelope, crs: Crs, { size, margin = DEFAULT_MARGIN }: OutputEntry): Envelope {
  if (isEmptyEnvelope(box)) throw new InputError(`the feature is outside the area of ${crs.id}`);
  const [width, height] = [box[2] - box[0], box[3] - box[1]];
  const longer = Math.max(width, height);
  const room = longer === 0 ? POINT_METRES / 2 / crs.metresPerUnit : longer * margin;
  const [shownWidth, shownHeight] = [width + 2 * room || longer, height + 2 * room || longer];
  const aspect = size ? size[0] / size[1] : shownWidth / shownHeight;
  const framedWidth = Math.max(shownWidth, shownHeight * aspect);
  return growEnvelope(box, (framedWidth - width) / 2, (framedWidth / aspect - height) / 2);
}
