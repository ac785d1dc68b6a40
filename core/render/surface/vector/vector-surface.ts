// The surface for PDF and SVG. It records what is painted as a display list, from which pdf.ts or svg.ts writes a file.

import { InputError } from "../../../base/errors.ts";
import { growEnvelope, type Envelope } from "../../../geometry/envelope.ts";
import type { Path } from "../../../geometry/path.ts";
import type { BlendMode, Composite } from "../../../style/model.ts";
import type { View } from "../../view.ts";
import type { Bitmap, Drawable, FillRule, Paint, Pen, Surface } from "../surface.ts";
import { clipLines, clipRings } from "./clip.ts";
import type { DrawCommand, Subpaths } from "./display-list.ts";

const MAX_COMMANDS = 1_000_000;
const MAX_VERTICES = 10_000_000;

/** The size of the display lists of a surface and all its offscreen surfaces. */
interface Totals {
  commands: number;
  vertices: number;
}

export class VectorSurface implements Surface {
  mode: BlendMode = "source-over";
  readonly isVector: boolean = true;
  readonly commands: DrawCommand[] = [];
  readonly #view: View;
  readonly #totals: Totals;

  constructor(view: View, totals: Totals = { commands: 0, vertices: 0 }) {
    this.#view = view;
    this.#totals = totals;
  }

  fill(path: Path, paint: Paint, rule: FillRule = "evenodd"): void {
    const subpaths = clipRings(path, this.#window(2));
    if (subpaths.length > 0) this.#add({ kind: "fill", subpaths, paint, rule, mode: this.mode }, subpaths);
  }

  stroke(path: Path, pen: Pen): void {
    if (!(pen.width > 0)) return;
    const buffer = pen.width * (pen.join === "mitre" ? Math.max(1, pen.mitreLimit) : 1);
    const subpaths = clipLines(path, this.#window(buffer + 2));
    if (subpaths.length > 0) this.#add({ kind: "stroke", subpaths, pen: { ...pen }, mode: this.mode }, subpaths);
  }

  drawSymbol(drawable: Drawable, x: number, y: number, angle: number = 0): void {
    const buffer = Math.hypot(Math.max(-drawable.left, drawable.right), Math.max(-drawable.top, drawable.bottom));
    const [left, top, right, bottom] = this.#window(buffer);
    if (x > left && x < right && y > top && y < bottom)
      this.#add({ kind: "symbol", drawable, x, y, angle, mode: this.mode });
  }

  blit(bitmap: Bitmap, left: number, top: number): void {
    const copy = { ...bitmap, data: new Uint8Array(bitmap.data) };
    this.#add({ kind: "image", bitmap: copy, left, top, scale: 1, mode: this.mode });
  }

  drawScaled(bitmap: Bitmap, scale: number): void {
    this.#add({ kind: "image", bitmap, left: 0, top: 0, scale, mode: this.mode });
  }

  createOffscreen(): VectorSurface {
    return new VectorSurface(this.#view, this.#totals);
  }

  merge(offscreen: Surface, { mode, opacity }: Composite = { mode: "source-over", opacity: 1 }): void {
    const { commands } = offscreen as VectorSurface;
    if (commands.length > 0 || mode !== "source-over") this.#add({ kind: "group", commands, opacity, mode });
  }

  #window(buffer: number): Envelope {
    return growEnvelope([0, 0, this.#view.width, this.#view.height], buffer);
  }

  #add(command: DrawCommand, subpaths: Subpaths = []): void {
    const totals = this.#totals;
    for (const run of subpaths) totals.vertices += run.length / 2;
    if (++totals.commands > MAX_COMMANDS || totals.vertices > MAX_VERTICES) {
      const limit = `${MAX_COMMANDS} shapes or ${MAX_VERTICES} vertices`;
      throw new InputError(`a vector image is over the limit of ${limit}: show less, or make a PNG`, {
        fault: "limit",
      });
    }
    this.commands.push(command);
  }
}
