import { emptyEnvelope, type Envelope } from "../../../geometry/envelope.ts";
import type { Lines, Polygon } from "../../../geometry/geometry.ts";
import { outlineIndexOf, STRETCH } from "../../../geometry/outline-index.ts";
import type { Path } from "../../../geometry/path.ts";
import { DECIMATION } from "../projection.ts";
import type { Locator } from "./locator.ts";
import { Pen } from "./pen.ts";

/** A ring with no more vertices than this is kept whole: thinned, a small building would lose its corners. */
const FEW_VERTICES = 6;
const EVERYWHERE: Readonly<Envelope> = [-Infinity, -Infinity, Infinity, Infinity];

/** Walks outlines that lie on one piece of the map, thinning them and passing over what is outside the window. */
export class Tracer {
  private readonly locator: Locator;
  private readonly pen: Pen;
  private readonly left: number;
  private readonly top: number;
  private readonly box: Envelope = emptyEnvelope();
  private readonly pixels: Envelope = emptyEnvelope();

  /** `left` and `top` are the world pixel at the view's corner. */
  constructor(locator: Locator, left: number, top: number) {
    this.locator = locator;
    this.pen = new Pen(locator, left, top);
    this.left = left;
    this.top = top;
  }

  trace(geometry: Lines | Polygon, path: Path, window: Readonly<Envelope> = EVERYWHERE): void {
    const { pen } = this;
    const { xy, ends } = geometry;
    const cuts = geometry.type === "Polygon" ? geometry.cuts : undefined;
    const index = window === EVERYWHERE ? undefined : outlineIndexOf(geometry);
    pen.path = path;
    pen.inRing = geometry.type === "Polygon";
    for (let side = 0; side < 4; side++) pen.window[side] = window[side] + (side & 1 ? this.top : this.left);

    for (let run = 0, count = ends ? ends.length : 1; run < count; run++) {
      const first = ends && run > 0 ? ends[run - 1] : 0;
      const last = (ends ? ends[run] : xy.length / 2) - 1;
      if (last <= first || (index && this.sidesOf(index.runs, run) !== 0)) continue;
      const before = path.length;
      const near = last - first < FEW_VERTICES ? 0 : DECIMATION;
      const isWhole = this.walk(xy, cuts, first, last, near, index?.stretches);
      if (!pen.inRing) {
        pen.endLine();
        continue;
      }
      if (isWhole && near > 0 && path.length - before <= FEW_VERTICES) {
        // A speck is drawn again more finely, so that it keeps its area.
        path.dropRun();
        this.walk(xy, cuts, first, last, DECIMATION / 8, undefined);
      }
      endRing(path, run > 0);
    }
  }

  /** Thinning starts afresh in each stretch, so passing over some changes nothing. False if any was passed over. */
  private walk(
    xy: Float64Array,
    cuts: Uint8Array | undefined,
    first: number,
    last: number,
    near: number,
    stretches: Float64Array | undefined,
  ): boolean {
    const { pen } = this;
    let isWhole = true;
    pen.leapTo(xy[first * 2], xy[first * 2 + 1]);
    for (let from = first; from < last;) {
      let stretch = Math.floor(from / STRETCH);
      let sides = stretches ? this.sidesOf(stretches, stretch) : 0;
      const isOutside = sides !== 0;
      while (stretches && sides !== 0 && (stretch + 1) * STRETCH < last) {
        sides &= this.sidesOf(stretches, stretch + 1);
        if (sides !== 0) stretch++;
      }
      const to = Math.min(last, (stretch + 1) * STRETCH);
      if (isOutside) {
        pen.leapTo(xy[to * 2], xy[to * 2 + 1]);
        isWhole = false;
      } else {
        pen.follow(xy, cuts, from, to, near);
      }
      from = to;
    }
    return isWhole;
  }

  /** The sides of the window that a box lies wholly beyond, a bit for each. */
  private sidesOf(boxes: Float64Array, index: number): number {
    const { box, pixels } = this;
    const { window } = this.pen;
    for (let side = 0; side < 4; side++) box[side] = boxes[index * 4 + side];
    if (!this.locator.bound(box, pixels)) return 0;
    return (
      (pixels[2] < window[0] ? 1 : 0) |
      (pixels[0] > window[2] ? 2 : 0) |
      (pixels[3] < window[1] ? 4 : 0) |
      (pixels[1] > window[3] ? 8 : 0)
    );
  }
}

function endRing(path: Path, isHole: boolean): void {
  const { xy, length } = path;
  const first = path.start(path.runs);
  const isOpen = length > first && (xy[first * 2] !== xy[length * 2 - 2] || xy[first * 2 + 1] !== xy[length * 2 - 1]);
  if (isOpen) path.add(xy[first * 2], xy[first * 2 + 1]);
  path.endRun(isHole);
}
