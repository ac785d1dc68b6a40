import type { Envelope } from "../../geometry/envelope.ts";
import type { Geometry } from "../../geometry/geometry.ts";
import type { Feature } from "../../sources/source.ts";
import type { Projector } from "../transform/projection.ts";
import type { Labeller } from "./labeller.ts";

/** A feature that asks for a label. Nothing about it is worked out until the label may matter. */
export interface LabelRequest {
  readonly labeller: Labeller;
  readonly feature: Feature;
  readonly geometry: () => Geometry | null;
  readonly projector: Projector;
  readonly opacity: number;
  readonly text: string;
  /** Where it is, or the top left corner of its bounds. */
  readonly x: number;
  readonly y: number;
  /** Holds all that its labels could cover in a tile. */
  readonly box: Envelope;
  /** Its rank: by the first of these that differs, the greater wins. */
  priority: number;
  readonly tieBreak: number;
  readonly serial: number;
  /** Whether it has only one try. */
  isFixed: boolean;
}

/** Negative if `a` wins. */
export function byRank(a: LabelRequest, b: LabelRequest): number {
  return b.priority - a.priority || b.tieBreak - a.tieBreak || b.serial - a.serial;
}

const HASH_BITS = 16;
const SIZE_BITS = 8;
const coordinates = new Float64Array(4);
const coordinateWords = new Int32Array(coordinates.buffer);

/**
 * Ranks the features of equal priority in a tile: the upper layer first, then the larger, then at random by the text
 * and the place. It must not depend on the order of the file, which an upload may change. A rank that ran with the
 * coordinates would make long chains of conflicts.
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
