// Paints what the kernels cannot (patterns, blend modes and hard edges) through the coverage mask that they write.

import { blendPartly, type Blend } from "./blend.ts";
import type { Sprite } from "./sprite.ts";
import type { WasmMemory } from "./wasm-memory.ts";

export interface MaskPaint {
  /** A packed colour, or a pattern's cell. */
  readonly source: number | Sprite;
  readonly blend: Blend;
  readonly antialias: boolean;
  /** The position of the image's corner in world pixels, which aligns a pattern across tiles. */
  readonly worldX: number;
  readonly worldY: number;
}

/** Paints the mask's first `blocks` entries on `image`. `setPaint` in kernels/paint.ts describes their format. */
export function paintMask(wasm: WasmMemory, blocks: number, image: number, paint: MaskPaint): void {
  const { words, stride, width } = wasm;
  const { source, blend, antialias } = paint;
  const cell = typeof source === "number" ? { width: 1, height: 1, pixels: Int32Array.of(source) } : source;
  const cellX = ((Math.round(paint.worldX) % cell.width) + cell.width) % cell.width;
  const cellY = ((Math.round(paint.worldY) % cell.height) + cell.height) % cell.height;
  for (let entry = wasm.kernels.maskAddress() / 4, end = entry + blocks * 2; entry < end; entry += 2) {
    const offset = words[entry];
    const cellRow = ((((offset / stride) | 0) + cellY) % cell.height) * cell.width;
    let at = (image + offset) >> 2;
    for (
      let x = (offset % stride) >> 2, levels = words[entry + 1];
      levels !== 0 && x < width;
      levels >>>= 8, x++, at++
    ) {
      const coverage = antialias ? levels & 255 : levels & 128 ? 255 : 0;
      if (coverage === 0) continue;
      words[at] = blendPartly(blend, cell.pixels[cellRow + ((x + cellX) % cell.width)], words[at], coverage);
    }
  }
}
