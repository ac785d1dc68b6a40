// A label request, and the order of rank that decides which of two colliding labels is drawn.
import type { Envelope } from "../../geometry/envelope.ts";
import type { Geometry } from "../../geometry/geometry.ts";
import type { Feature } from "../../sources/source.ts";
import type { Projector } from "../transform/projection.ts";
import type { Labeller } from "./labeller.ts";

/** A feature that asks for a label. Its geometry is projected and its text laid out only when they are needed. */
export interface LabelRequest {
  readonly labeller: Labeller;
  readonly feature: Feature;
  readonly geometry: () => Geometry | null;
  readonly projector: Projector;
  readonly opacity: number;
  readonly text: string;
  /** The position of a point, or the top left corner of another geometry's bounds, in label space. */
  readonly x: number;
  readonly y: number;
  /** In a tile, a box around all that the request's labels could cover. In an image, the image's frame. */
  readonly box: Envelope;
  /** The rank: `priority`, `tieBreak` and `serial` are compared in that order, and the greater value wins. */
  priority: number;
  readonly tieBreak: number;
  /** The order in which the requests were made. */
  readonly serial: number;
  /** Whether the label may not be displaced, because too many better labels near it may be. */
  isFixed: boolean;
}

/** Compares two requests, to sort the winner first. */
export function byRank(a: LabelRequest, b: LabelRequest): number {
  return b.priority - a.priority || b.tieBreak - a.tieBreak || b.serial - a.serial;
}

const HASH_BITS = 16;
const SIZE_BITS = 8;
const coordinates = new Float64Array(4);
const coordinateWords = new Int32Array(coordinates.buffer);

/**
 * Ranks features of equal priority in a tile: the upper layer wins, then the larger feature, then a hash of the text
 * and the position. The order of the file must not count, because an upload may change it. The position is hashed
 * because a rank that rose with the coordinates would make long chains of conflicts.
 */
export function tieBreakOf(layer: number, text: string, envelope: Readonly<Envelope>): number {
  const size = envelope[2] - envelope[0] + envelope[3] - envelope[1];
  const sizeClass = size > 0 ? Math.min(2 ** SIZE_BITS - 1, Math.max(1, Math.round(2 * Math.log2(size)) + 128)) : 0;
  let textHash = 0;
  for (let i = 0; i < text.length; i++) textHash = mix(textHash, text.charCodeAt(i));
  let positionHash = 0;
  for (let i = 0; i < 4; i++) coordinates[i] = envelope[i];
  for (let i = 0; i < 8; i++) positionHash = mix(positionHash, coordinateWords[i]);
  const hashes = (textHash >>> (32 - HASH_BITS)) * 2 ** HASH_BITS + (positionHash >>> (32 - HASH_BITS));
  return (layer * 2 ** SIZE_BITS + sizeClass) * 2 ** (2 * HASH_BITS) + hashes;
}

function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return product ^ (product >>> 15);
}
