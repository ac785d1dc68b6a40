// Walks along a path and yields only the parts in view, with their distances from the start of the line. Dashes and
// repeated graphics use it, so that a long line costs little in a tile that shows little of it.
import type { Envelope } from "../../../geometry/envelope.ts";
import type { Path } from "../../../geometry/path.ts";
import type { View } from "../../view.ts";

/** Returns the image's box, grown to hold every position from which paint within `buffer` can touch the image. */
export function bufferedWindow(view: View, buffer: number): Envelope {
  const padding = buffer + 2;
  return [-padding, -padding, view.width + padding, view.height + padding];
}

/**
 * An iterator over the segments of a path, clipped to a window. `next` updates the fields in place. A segment outside
 * the window costs one square root, however long it is.
 */
export class VisibleSegments {
  /** The distances along the run at which the clipped segment begins and ends. */
  from: number = 0;
  to: number = 0;
  /** The segment's direction, as a unit vector. */
  ux: number = 0;
  uy: number = 0;
  /** Whether the segment begins where the previous visible segment ended. */
  continues: boolean = false;
  run: number = 0;

  private readonly path: Path;
  private readonly window: Readonly<Envelope>;
  private vertex = 0;
  private segmentStart = 0;
  private segmentEnd = 0;
  private endedInside = false;

  constructor(path: Path, window: Readonly<Envelope>) {
    this.path = path;
    this.window = window;
  }

  next(): boolean {
    const { xy, cuts, ends, length } = this.path;
    while (++this.vertex < length) {
      const i = this.vertex * 2;
      if (this.vertex === ends[this.run]) {
        this.run++;
        this.segmentEnd = 0;
        this.endedInside = false;
        continue;
      }
      const dx = xy[i] - xy[i - 2];
      const dy = xy[i + 1] - xy[i - 1];
      const span = Math.sqrt(dx * dx + dy * dy);
      if (!(span > 0)) continue;
      this.segmentStart = this.segmentEnd;
      this.segmentEnd += span;
      this.ux = dx / span;
      this.uy = dy / span;
      if (cuts[this.vertex] === 0 && this.clip(xy[i - 2], xy[i - 1], span)) return true;
      this.endedInside = false;
    }
    return false;
  }

  xAt(distance: number): number {
    return this.path.xy[this.vertex * 2 - 2] + this.ux * (distance - this.segmentStart);
  }

  yAt(distance: number): number {
    return this.path.xy[this.vertex * 2 - 1] + this.uy * (distance - this.segmentStart);
  }

  /** Liang-Barsky clipping. For a segment along an axis the divisions return infinities, which compare correctly. */
  private clip(x: number, y: number, span: number): boolean {
    const { window, ux, uy } = this;
    const left = (window[0] - x) / ux;
    const right = (window[2] - x) / ux;
    const top = (window[1] - y) / uy;
    const bottom = (window[3] - y) / uy;
    const enter = Math.max(0, Math.min(left, right), Math.min(top, bottom));
    const leave = Math.min(span, Math.max(left, right), Math.max(top, bottom));
    if (!(enter < leave)) return false;
    this.from = this.segmentStart + enter;
    this.to = this.segmentStart + leave;
    this.continues = this.endedInside && enter === 0;
    this.endedInside = leave === span;
    return true;
  }
}
