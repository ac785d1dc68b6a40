// The Adler-32 checksum that ends a zlib stream (RFC 1950), computed four pixels at a time from the image itself.

import { evenChannels, oddChannels } from "./block";
import { height, stride, width } from "./layout";

const MODULUS: u64 = 65521;
/** The sums of this many pixels cannot overflow their 32-bit lanes. */
const BATCH_PIXELS: i32 = 1024;

/** Returns the checksum of the unfiltered scanlines, which hold the first `depth` bytes of each pixel. */
export function adlerOf(image: usize, depth: i32): u32 {
  // A byte's weight is its distance from the end of its pixel.
  const evenWeights = i32x4.splat(depth | (max(0, depth - 2) << 16));
  const oddWeights = i32x4.splat(max(0, depth - 1) | (max(0, depth - 3) << 16));
  const evenUsed = i16x8.min_s(evenWeights, i16x8.splat(1));
  const oddUsed = i16x8.min_s(oddWeights, i16x8.splat(1));
  let low: u64 = 1;
  let high: u64 = 0;
  for (let row = image, end = image + height * stride; row < end; row += stride) {
    // Each scanline starts with its filter type, which is 0.
    high += low;
    let column = 0;
    while (column + 4 <= width) {
      const count = min(BATCH_PIXELS, (width - column) & ~3);
      let sums = i32x4.splat(0);
      let earlier = sums;
      let weighted = sums;
      for (let at = row + column * 4, stop = at + count * 4; at < stop; at += 16) {
        const even = evenChannels(v128.load(at));
        const odd = oddChannels(v128.load(at));
        earlier = i32x4.add(earlier, sums);
        sums = i32x4.add(sums, i32x4.add(i32x4.dot_i16x8_s(even, evenUsed), i32x4.dot_i16x8_s(odd, oddUsed)));
        weighted = i32x4.add(weighted, i32x4.dot_i16x8_s(even, evenWeights));
        weighted = i32x4.add(weighted, i32x4.dot_i16x8_s(odd, oddWeights));
      }
      const pixelsAfter = 4 * total(earlier) + total(i32x4.mul(sums, i32x4(3, 2, 1, 0)));
      high += low * count * depth + pixelsAfter * depth + total(weighted);
      low += total(sums);
      column += count;
    }
    for (; column < width; column++) {
      for (let byte = 0; byte < depth; byte++) {
        low += load<u8>(row + column * 4 + byte);
        high += low;
      }
    }
    low %= MODULUS;
    high %= MODULUS;
  }
  return u32((high << 16) | low);
}

function total(lanes: v128): u64 {
  const pairs = i32x4.add(lanes, i32x4.shuffle(lanes, lanes, 2, 3, 0, 1));
  return u64(i32x4.extract_lane(pairs, 0) + i32x4.extract_lane(pairs, 1));
}
