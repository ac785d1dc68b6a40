// Applies the current paint to blocks of four pixels, given the coverage that a fill or a stroke has computed.

import { factorOfTop, fade, mixOpaque, over } from "./block";
import { mask } from "./layout";

export const OPAQUE: i32 = 0;
const TRANSLUCENT: i32 = 1;
const MASK: i32 = 2;
/** 2²³. Adding it to a float leaves the rounded value in the float's low bits. */
export const ROUNDER: f32 = 8388608;

export let image: usize = 0;
export let colour: i32 = 0;
export let kind: i32 = OPAQUE;
/** The number of blocks that have been written to the mask. */
export let maskBlocks: i32 = 0;

/**
 * Sets the premultiplied colour of the next shape, and the address of the image to paint on. If the address is 0, the
 * shape is written to the mask instead: for each block, its offset and then four bytes of coverage.
 */
export function setPaint(address: usize, premultiplied: i32): void {
  image = address;
  colour = premultiplied;
  kind = address === 0 ? MASK : premultiplied >>> 24 === 255 ? OPAQUE : TRANSLUCENT;
  maskBlocks = 0;
}

export function maskAddress(): usize {
  return mask;
}

/**
 * Paints one block. `coverage` has a value in the top byte of each lane. The paint's kind, its image and the channels
 * of its colour are passed as arguments so that they stay in registers when the caller inlines this function.
 */
export function paintBlock(paintKind: i32, pixels: usize, offset: i32, coverage: v128, even: v128, odd: v128): void {
  if (paintKind !== OPAQUE) return paintTranslucentOrMask(offset, coverage);
  v128.store(pixels + offset, mixOpaque(even, odd, v128.load(pixels + offset), factorOfTop(coverage)));
}

function paintTranslucentOrMask(offset: i32, coverage: v128): void {
  if (kind === TRANSLUCENT) {
    const source = fade(i32x4.splat(colour), factorOfTop(coverage));
    v128.store(image + offset, over(source, v128.load(image + offset)));
  } else {
    const halves = i16x8.narrow_i32x4_u(i32x4.shr_u(coverage, 24), coverage);
    store<i32>(mask + maskBlocks * 8, offset);
    v128.store32_lane(mask + maskBlocks * 8, i8x16.narrow_i16x8_u(halves, halves), 0, 4);
    maskBlocks++;
  }
}
