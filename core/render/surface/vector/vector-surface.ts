import { InputError } from "../../../base/errors.ts";
import { growEnvelope, type Envelope } from "../../../geometry/envelope.ts";
import type { Path } from "../../../geometry/path.ts";
import type { BlendMode, Composite } from "../../../style/model.ts";
import type { View } from "../../view.ts";
import type { Bitmap, Figure, FillRule, Paint, Pen, Surface } from "../surface.ts";
import type { Mark, Outline } from "./marks.ts";
import { linesWithin, ringsWithin } from "./outline.ts";

const MAX_MARKS = 1_000_000;
const MAX_VERTICES = 10_000_000;

/** What all the sheets of a page hold so far. */
interface Tally {
  marks: number;
  vertices: number;
}

/** Keeps what is painted as a list of marks, for a PDF or an SVG to be written from. */
export class VectorSurface implements Surface {
  mode: BlendMode = "source-over";
  readonly vector: boolean = true;
  readonly marks: Mark[] = [];
  readonly #view: View;
  readonly #tally: Tally;

  constructor(view: View, tally: Tally = { marks: 0, vertices: 0 }) {
    this.#view = view;
    this.#tally = tally;
  }

  fill(path: Path, paint: Paint, rule: FillRule = "evenodd"): void {
    const outline = ringsWithin(path, this.#window(2));
    if (outline.length > 0) this.#add({ kind: "fill", outline, paint, rule, mode: this.mode }, outline);
  }

  stroke(path: Path, pen: Pen): void {
    if (!(pen.width > 0)) return;
    const reach = pen.width * (pen.join === "mitre" ? Math.max(1, pen.mitreLimit) : 1);
    const outline = linesWithin(path, this.#window(reach + 2));
    if (outline.length > 0) this.#add({ kind: "stroke", outline, pen: { ...pen }, mode: this.mode }, outline);
  }

  stamp(figure: Figure, x: number, y: number, angle: number = 0): void {
    const reach = Math.hypot(Math.max(-figure.left, figure.right), Math.max(-figure.top, figure.bottom));
    const [left, top, right, bottom] = this.#window(reach);
    if (x > left && x < right && y > top && y < bottom)
      this.#add({ kind: "stamp", figure, x, y, angle, mode: this.mode });
  }

  blit(bitmap: Bitmap, left: number, top: number): void {
    const copy = { ...bitmap, data: new Uint8Array(bitmap.data) };
    this.#add({ kind: "image", bitmap: copy, left, top, scale: 1, mode: this.mode });
  }

  cover(bitmap: Bitmap, scale: number): void {
    this.#add({ kind: "image", bitmap, left: 0, top: 0, scale, mode: this.mode });
  }

  createOffscreen(): VectorSurface {
    return new VectorSurface(this.#view, this.#tally);
  }

  merge(sheet: Surface, { mode, opacity }: Composite = { mode: "source-over", opacity: 1 }): void {
    const { marks } = sheet as VectorSurface;
    if (marks.length > 0 || mode !== "source-over") this.#add({ kind: "group", marks, opacity, mode });
  }

  #window(margin: number): Envelope {
    return growEnvelope([0, 0, this.#view.width, this.#view.height], margin);
  }

  #add(mark: Mark, outline: Outline = []): void {
    const tally = this.#tally;
    for (const run of outline) tally.vertices += run.length / 2;
    if (++tally.marks > MAX_MARKS || tally.vertices > MAX_VERTICES) {
      const limit = `${MAX_MARKS} shapes or ${MAX_VERTICES} vertices`;
      throw new InputError(`a vector image is over the limit of ${limit}: show less, or make a PNG`, {
        fault: "limit",
      });
    }
    this.marks.push(mark);
  }
}
