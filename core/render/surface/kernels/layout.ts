// An image is rows of `stride` bytes, four to a pixel. The cells, in which a shape's coverage is gathered, have the same
// rows, so one offset finds both. The working memory must be zero to begin with, and cells and spans are left so.

export let width: i32 = 0;
export let height: i32 = 0;
/** A whole number of blocks of four pixels, with room for two cells past the last pixel. */
export let stride: i32 = 0;
export let cells: usize = 0;
/** For each row, two numbers that bound the cells which an edge has touched. */
export let spans: usize = 0;
/** The offsets of the blocks that a line has touched. */
export let touched: usize = 0;
/** See `setPaint`. */
export let mask: usize = 0;

/** Lays out the working memory for images of one size, from `start`, and gives its end. */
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

/** Where the kernels' own tables end. */
export function freeAddress(): usize {
  return (__heap_base + 63) & ~63;
}
