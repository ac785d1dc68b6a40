import type { Ring } from "../../../crs/rings.ts";
import type { Envelope } from "../../../geometry/envelope.ts";

/** The part of a ring inside a box (Sutherland and Hodgman). The edges that it gains along the box are cuts. */
export function clipRing(ring: Ring, box: Readonly<Envelope>): Ring {
  return box.reduce((rest, _, side) => clipRingAt(rest, box, side), ring);
}

/** The parts of a line inside a box. */
export function clipLine(xy: number[], box: Readonly<Envelope>): number[][] {
  return box.reduce((parts, _, side) => parts.flatMap((part) => clipLineAt(part, box, side)), [xy]);
}

function isInside(xy: readonly number[], at: number, box: Readonly<Envelope>, side: number): boolean {
  return side < 2 ? xy[at + side] >= box[side] : xy[at + side - 2] <= box[side];
}

/** Where the segment that ends at the index `to` meets a side. */
function crossing(xy: readonly number[], to: number, box: Readonly<Envelope>, side: number): number[] {
  const [along, other] = side % 2 === 0 ? [to, to + 1] : [to + 1, to];
  const share = (box[side] - xy[along - 2]) / (xy[along] - xy[along - 2]);
  const value = xy[other - 2] + share * (xy[other] - xy[other - 2]);
  return side % 2 === 0 ? [box[side], value] : [value, box[side]];
}

function clipRingAt({ xy, cuts }: Ring, box: Readonly<Envelope>, side: number): Ring {
  const kept: Ring = { xy: [], cuts: [] };
  for (let i = 0, wasInside = false; i < xy.length; i += 2) {
    const inside = isInside(xy, i, box, side);
    if (i > 0 && inside !== wasInside) {
      kept.xy.push(...crossing(xy, i, box, side));
      kept.cuts.push(inside ? 1 : cuts[i / 2]);
    }
    if (inside) {
      kept.xy.push(xy[i], xy[i + 1]);
      kept.cuts.push(cuts[i / 2]);
    }
    wasInside = inside;
  }
  if (kept.xy.length > 0 && !isInside(xy, 0, box, side)) {
    kept.xy.push(kept.xy[0], kept.xy[1]);
    kept.cuts.push(1);
  }
  return kept;
}

function clipLineAt(xy: readonly number[], box: Readonly<Envelope>, side: number): number[][] {
  const parts: number[][] = [];
  for (let i = 0, wasInside = false; i < xy.length; i += 2) {
    const inside = isInside(xy, i, box, side);
    if (inside && !wasInside) parts.push([]);
    if (i > 0 && inside !== wasInside) parts[parts.length - 1].push(...crossing(xy, i, box, side));
    if (inside) parts[parts.length - 1].push(xy[i], xy[i + 1]);
    wasInside = inside;
  }
  return parts;
}
