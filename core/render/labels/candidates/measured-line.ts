import type { Envelope } from "../../../geometry/envelope.ts";
import { clipSegment } from "../../../geometry/clip.ts";

/** A line on the stage, measured along its length. It goes on straight beyond its ends. */
export class MeasuredLine {
  readonly xy: Float64Array;
  readonly length: number;
  /** For a polygon's ring: 1 if the polygon's outside is on its left, -1 if on its right. Otherwise 0. */
  readonly outside: number;
  /** Where `moveTo` went. */
  x: number = 0;
  y: number = 0;
  private readonly distances: number[] = [0];
  private segment: number = 0;

  /** It has two vertices or more. */
  constructor(xy: Float64Array, outside: number = 0) {
    this.xy = xy;
    this.outside = outside;
    let length = 0;
    for (let i = 2; i < xy.length; i += 2) {
      const dx = xy[i] - xy[i - 2];
      const dy = xy[i + 1] - xy[i - 1];
      this.distances.push((length += Math.sqrt(dx * dx + dy * dy)));
    }
    this.length = length;
  }

  isClosed(): boolean {
    const { xy } = this;
    return xy[0] === xy[xy.length - 2] && xy[1] === xy[xy.length - 1];
  }

  moveTo(distance: number): void {
    const { xy, distances } = this;
    let { segment } = this;
    while (segment > 0 && distances[segment] > distance) segment--;
    while (segment < distances.length - 2 && distances[segment + 1] <= distance) segment++;
    const fraction = (distance - distances[segment]) / (distances[segment + 1] - distances[segment] || Infinity);
    this.segment = segment;
    this.x = xy[segment * 2] + (xy[segment * 2 + 2] - xy[segment * 2]) * fraction;
    this.y = xy[segment * 2 + 1] + (xy[segment * 2 + 3] - xy[segment * 2 + 1]) * fraction;
  }

  /** The direction of the chord from `reach` before a place to `reach` after it, in radians clockwise from east. */
  angleAt(distance: number, halfChord: number): number {
    this.moveTo(distance - halfChord);
    const { x, y } = this;
    this.moveTo(distance + halfChord);
    return Math.atan2(this.y - y, this.x - x);
  }

  /** The stretches that lie within a box, as distances in ascending order. */
  intervalsWithin(box: Readonly<Envelope>): [from: number, to: number][] {
    const { distances } = this;
    const intervals: [number, number][] = [];
    for (let segment = 0; segment < distances.length - 1; segment++) {
      const fractions = clipSegment(this.xy, segment * 2, box);
      if (!fractions) continue;
      const [from, to] = fractions.map(
        (fraction) => distances[segment] * (1 - fraction) + distances[segment + 1] * fraction,
      );
      const last = intervals.at(-1);
      if (last?.[1] === from) last[1] = to;
      else intervals.push([from, to]);
    }
    return intervals;
  }
}

export function reversed(xy: Float64Array): Float64Array {
  return xy.map((_, i) => xy[xy.length - 2 - i + 2 * (i % 2)]);
}
