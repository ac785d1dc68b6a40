// Composites one bitmap over another: sprites, text, rasters and offscreen surfaces all reach the image this way.

import { factorOfTop, fade, over } from "./block";
import { height, stride, width } from "./layout";

/** Loading 16 bytes at offset 16 - 4n yields a mask that keeps the first n pixels of a block. */
const LEADING: usize = memory.data<i32>([-1, -1, -1, -1, 0, 0, 0, 0], 16);

/** Composites `source` over `image` with its top left corner at (left, top). `opacity` is from 0 to 255. */
export function blit(
  image: usize,
  source: usize,
  sourceStride: i32,
  sourceWidth: i32,
  sourceHeight: i32,
  left: i32,
  top: i32,
  opacity: i32,
): void {
  const firstColumn = max(0, -left);
  const bytes = (min(sourceWidth, width - left) - firstColumn) * 4;
  if (bytes <= 0) return;
  const lastBlock = (bytes - 1) & ~15;
  const lastKept = v128.load(LEADING + 16 - (bytes - lastBlock));
  const factor = factorOfTop(i32x4.splat(opacity << 24));
  for (let row = max(0, -top), rows = min(sourceHeight, height - top); row < rows; row++) {
    const from = source + row * sourceStride + firstColumn * 4;
    const to = image + (top + row) * stride + (left + firstColumn) * 4;
    for (let at = 0; at <= lastBlock; at += 16) {
      let block = v128.load(from + at);
      if (at === lastBlock) block = v128.and(block, lastKept);
      else if (!v128.any_true(block)) continue;
      v128.store(to + at, over(opacity === 255 ? block : fade(block, factor), v128.load(to + at)));
    }
  }
}
