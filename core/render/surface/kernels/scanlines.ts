// Compresses an image's unfiltered scanlines to a zlib stream, straight from its pixels. A map is runs of flat colour
// and edges that repeat the row above, so three candidates per pixel find nearly what zlib's search per byte does.

import { adlerOf } from "./adler";
import { beginStream, distanceToken, endStream, lengthToken, MAX_DISTANCE, MAX_MATCH, putBlock } from "./deflate";
import { height, stride, width } from "./layout";

const BLOCK_TOKENS: i32 = 1 << 17;
const HASH_BITS: i32 = 12;
/** Where each colour was last seen: row << 16 | column. */
const seen: usize = memory.data(4 << HASH_BITS, 16);

function tokenBytes(): usize {
  return (BLOCK_TOKENS + width * 4 + 8) * 4;
}

/** The memory that `compressScanlines` may use. No token takes over twice the bytes that it stands for. */
export function compressorBytes(): usize {
  return tokenBytes() + height * (width * 8 + 2) + (((width * height) >> 15) + 1) * 1024;
}

/**
 * `depth` is the bytes in a pixel. Works at the end of the memory from `output` on, writes the stream at its start,
 * and gives the stream's length.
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

/** How many of the four pixels at `earlier` are those of `block`, from the first on. */
function sameInBlock(block: v128, earlier: usize): i32 {
  return ctz(~i32x4.bitmask(i32x4.eq(block, v128.load(earlier))));
}

/** The pixels from `at` on that repeat those from `earlier` on, which the first four do. It may run past `most`. */
function sameOnwards(at: usize, earlier: usize, most: i32): i32 {
  let length = 4;
  for (let same = 4; same === 4 && length < most; length += same) {
    same = sameInBlock(v128.load(at + length * 4), earlier + length * 4);
  }
  return length;
}

/** Gives the address after the row's tokens. */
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
    // A match ends with the row that it copies from.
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
