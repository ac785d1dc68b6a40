import { factorOfTop, fade, over, towards } from "./block";
import { mask } from "./layout";

export const OPAQUE: i32 = 0;
const TRANSLUCENT: i32 = 1;
const MASK: i32 = 2;
/** Adding this to a float leaves it, rounded, in the low bits. */
export const ROUNDER: f32 = 8388608;

export let image: usize = 0;
export let colour: i32 = 0;
export let kind: i32 = OPAQUE;
/** The blocks in the mask. */
export let masked: i32 = 0;

/**
 * Sets what the next shape is painted with: a premultiplied colour on the image at `address`. With no image, the shape
 * is written to the mask instead, as the offset and the four bytes of coverage of each block.
 */
export function setPaint(address: usize, premultiplied: i32): void {
  image = address;
  colour = premultiplied;
  kind = address === 0 ? MASK : premultiplied >>> 24 === 255 ? OPAQUE : TRANSLUCENT;
  masked = 0;
}

export function maskAddress(): usize {
  return mask;
}

/**
 * `coverage` has a byte at the top of each lane. The other arguments are the ink's kind and image, and the channels of
 * its colour, which the caller holds in registers. Callers have it inlined.
 */
export function paintBlock(how: i32, pixels: usize, offset: i32, coverage: v128, even: v128, odd: v128): void {
  if (how !== OPAQUE) return paintOtherwise(offset, coverage);
  v128.store(pixels + offset, towards(even, odd, v128.load(pixels + offset), factorOfTop(coverage)));
}

function paintOtherwise(offset: i32, coverage: v128): void {
  if (kind === TRANSLUCENT) {
    const source = fade(i32x4.splat(colour), factorOfTop(coverage));
    v128.store(image + offset, over(source, v128.load(image + offset)));
  } else {
    const halves = i16x8.narrow_i32x4_u(i32x4.shr_u(coverage, 24), coverage);
    store<i32>(mask + masked * 8, offset);
    v128.store32_lane(mask + masked * 8, i8x16.narrow_i16x8_u(halves, halves), 0, 4);
    masked++;
  }
}
