import type { Path } from "../../geometry/path.ts";
import type { BlendMode, Composite } from "../../style/model.ts";
import type { View } from "../view.ts";
import { BLENDS } from "./blend.ts";
import { paintMask } from "./mask.ts";
import { fade, over, packColour, pixelsOf } from "./pixel.ts";
import { spriteOf } from "./sprite.ts";
import { isRounded, Outliner } from "./stroke.ts";
import type { Bitmap, Colour, Figure, FillRule, Paint, Pen, Surface } from "./surface.ts";
import { WasmMemory } from "./wasm-memory.ts";

/** Paints with the kernels. Skia only draws some of the sprites that it stamps. */
export class PixelSurface implements Surface {
  mode: BlendMode = "source-over";
  readonly wasm: WasmMemory;
  private readonly view: View;
  /** The address of its pixels in the studio, or 0 until something is painted. */
  private painted: number = 0;

  constructor(view: View, wasm: WasmMemory = WasmMemory.take(view.width, view.height)) {
    this.view = view;
    this.wasm = wasm;
  }

  address(): number {
    return (this.painted ||= this.wasm.takeSheet(0));
  }

  /** A copy of the picture so far. */
  bitmap(): Bitmap {
    const { width, height } = this.view;
    const start = this.address() / 4;
    const { words, stride } = this.wasm;
    const pixels = new Int32Array(width * height);
    for (let row = 0, at = start; row < height; row++, at += stride / 4)
      pixels.set(words.subarray(at, at + width), row * width);
    return { width, height, data: new Uint8Array(pixels.buffer) };
  }

  /** Hands its memory to the next painter. It and its sheets are spent. Without this, the collector frees it. */
  release(): void {
    this.wasm.release();
  }

  /** Sets every pixel to a colour. */
  clear(colour: Colour): void {
    if (this.painted) this.wasm.releaseSheet(this.painted);
    this.painted = this.wasm.takeSheet(packColour(colour));
  }

  fill(path: Path, paint: Paint, rule: FillRule = "evenodd"): void {
    const { wasm } = this;
    this.setInk(paint);
    const masked = wasm.kernels.fillPath(wasm.lendPath(path), path.start(path.runs), rule === "evenodd" ? 1 : 0);
    if (masked > 0) this.paintMask(masked, paint);
  }

  stroke(path: Path, pen: Pen): void {
    if (!(pen.width > 0)) return;
    const { wasm, view } = this;
    this.setInk(pen.paint);
    let masked: number;
    if (isRounded(pen)) {
      const width = view.antialias ? pen.width : Math.max(1, pen.width);
      masked = wasm.kernels.strokePath(wasm.lendPath(path), path.start(path.runs), width, pen.cap === "butt" ? 1 : 0);
    } else {
      new Outliner(wasm.kernels, pen).trace(path, view.width, view.height);
      masked = wasm.kernels.sweepArea(0);
    }
    if (masked > 0) this.paintMask(masked, pen.paint);
  }

  stamp(figure: Figure, x: number, y: number, angle: number = 0): void {
    const { steps } = figure;
    const reach = Math.max(-figure.left, figure.right) + Math.max(-figure.top, figure.bottom) + 1;
    if (!(x > -reach && y > -reach && x < this.view.width + reach && y < this.view.height + reach)) return;
    const stepsX = Math.floor(x * steps + 0.5);
    const stepsY = Math.floor(y * steps + 0.5);
    const column = Math.floor(stepsX / steps);
    const row = Math.floor(stepsY / steps);
    const sprite = spriteOf(figure, stepsX - column * steps, stepsY - row * steps, angle);
    this.lay(sprite.pixels, sprite.width, sprite.height, (column + sprite.left) | 0, (row + sprite.top) | 0);
  }

  blit(bitmap: Bitmap, left: number, top: number): void {
    this.lay(pixelsOf(bitmap), bitmap.width, bitmap.height, left, top);
  }

  createOffscreen(): PixelSurface {
    return new PixelSurface(this.view, this.wasm);
  }

  merge(sheet: Surface, composite?: Composite): void {
    const upper = sheet as PixelSurface;
    const mode = composite?.mode ?? "source-over";
    if (mode === "source-over" && !upper.painted) return;
    const { wasm, view } = this;
    const [image, source] = [this.address(), upper.address()];
    const opacity = Math.round(Math.min(1, composite?.opacity ?? 1) * 255);
    if (mode === "source-over") {
      wasm.kernels.lay(image, source, wasm.stride, view.width, view.height, 0, 0, opacity);
    } else {
      const { words } = wasm;
      const blend = BLENDS[mode];
      for (let at = image / 4, from = source / 4, end = at + (wasm.stride / 4) * view.height; at < end; at++, from++) {
        words[at] = blend(fade(words[from], opacity), words[at]);
      }
    }
    wasm.releaseSheet(source);
    upper.painted = 0;
  }

  private lay(source: Int32Array, width: number, height: number, left: number, top: number): void {
    const { wasm, view } = this;
    if (!(left < view.width && top < view.height && left > -width && top > -height)) return;
    const image = this.address();
    if (this.mode === "source-over") {
      return wasm.kernels.lay(image, wasm.lendPixels(source), width * 4, width, height, left, top, 255);
    }
    const { words, stride } = wasm;
    const blend = BLENDS[this.mode];
    for (let row = Math.max(0, -top); row < Math.min(height, view.height - top); row++) {
      const start = (image + (top + row) * stride) / 4 + left;
      for (let column = Math.max(0, -left); column < Math.min(width, view.width - left); column++) {
        words[start + column] = blend(source[row * width + column], words[start + column]);
      }
    }
  }

  /** The kernels lay a colour over the image with soft edges. For all else they only give the coverage. */
  private setInk(paint: Paint): void {
    const isPlain = paint.kind === "colour" && this.mode === "source-over" && this.view.antialias;
    this.wasm.kernels.setInk(isPlain ? this.address() : 0, isPlain ? packColour(paint.colour) : 0);
  }

  private paintMask(blocks: number, paint: Paint): void {
    const { antialias, worldX, worldY } = this.view;
    const source = paint.kind === "colour" ? packColour(paint.colour) : spriteOf(paint.cell, 0, 0, 0);
    const blend = this.mode === "source-over" ? over : BLENDS[this.mode];
    paintMask(this.wasm, blocks, this.address(), { source, blend, antialias, worldX, worldY });
  }
}
