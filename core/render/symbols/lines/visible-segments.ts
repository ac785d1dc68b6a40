import type { Envelope } from "../../../geometry/envelope.ts";
import type { Path } from "../../../geometry/path.ts";
import type { View } from "../../view.ts";

/** The pixels from which paint that goes `reach` far can touch the image. */
export function bufferedWindow(view: View, buffer: number): Envelope {
  const padding = buffer + 2;
  return [-padding, -padding, view.width + padding, view.height + padding];
}

/**
 * Steps through the parts of a path's segments that lie in a window, measuring from the start of each run.
 * What lies outside costs one square root a segment, however long it is.
 */
export class VisibleSegments {
  /** The distances along the run at which the current stretch begins and ends. */
  from: number = 0;
  to: number = 0;
  /** Its direction, as a unit vector. */
  ux: number = 0;
  uy: number = 0;
  /** Whether it goes on from where the stretch before it ended. */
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

  /** Liang and Barsky's clipping. Along an axis the divisions give infinities, which compare as they should. */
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
