// Rings in degrees as growable arrays, and closing a ring that winds round the world (such as Antarctica's coast) over
// a pole.
import { polygonOf } from "../geometry/build.ts";
import type { Polygon } from "../geometry/geometry.ts";

/** A line or ring in degrees that is being rebuilt. As in `Polygon`, `cuts` marks the edges that are not stroked. */
export interface Ring {
  readonly xy: number[];
  readonly cuts: number[];
}

export function polygonOfRings(rings: readonly Ring[]): Polygon {
  const polygon = polygonOf(rings.map(({ xy }) => xy));
  const cuts = new Uint8Array(polygon.xy.length / 2);
  let at = 0;
  for (const ring of rings) {
    cuts.set(ring.cuts, at);
    at += ring.cuts.length;
  }
  return cuts.includes(1) ? { ...polygon, cuts } : polygon;
}

/** Returns how many times an unwrapped ring winds round the world. Eastwards is positive. */
export function turnsOf({ xy }: Ring): number {
  return xy.length === 0 ? 0 : Math.round((xy[xy.length - 2] - xy[0]) / 360);
}

/** Returns the latitude of the pole on the smaller side of a ring that winds round the world. */
export function poleNearest(ring: Ring): number {
  const { xy } = ring;
  let area = 0;
  for (let i = 2; i < xy.length; i += 2) area += (xy[i] - xy[i - 2]) * (xy[i + 1] + xy[i - 1]);
  return area * turnsOf(ring) > 0 ? 90 : -90;
}

/**
 * Opens a ring that winds round the world at its dateline crossing nearest the pole, and joins both ends to the pole.
 * The added edges are marked as cuts.
 */
export function closeOverPole(ring: Ring, pole: number): Ring {
  const { xy, cuts } = ring;
  const turn = turnsOf(ring) * 360;
  const { next, x, y } = datelineCrossing(xy, pole);
  const onceRound = xy.slice(2, next * 2).map((value, index) => (index % 2 === 0 ? value + turn : value));
  return {
    xy: [x, y].concat(xy.slice(next * 2), onceRound, [x + turn, y, x + turn, pole, x, pole, x, y]),
    cuts: [0].concat(cuts.slice(next), cuts.slice(1, next), [cuts[next], 1, 1, 1]),
  };
}

/** Finds the ring's crossing of the dateline that is nearest the pole. `next` is the index of the vertex after it. */
function datelineCrossing(xy: readonly number[], pole: number): { next: number; x: number; y: number } {
  let nearest = { next: 1, x: xy[0], y: xy[1] };
  let least = Infinity;
  for (let i = 2; i < xy.length; i += 2) {
    const [x0, x1] = [xy[i - 2], xy[i]];
    const x = Math.ceil((Math.min(x0, x1) - 180) / 360) * 360 + 180;
    if (x0 === x1 || x > Math.max(x0, x1)) continue;
    const y = xy[i - 1] + ((x - x0) / (x1 - x0)) * (xy[i + 1] - xy[i - 1]);
    if (Math.abs(pole - y) >= least) continue;
    least = Math.abs(pole - y);
    nearest = { next: i / 2, x, y };
  }
  return nearest;
}
