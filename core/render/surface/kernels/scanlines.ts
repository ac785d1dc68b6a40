// Compresses an image's unfiltered scanlines to a zlib stream, by LZ77 matching on whole pixels. A map is mostly runs
// of flat colour and edges that repeat the row above. So three candidates for each pixel (the previous pixel, the pixel
// above, and the last pixel of the same colour) find nearly all that zlib's search at each byte finds.

import { adlerOf } from "./adler";
import { beginStream, distanceToken, endStream, lengthToken, MAX_DISTANCE, MAX_MATCH, putBlock } from "./deflate";
import { height, stride, width } from "./layout";

const BLOCK_TOKENS: i32 = 1 << 17;
const HASH_BITS: i32 = 12;
/** A hash table of where each colour was last seen, as `row << 16 | column`. */
const seen: usize = memory.data(4 << HASH_BITS, 16);

function tokenBytes(): usize {
  return (BLOCK_TOKENS + width * 4 + 8) * 4;
}

/** Returns the memory that `compressScanlines` may use. No token takes over twice the bytes that it encodes. */
export function compressorBytes(): usize {
  return tokenBytes() + height * (width * 8 + 2) + (((width * height) >> 15) + 1) * 1024;
}

/**
 * Writes the stream at `output`, and returns its length. `depth` is the bytes in a pixel. `compressorBytes()` bytes
 * must be free at `output`, because the tokens are kept at the end of that space.
 */
export function compressScanlines(image: usize, depth: i32, output: usize): usize {
  const tokens = (output + compressorBytes() - tokenBytes()) & ~3;
  memory.fill(seen, 0, 4 << HASH_BITS);
  beginStream(output);
  let end = tokens;
  for (let row = 0; row < height; row++) {
    if (end - tokens >= usize(BLOCK_TOKENS * 4)) {
      putBlock(tokens, end, false);
      end = tokens;
    }
    end = tokenise(image + row * stride, row, depth, end);
  }
  putBlock(tokens, end, true);
  return endStream(adlerOf(image, depth)) - output;
}

/** Counts the leading pixels of `block` that equal the pixels at `earlier`. */
function sameInBlock(block: v128, earlier: usize): i32 {
  return ctz(~i32x4.bitmask(i32x4.eq(block, v128.load(earlier))));
}

/** Returns the length of a match whose first four pixels are known to be equal. The result may exceed `most`. */
function sameOnwards(at: usize, earlier: usize, most: i32): i32 {
  let length = 4;
  for (let same = 4; same === 4 && length < most; length += same) {
    same = sameInBlock(v128.load(at + length * 4), earlier + length * 4);
  }
  return length;
}

/** Writes the tokens of one row, and returns the address after them. */
function tokenise(start: usize, row: i32, depth: i32, tokens: usize): usize {
  const columns = width;
  const rowStride = stride;
  const lineBytes = columns * depth + 1;
  const longest = MAX_MATCH / depth;
  const shortest = depth === 1 ? 3 : 1;
  const upward = row > 0 && lineBytes <= MAX_DISTANCE ? -1 : 0;
  // The row begins with its filter type, 0.
  store<i32>(tokens, 0);
  tokens += 4;

  for (let column = 0; column < columns;) {
    const at = start + column * 4;
    const block = v128.load(at);
    const pixel = load<i32>(at);
    const most = min(longest, columns - column);

    const slot = seen + ((pixel * 0x9e3779b1) >>> (32 - HASH_BITS)) * 4;
    const rowsBack = row - load<u16>(slot, 2);
    const sourceColumn = i32(load<u16>(slot));
    store<i32>(slot, (row << 16) | column);
    const far = rowsBack * lineBytes + (column - sourceColumn) * depth;
    const isNear = u32(far - 1) < u32(MAX_DISTANCE);
    const source = start - rowsBack * rowStride + sourceColumn * 4;

    let run = sameInBlock(block, at - 4) & -i32(column > 0);
    let up = sameInBlock(block, at - (rowStride & upward)) & upward;
    let elsewhere = sameInBlock(block, source) & -i32(isNear);
    if (((run | up | elsewhere) & 4) !== 0) {
      if (run === 4) run = sameOnwards(at, at - 4, most);
      if (up === 4 && run < most) up = sameOnwards(at, at - rowStride, most);
      if (elsewhere === 4 && run === 0) elsewhere = sameOnwards(at, source, most);
      run = min(run, most);
      up = min(up, most);
    }
    // A match cannot run past the end of the row that it copies from.
    elsewhere = min(elsewhere, columns - sourceColumn);

    let length = max(run, up);
    let distance = select(lineBytes, depth, up > run);
    const isFarBetter = elsewhere > length + i32(length > 0);
    distance = select(far, distance, isFarBetter);
    length = min(select(elsewhere, length, isFarBetter), most);
    if (length >= shortest) {
      store<i32>(tokens, lengthToken(length * depth));
      store<i32>(tokens, distanceToken(distance), 4);
      tokens += 8;
      column += length;
    } else {
      v128.store(tokens, i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(block)));
      tokens += depth * 4;
      column++;
    }
  }
  return tokens;
}
