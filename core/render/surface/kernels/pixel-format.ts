// Finds the smallest lossless PNG pixel format for an image (palette, RGB or RGBA), and converts the pixels in place.

import { height, stride, width } from "./layout";

const SLOTS: i32 = 1024;
const MAX_COLOURS: i32 = 256;
/** A hash table of the palette's colours. A slot holds a palette index plus one, or 0 if the slot is free. */
const slots: usize = memory.data(SLOTS * 2, 16);
const colours: usize = memory.data(MAX_COLOURS * 4, 16);
let size: i32 = 0;

/** The palette's colours are premultiplied. */
export function paletteAddress(): usize {
  return colours;
}

export function paletteSize(): i32 {
  return size;
}

/** Converts the image, and returns the bytes used in each pixel: 1 for a palette, 3 for RGB or 4 for RGBA. */
export function convertPixels(image: usize): i32 {
  padRows(image);
  const end = image + height * stride;
  memory.fill(slots, 0, SLOTS * 2);
  size = 0;
  if (visitColours(image, end, false)) {
    visitColours(image, end, true);
    return 1;
  }
  if (isOpaque(image, end)) return 3;
  for (let at = image; at < end; at += 4) {
    const pixel = load<u32>(at);
    if (pixel >>> 24 !== 255 && pixel !== 0) store<u32>(at, unpremultiply(pixel));
  }
  return 4;
}

/** Repeats each row's last pixel to the end of the stride, so that the image can be read as one long row. */
function padRows(image: usize): void {
  for (let row = image, end = image + height * stride; row < end; row += stride) {
    for (let at = width * 4; at < stride; at += 4) store<i32>(row + at, load<i32>(row + width * 4 - 4));
  }
}

/** Adds each colour to the palette and, if `replace`, writes its index. Returns false if the palette overflows. */
function visitColours(image: usize, end: usize, replace: bool): bool {
  let previous = i32x4.splat(~load<i32>(image));
  let index = 0;
  for (let block = image; block < end; block += 16) {
    if (!v128.any_true(v128.xor(v128.load(block), previous))) {
      if (replace) v128.store(block, i32x4.splat(index));
      continue;
    }
    previous = v128.load32_splat(block + 12);
    for (let at = block; at < block + 16; at += 4) {
      index = indexOf(load<i32>(at));
      if (index < 0) return false;
      if (replace) store<i32>(at, index);
    }
  }
  return true;
}

/** Returns a colour's index, adding the colour if it is new. Returns -1 if the palette is full. */
function indexOf(colour: i32): i32 {
  let slot = (colour * 0x9e3779b1) >>> 22;
  for (let entry = i32(load<u16>(slots + slot * 2)); entry !== 0; entry = load<u16>(slots + slot * 2)) {
    if (load<i32>(colours + entry * 4 - 4) === colour) return entry - 1;
    slot = (slot + 1) & (SLOTS - 1);
  }
  if (size === MAX_COLOURS) return -1;
  store<i32>(colours + size * 4, colour);
  store<u16>(slots + slot * 2, ++size);
  return size - 1;
}

function isOpaque(image: usize, end: usize): bool {
  let common = v128.load(image);
  for (let block = image; block < end; block += 16) common = v128.and(common, v128.load(block));
  return !v128.any_true(i32x4.shr_u(v128.not(common), 24));
}

function unpremultiply(pixel: u32): u32 {
  const alpha = pixel >>> 24;
  let straight = alpha << 24;
  for (let shift: u32 = 0; shift < 24 && alpha > 0; shift += 8) {
    straight |= min<u32>(255, (((pixel >>> shift) & 255) * 255 + alpha / 2) / alpha) << shift;
  }
  return straight;
}
