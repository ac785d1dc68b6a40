// Lays out the working memory for images of one size. An image is rows of `stride` bytes, with four bytes to a pixel.
// The cells, in which a shape's coverage is accumulated, have the same layout, so one offset addresses both a pixel and
// its cell. The working memory must start as zeros, and every kernel leaves the cells and spans zeroed.

export let width: i32 = 0;
export let height: i32 = 0;
/** The bytes in a row: a whole number of blocks, with room for two cells past the last pixel. */
export let stride: i32 = 0;
export let cells: usize = 0;
/** The address of two integers for each row, which bound the cells that edges have touched in that row. */
export let spans: usize = 0;
/** The address of a list of the offsets of the blocks that the current stroke has touched. */
export let touched: usize = 0;
/** The address of the coverage mask, which `setPaint` describes. */
export let mask: usize = 0;

/** Places the working memory at `start`, and returns the address after it. */
export function layOut(imageWidth: i32, imageHeight: i32, start: usize): usize {
  width = imageWidth;
  height = imageHeight;
  stride = ((width + 5) & ~3) * 4;
  const imageBytes = stride * height;
  cells = start;
  spans = cells + imageBytes;
  touched = spans + height * 8;
  mask = touched + imageBytes / 4 + 4;
  return (mask + imageBytes / 2 + 63) & ~63;
}

export function rowBytes(): i32 {
  return stride;
}

/** Returns the first address after the kernels' static tables. */
export function freeAddress(): usize {
  return (__heap_base + 63) & ~63;
}
