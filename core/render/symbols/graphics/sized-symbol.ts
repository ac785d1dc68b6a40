// A mark or an icon at one size and in one style, centred on the origin. A mark can be painted on a surface directly,
// which avoids loading Skia. Both kinds can be drawn on a Skia canvas.
import type { SKRSContext2D } from "@napi-rs/canvas";
import { LRUCache } from "lru-cache";
import { Path } from "../../../geometry/path.ts";
import type { Colour, Drawable, Paint, Pen, Surface } from "../../surface/surface.ts";
import type { View } from "../../view.ts";
import { cutDashes, isTooFine, type Dashes } from "../lines/dashes.ts";
import { bufferedWindow } from "../lines/visible-segments.ts";
import { flatten, traceContours, type Outline } from "../marks/outline.ts";
import { paintSprite } from "../pixel-view.ts";
import type { IconSource, SymbolSource } from "./symbol-source.ts";

export type ColourPaint = Extract<Paint, { kind: "colour" }>;

/** How a symbol is painted. Only an icon uses `opacity`: a mark's opacity is part of its colours. */
export interface SymbolStyle {
  readonly opacity: number;
  readonly fill?: ColourPaint | undefined;
  readonly stroke?: (Pen & { readonly paint: ColourPaint }) | undefined;
  readonly dashes?: Dashes | undefined;
}

/** A drawable whose origin is placed on a whole pixel, and the offset from that origin to the symbol's centre. */
export interface AlignedDrawable {
  readonly drawable: Drawable;
  readonly x: number;
  readonly y: number;
}

const MAX_CACHED_SIZES = 128;
const ROTATED_SUBPIXEL_STEPS = 2;
/** How many pixels a thin line's antialiasing extends beyond the line. */
const ANTIALIASING_BUFFER = 0.5;

const contours = new Path();
const dashed = new Path();

export class SizedSymbol {
  readonly source: SymbolSource;
  readonly style: SymbolStyle;
  /** The size of the symbol's box in pixels. A mark's stroke, and sometimes its shape, extends beyond the box. */
  readonly width: number;
  readonly height: number;
  /** The distance from the origin to the farthest paint. */
  readonly radius: number;
  private centred: Drawable | undefined;
  private aligned: AlignedDrawable | undefined;
  private sizes: LRUCache<string, SizedSymbol> | undefined;

  constructor(source: SymbolSource, style: SymbolStyle, width: number, height: number) {
    this.source = source;
    this.style = style;
    this.width = width;
    this.height = height;
    this.radius =
      source.kind === "mark"
        ? source.outline.radius * Math.max(width / source.outline.width, height) + strokeBuffer(style)
        : Math.hypot(width, height) / 2;
  }

  /** The symbol centred on the origin, for drawing at an angle. */
  get drawable(): Drawable {
    return (this.centred ??= this.createDrawable(0, 0, ROTATED_SUBPIXEL_STEPS));
  }

  /** The unrotated symbol, centred on a pixel or between two, whichever puts its outer edge on a pixel boundary. */
  get pixelAligned(): AlignedDrawable {
    if (this.aligned) return this.aligned;
    const { source, style } = this;
    const strokeWidth = style.stroke?.width ?? 0;
    const [left, top, right, bottom] = source.kind === "mark" ? source.outline.extent : [0, 0, 1, 1];
    const x = (Math.round((right > left ? this.width : 0) + strokeWidth) % 2) / 2;
    const y = (Math.round((bottom > top ? this.height : 0) + strokeWidth) % 2) / 2;
    return (this.aligned = { drawable: this.createDrawable(x, y, 1), x, y });
  }

  /** Creates a drawable in which the symbol is centred on (x, y). */
  private createDrawable(x: number, y: number, subpixels: number): Drawable {
    const { source, width, height } = this;
    const [left, top, right, bottom] = source.kind === "mark" ? source.outline.extent : [-0.5, -0.5, 0.5, 0.5];
    const scaleX = source.kind === "mark" ? width / source.outline.width : width;
    const buffer = strokeBuffer(this.style);
    const rasterize: Drawable["rasterize"] = (columns, rows, originX, originY, angle) => {
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      const [centreX, centreY] = [originX + x * cos - y * sin, originY + x * sin + y * cos];
      return paintSprite(columns, rows, (surface, view) => this.paintMark(surface, view, centreX, centreY, angle));
    };
    return {
      left: x + left * scaleX - buffer,
      top: y + top * height - buffer,
      right: x + right * scaleX + buffer,
      bottom: y + bottom * height + buffer,
      subpixels,
      draw: (context) => this.draw(context, x, y, 0),
      rasterize: source.kind === "mark" ? rasterize : undefined,
    };
  }

  /** Returns the symbol stretched to another box. A mark's stroke keeps its width. */
  resized(width: number, height: number): SizedSymbol {
    this.sizes ??= new LRUCache({ max: MAX_CACHED_SIZES });
    const key = `${width} ${height}`;
    let symbol = this.sizes.get(key);
    if (!symbol) this.sizes.set(key, (symbol = new SizedSymbol(this.source, this.style, width, height)));
    return symbol;
  }

  /** Paints a mark as a path, without Skia. An icon is not painted. */
  paintMark(surface: Surface, view: View, x: number, y: number, angle: number): void {
    const { source, height } = this;
    if (source.kind !== "mark") return;
    const { fill, stroke, dashes } = this.style;
    const scaleX = this.width / source.outline.width;
    const cos = Math.cos(angle);
    const sin = Math.sin(angle);
    flatten(source.outline.contours, [scaleX * cos, scaleX * sin, -height * sin, height * cos, x, y], contours);
    if (fill) surface.fill(contours, fill, source.rule);
    if (!stroke) return;
    const isDashed = dashes && !isTooFine(dashes, stroke.width);
    surface.stroke(
      isDashed ? cutDashes(contours, dashes, bufferedWindow(view, stroke.width), dashed) : contours,
      stroke,
    );
  }

  /** Draws the symbol on a Skia canvas, centred on (x, y). */
  draw(context: SKRSContext2D, x: number, y: number, angle: number): void {
    context.save();
    context.translate(x, y);
    context.rotate(angle);
    if (this.source.kind === "mark") this.drawMark(context, this.source.outline);
    else this.drawIcon(context, this.source);
    context.restore();
  }

  private drawMark(context: SKRSContext2D, outline: Outline): void {
    const { fill, stroke, dashes } = this.style;
    traceContours(context, outline.contours, this.width / outline.width, this.height);
    if (fill) {
      context.fillStyle = cssColour(fill.colour);
      context.fill(this.source.kind === "mark" ? this.source.rule : "nonzero");
    }
    if (!stroke) return;
    context.strokeStyle = cssColour(stroke.paint.colour);
    context.lineWidth = stroke.width;
    context.lineCap = stroke.cap;
    context.lineJoin = stroke.join === "mitre" ? "miter" : stroke.join;
    context.miterLimit = stroke.mitreLimit;
    context.setLineDash(dashes ? [...dashes.lengths] : []);
    context.lineDashOffset = dashes?.offset ?? 0;
    context.stroke();
  }

  private drawIcon(context: SKRSContext2D, icon: IconSource): void {
    context.globalAlpha *= this.style.opacity;
    context.translate(-this.width / 2, -this.height / 2);
    icon.draw(context, this.width, this.height);
  }
}

function strokeBuffer({ stroke }: SymbolStyle): number {
  return stroke ? (stroke.width / 2) * stroke.mitreLimit + ANTIALIASING_BUFFER : 0;
}

export function cssColour({ red, green, blue, alpha }: Colour): string {
  return `rgba(${Math.round(red)}, ${Math.round(green)}, ${Math.round(blue)}, ${alpha.toFixed(4)})`;
}
