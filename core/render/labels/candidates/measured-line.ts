// Linear referencing for labels: finds positions and directions on a line by the distance along it.
import { clipSegment } from "../../../geometry/clip.ts";
import type { Envelope } from "../../../geometry/envelope.ts";

/** A line in label space. Distances beyond its ends continue along its first and last segments. */
export class MeasuredLine {
  readonly xy: Float64Array;
  readonly length: number;
  /** For a polygon's ring, 1 if the polygon's outside is on the left and -1 if it is on the right. For a line, 0. */
  readonly outside: number;
  /** The position that the last `moveTo` found. */
  x: number = 0;
  y: number = 0;
  private readonly distances: number[] = [0];
  private segment: number = 0;

  /** `xy` must have at least two vertices. */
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

  /**
   * Returns the direction of the chord that spans `halfChord` on each side of `distance`, in radians clockwise from
   * east.
   */
  angleAt(distance: number, halfChord: number): number {
    this.moveTo(distance - halfChord);
    const { x, y } = this;
    this.moveTo(distance + halfChord);
    return Math.atan2(this.y - y, this.x - x);
  }

  /** Returns the intervals of the line that lie within a box, as distances in ascending order. */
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
