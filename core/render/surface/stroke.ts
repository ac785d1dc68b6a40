// Converts a stroke to the outline of the area that it covers, for the caps and joins that the kernels' distance-based
// stroker cannot draw. The outline's edges go straight to the fill kernel, and are filled by the nonzero rule.

import type { Path } from "../../geometry/path.ts";
import type { Kernels } from "./load-kernels.ts";
import type { Pen } from "./surface.ts";

/** Up to this width in pixels, all kinds of join look the same. */
const MAX_THIN_WIDTH = 1.5;
/** How far a chord may lie from the arc that it approximates, in pixels. */
const ARC_ERROR = 0.05;

/** Whether the kernels' stroker can draw this pen. The answer depends on the pen alone, so adjacent tiles agree. */
export function canStrokeByDistance({ width, cap, join }: Pen): boolean {
  return (cap === "round" && join === "round") || (width <= MAX_THIN_WIDTH && cap !== "square");
}

/** Whether the run from vertex `first` to `last` ends where it began. */
function isClosed(xy: Float64Array, first: number, last: number): boolean {
  return last - first > 1 && xy[first * 2] === xy[last * 2] && xy[first * 2 + 1] === xy[last * 2 + 1];
}

export class StrokeOutliner {
  private readonly kernels: Pick<Kernels, "addEdge">;
  private readonly pen: Pen;
  private readonly radius: number;
  private readonly arcStep: number;

  constructor(kernels: Pick<Kernels, "addEdge">, pen: Pen) {
    this.kernels = kernels;
    this.pen = pen;
    this.radius = pen.width / 2;
    this.arcStep = 2 * Math.acos(Math.max(0, 1 - ARC_ERROR / this.radius));
  }

  /** Adds the outline of a path. It skips cut segments, and segments that cannot touch an image of this size. */
  addPath(path: Path, width: number, height: number): void {
    const { xy, cuts, ends } = path;
    const buffer = this.radius * Math.max(1.5, this.pen.join === "mitre" ? this.pen.mitreLimit : 0) + 1;
    const isDrawn = (i: number): boolean =>
      cuts[i] === 0 &&
      Math.max(xy[i * 2 - 2], xy[i * 2]) >= -buffer &&
      Math.min(xy[i * 2 - 2], xy[i * 2]) <= width + buffer &&
      Math.max(xy[i * 2 - 1], xy[i * 2 + 1]) >= -buffer &&
      Math.min(xy[i * 2 - 1], xy[i * 2 + 1]) <= height + buffer;
    for (let run = 0, first = 0; run < path.runs; first = ends[run++]) {
      const last = ends[run] - 1;
      const joined = isClosed(xy, first, last) && isDrawn(first + 1) && isDrawn(last);
      for (let from = first; from < last; from++) {
        let to = from;
        while (to < last && isDrawn(to + 1)) to++;
        if (to > from) this.addSection(xy, from, to, joined && from === first, joined && to === last ? first : -1);
        from = to;
      }
    }
  }

  /**
   * Outlines the vertices `from` to `to` as one closed shape. A ring may be split into several sections. Its first
   * section is then `continued` and starts without a cap, and its last section ends in a join with the segment after
   * the vertex `turnsInto`. For any other section, `turnsInto` is -1.
   */
  private addSection(xy: Float64Array, from: number, to: number, continued: boolean, turnsInto: number): void {
    const { kernels, radius } = this;
    let x = xy[from * 2];
    let y = xy[from * 2 + 1];
    // The direction of the previous segment, scaled to the radius.
    let ux = 0;
    let uy = 0;
    for (let i = from + 1; i <= to; i++) {
      const nextX = xy[i * 2];
      const nextY = xy[i * 2 + 1];
      const length = Math.sqrt((nextX - x) ** 2 + (nextY - y) ** 2);
      if (!(length > 0)) continue;
      const vx = ((nextX - x) / length) * radius;
      const vy = ((nextY - y) / length) * radius;
      if (ux === 0 && uy === 0) this.cap(x, y, -vx, -vy, continued);
      else this.join(x, y, ux, uy, vx, vy);
      kernels.addEdge(x + vy, y - vx, nextX + vy, nextY - vx);
      kernels.addEdge(nextX - vy, nextY + vx, x - vy, y + vx);
      x = nextX;
      y = nextY;
      ux = vx;
      uy = vy;
    }
    if (ux === 0 && uy === 0) {
      ux = radius;
      this.cap(x, y, -ux, 0, continued);
    }
    for (let i = turnsInto + 1; turnsInto >= 0 && i <= to; i++) {
      const length = Math.hypot(xy[i * 2] - x, xy[i * 2 + 1] - y);
      if (!(length > 0)) continue;
      const vx = ((xy[i * 2] - x) / length) * radius;
      const vy = ((xy[i * 2 + 1] - y) / length) * radius;
      this.join(x, y, ux, uy, vx, vy);
      this.cap(x, y, vx, vy, true);
      return;
    }
    this.cap(x, y, ux, uy, false);
  }

  /** Adds the cap of a line that runs along (ux, uy), from the line's left side to its right. */
  private cap(x: number, y: number, ux: number, uy: number, flat: boolean): void {
    const { kernels } = this;
    if (flat || this.pen.cap === "butt") {
      kernels.addEdge(x + uy, y - ux, x - uy, y + ux);
    } else if (this.pen.cap === "round") {
      this.arc(x, y, uy, -ux, -uy, ux, Math.PI);
    } else {
      kernels.addEdge(x + uy, y - ux, x + uy + ux, y - ux + uy);
      kernels.addEdge(x + uy + ux, y - ux + uy, x - uy + ux, y + ux + uy);
      kernels.addEdge(x - uy + ux, y + ux + uy, x - uy, y + ux);
    }
  }

  private join(x: number, y: number, ux: number, uy: number, vx: number, vy: number): void {
    const turnsRight = ux * vy - uy * vx >= 0;
    this.corner(x, y, uy, -ux, vy, -vx, turnsRight);
    this.corner(x, y, -vy, vx, -uy, ux, !turnsRight);
  }

  /** Connects offset a to offset b on one side of a join. The inner side passes through the vertex, to leave no gap. */
  private corner(x: number, y: number, ax: number, ay: number, bx: number, by: number, outer: boolean): void {
    const { kernels, pen } = this;
    const cosine = Math.max(-1, Math.min(1, (ax * bx + ay * by) / this.radius ** 2));
    if (outer && pen.join === "round") {
      this.arc(x, y, ax, ay, bx, by, Math.acos(cosine));
    } else if (outer && (pen.join === "bevel" || (1 + cosine) * pen.mitreLimit ** 2 < 2)) {
      kernels.addEdge(x + ax, y + ay, x + bx, y + by);
    } else {
      const viaX = outer ? x + (ax + bx) / (1 + cosine) : x;
      const viaY = outer ? y + (ay + by) / (1 + cosine) : y;
      kernels.addEdge(x + ax, y + ay, viaX, viaY);
      kernels.addEdge(viaX, viaY, x + bx, y + by);
    }
  }

  /** Adds a clockwise arc about (x, y) from offset a to offset b, which are `angle` radians apart. */
  private arc(x: number, y: number, ax: number, ay: number, bx: number, by: number, angle: number): void {
    const steps = Math.ceil(angle / this.arcStep);
    const cos = Math.cos(angle / steps);
    const sin = Math.sin(angle / steps);
    let px = ax;
    let py = ay;
    for (let step = 1; step < steps; step++) {
      const nextX = px * cos - py * sin;
      const nextY = px * sin + py * cos;
      this.kernels.addEdge(x + px, y + py, x + nextX, y + nextY);
      px = nextX;
      py = nextY;
    }
    this.kernels.addEdge(x + px, y + py, x + bx, y + by);
  }
}
