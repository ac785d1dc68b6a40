import type { SKRSContext2D } from "@napi-rs/canvas";
import { LRUCache } from "lru-cache";
import { Path } from "../../geometry/path.ts";
import type { Colour, Figure, Paint, Pen, Surface } from "../surface/surface.ts";
import type { View } from "../view.ts";
import type { Artwork, Icon } from "./artwork.ts";
import { cutDashes, isTooFine, type Dashes } from "./dashes.ts";
import { flatten, trace, type Outline } from "./outline.ts";
import { sketch } from "./sketch.ts";
import { windowOf } from "./stretches.ts";

export type Solid = Extract<Paint, { kind: "colour" }>;

/** How a mark is painted, or in the case of `opacity` an icon. */
export interface Finish {
  readonly opacity: number;
  readonly fill?: Solid | undefined;
  readonly pen?: (Pen & { readonly paint: Solid }) | undefined;
  readonly dashes?: Dashes | undefined;
}

const KEPT_SIZES = 128;
const TURNED_STEPS = 2;
/** How far a thin line's antialiasing goes beyond it. */
const SOFT_EDGE = 0.5;

const contours = new Path();
const dashed = new Path();

/** A mark or an icon at one size and in one finish, centred on the origin. */
export class Picture {
  readonly artwork: Artwork;
  readonly finish: Finish;
  /** Of its box, in pixels. A mark's stroke, and sometimes its shape, goes beyond that. */
  readonly width: number;
  readonly height: number;
  /** The distance from the origin to its farthest paint. */
  readonly radius: number;
  private centred: Figure | undefined;
  private sizes: LRUCache<string, Picture> | undefined;

  constructor(artwork: Artwork, finish: Finish, width: number, height: number) {
    this.artwork = artwork;
    this.finish = finish;
    this.width = width;
    this.height = height;
    this.radius =
      artwork.kind === "mark"
        ? artwork.outline.radius * Math.max(width / artwork.outline.width, height) + strokeReach(finish)
        : Math.hypot(width, height) / 2;
  }

  get figure(): Figure {
    return (this.centred ??= this.figureAt(0, 0, TURNED_STEPS));
  }

  /** A new figure, in which the picture is centred on (x, y). */
  figureAt(x: number, y: number, steps: number): Figure {
    const { artwork, width, height } = this;
    const [left, top, right, bottom] = artwork.kind === "mark" ? artwork.outline.extent : [-0.5, -0.5, 0.5, 0.5];
    const across = artwork.kind === "mark" ? width / artwork.outline.width : width;
    const margin = strokeReach(this.finish);
    const rasterize: Figure["rasterize"] = (columns, rows, originX, originY, angle) => {
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      const [centreX, centreY] = [originX + x * cos - y * sin, originY + x * sin + y * cos];
      return sketch(columns, rows, (surface, view) => this.paintMark(surface, view, centreX, centreY, angle));
    };
    return {
      left: x + left * across - margin,
      top: y + top * height - margin,
      right: x + right * across + margin,
      bottom: y + bottom * height + margin,
      steps,
      draw: (context) => this.draw(context, x, y, 0),
      rasterize: artwork.kind === "mark" ? rasterize : undefined,
    };
  }

  /** The same stretched to another box. A mark's stroke keeps its width. */
  resized(width: number, height: number): Picture {
    this.sizes ??= new LRUCache({ max: KEPT_SIZES });
    const key = `${width} ${height}`;
    let picture = this.sizes.get(key);
    if (!picture) this.sizes.set(key, (picture = new Picture(this.artwork, this.finish, width, height)));
    return picture;
  }

  /** Paints a mark as a path, which needs no Skia. */
  paintMark(surface: Surface, view: View, x: number, y: number, angle: number): void {
    const { artwork, height } = this;
    if (artwork.kind !== "mark") return;
    const { fill, pen, dashes } = this.finish;
    const across = this.width / artwork.outline.width;
    const cos = Math.cos(angle);
    const sin = Math.sin(angle);
    flatten(artwork.outline.contours, [across * cos, across * sin, -height * sin, height * cos, x, y], contours);
    if (fill) surface.fill(contours, fill, artwork.rule);
    if (!pen) return;
    const isDashed = dashes && !isTooFine(dashes, pen.width);
    surface.stroke(isDashed ? cutDashes(contours, dashes, windowOf(view, pen.width), dashed) : contours, pen);
  }

  draw(context: SKRSContext2D, x: number, y: number, angle: number): void {
    context.save();
    context.translate(x, y);
    context.rotate(angle);
    if (this.artwork.kind === "mark") this.drawMark(context, this.artwork.outline);
    else this.drawIcon(context, this.artwork);
    context.restore();
  }

  private drawMark(context: SKRSContext2D, outline: Outline): void {
    const { fill, pen, dashes } = this.finish;
    trace(context, outline.contours, this.width / outline.width, this.height);
    if (fill) {
      context.fillStyle = cssColour(fill.colour);
      context.fill(this.artwork.kind === "mark" ? this.artwork.rule : "nonzero");
    }
    if (!pen) return;
    context.strokeStyle = cssColour(pen.paint.colour);
    context.lineWidth = pen.width;
    context.lineCap = pen.cap;
    context.lineJoin = pen.join === "mitre" ? "miter" : pen.join;
    context.miterLimit = pen.mitreLimit;
    context.setLineDash(dashes ? [...dashes.lengths] : []);
    context.lineDashOffset = dashes?.offset ?? 0;
    context.stroke();
  }

  private drawIcon(context: SKRSContext2D, icon: Icon): void {
    context.globalAlpha *= this.finish.opacity;
    context.translate(-this.width / 2, -this.height / 2);
    icon.draw(context, this.width, this.height);
  }
}

function strokeReach({ pen }: Finish): number {
  return pen ? (pen.width / 2) * pen.mitreLimit + SOFT_EDGE : 0;
}

export function cssColour({ red, green, blue, alpha }: Colour): string {
  return `rgba(${Math.round(red)}, ${Math.round(green)}, ${Math.round(blue)}, ${alpha.toFixed(4)})`;
}
