// The surface for images. The kernels fill, stroke and composite, straight into WebAssembly memory. Patterns, blend
// modes and hard edges are painted in JavaScript from the coverage that the kernels compute. Skia is used only to draw
// some sprites.

import type { Path } from "../../geometry/path.ts";
import type { BlendMode, Composite } from "../../style/model.ts";
import type { View } from "../view.ts";
import { BLENDS } from "./blend.ts";
import { paintMask } from "./mask.ts";
import { fade, over, packColour, pixelsOf } from "./pixel.ts";
import { renderSprite } from "./sprite.ts";
import { canStrokeByDistance, StrokeOutliner } from "./stroke.ts";
import type { Bitmap, Colour, Drawable, FillRule, Paint, Pen, Surface } from "./surface.ts";
import { WasmMemory } from "./wasm-memory.ts";

export class PixelSurface implements Surface {
  mode: BlendMode = "source-over";
  readonly wasm: WasmMemory;
  private readonly view: View;
  /** The address of the pixels in WebAssembly memory, or 0 until they are first needed. */
  private imageAddress: number = 0;

  constructor(view: View, wasm: WasmMemory = WasmMemory.acquire(view.width, view.height)) {
    this.view = view;
    this.wasm = wasm;
  }

  /** Returns the address of the pixels, allocating them on first use. */
  address(): number {
    return (this.imageAddress ||= this.wasm.allocateImage(0));
  }

  /** Returns a copy of the pixels. */
  bitmap(): Bitmap {
    const { width, height } = this.view;
    const start = this.address() / 4;
    const { words, stride } = this.wasm;
    const pixels = new Int32Array(width * height);
    for (let row = 0, at = start; row < height; row++, at += stride / 4)
      pixels.set(words.subarray(at, at + width), row * width);
    return { width, height, data: new Uint8Array(pixels.buffer) };
  }

  /**
   * Frees the WebAssembly memory for reuse. This surface and its offscreen surfaces must not be used again. Calling it
   * is optional, because the garbage collector also frees the memory.
   */
  release(): void {
    this.wasm.release();
  }

  /** Sets every pixel to a colour. */
  clear(colour: Colour): void {
    if (this.imageAddress) this.wasm.freeImage(this.imageAddress);
    this.imageAddress = this.wasm.allocateImage(packColour(colour));
  }

  fill(path: Path, paint: Paint, rule: FillRule = "evenodd"): void {
    const { wasm } = this;
    this.setPaint(paint);
    const maskBlocks = wasm.kernels.fillPath(wasm.copyPathIn(path), path.start(path.runs), rule === "evenodd" ? 1 : 0);
    if (maskBlocks > 0) this.paintMask(maskBlocks, paint);
  }

  stroke(path: Path, pen: Pen): void {
    if (!(pen.width > 0)) return;
    const { wasm, view } = this;
    this.setPaint(pen.paint);
    let maskBlocks: number;
    if (canStrokeByDistance(pen)) {
      const width = view.antialias ? pen.width : Math.max(1, pen.width);
      maskBlocks = wasm.kernels.strokePath(
        wasm.copyPathIn(path),
        path.start(path.runs),
        width,
        pen.cap === "butt" ? 1 : 0,
      );
    } else {
      new StrokeOutliner(wasm.kernels, pen).addPath(path, view.width, view.height);
      maskBlocks = wasm.kernels.fillEdges(0);
    }
    if (maskBlocks > 0) this.paintMask(maskBlocks, pen.paint);
  }

  drawSymbol(drawable: Drawable, x: number, y: number, angle: number = 0): void {
    const { subpixels } = drawable;
    const radius = Math.max(-drawable.left, drawable.right) + Math.max(-drawable.top, drawable.bottom) + 1;
    if (!(x > -radius && y > -radius && x < this.view.width + radius && y < this.view.height + radius)) return;
    const subpixelX = Math.floor(x * subpixels + 0.5);
    const subpixelY = Math.floor(y * subpixels + 0.5);
    const column = Math.floor(subpixelX / subpixels);
    const row = Math.floor(subpixelY / subpixels);
    const sprite = renderSprite(drawable, subpixelX - column * subpixels, subpixelY - row * subpixels, angle);
    this.drawPixels(sprite.pixels, sprite.width, sprite.height, (column + sprite.left) | 0, (row + sprite.top) | 0);
  }

  blit(bitmap: Bitmap, left: number, top: number): void {
    this.drawPixels(pixelsOf(bitmap), bitmap.width, bitmap.height, left, top);
  }

  createOffscreen(): PixelSurface {
    return new PixelSurface(this.view, this.wasm);
  }

  merge(offscreen: Surface, composite?: Composite): void {
    const upper = offscreen as PixelSurface;
    const mode = composite?.mode ?? "source-over";
    if (mode === "source-over" && !upper.imageAddress) return;
    const { wasm, view } = this;
    const [image, source] = [this.address(), upper.address()];
    const opacity = Math.round(Math.min(1, composite?.opacity ?? 1) * 255);
    if (mode === "source-over") {
      wasm.kernels.blit(image, source, wasm.stride, view.width, view.height, 0, 0, opacity);
    } else {
      const { words } = wasm;
      const blend = BLENDS[mode];
      for (let at = image / 4, from = source / 4, end = at + (wasm.stride / 4) * view.height; at < end; at++, from++) {
        words[at] = blend(fade(words[from], opacity), words[at]);
      }
    }
    wasm.freeImage(source);
    upper.imageAddress = 0;
  }

  private drawPixels(source: Int32Array, width: number, height: number, left: number, top: number): void {
    const { wasm, view } = this;
    if (!(left < view.width && top < view.height && left > -width && top > -height)) return;
    const image = this.address();
    if (this.mode === "source-over") {
      return wasm.kernels.blit(image, wasm.copyPixelsIn(source), width * 4, width, height, left, top, 255);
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

  /** The kernels paint only antialiased solid colours in source-over mode. For any other paint they write a mask. */
  private setPaint(paint: Paint): void {
    const isSolid = paint.kind === "colour" && this.mode === "source-over" && this.view.antialias;
    this.wasm.kernels.setPaint(isSolid ? this.address() : 0, isSolid ? packColour(paint.colour) : 0);
  }

  private paintMask(blocks: number, paint: Paint): void {
    const { antialias, worldX, worldY } = this.view;
    const source = paint.kind === "colour" ? packColour(paint.colour) : renderSprite(paint.cell, 0, 0, 0);
    const blend = this.mode === "source-over" ? over : BLENDS[this.mode];
    paintMask(this.wasm, blocks, this.address(), { source, blend, antialias, worldX, worldY });
  }
}
