// Turns a decompressed TIFF block into a typed array: undoes the predictor, swaps byte order and unpacks odd bit
// depths.
import { SUPPORTS_PREDICTOR } from "./codecs.ts";
import { JPEG, type ImageLayout } from "./layout.ts";

export type Samples =
  Uint8Array | Int8Array | Uint16Array | Int16Array | Uint32Array | Int32Array | Float32Array | Float64Array;

const HORIZONTAL = 2;
const FLOATING_POINT = 3;

/** Returns the samples in the first `rows` rows of a block. It may overwrite `stored`. */
export function samplesOf(stored: Uint8Array, rows: number, layout: ImageLayout): Samples {
  const { format, bits, rowBytes, interleaved, compression, directory } = layout;
  const length = rows * rowBytes;
  if (stored.length < length) throw new RangeError("the block is too short");
  if (![8, 16, 32, 64].includes(bits)) return unpack(stored, rows, layout);

  // A small `Buffer` is a slice of Node's shared pool, so it may be unaligned and must not be cached.
  const isOwn = stored.byteOffset === 0 && stored.buffer.byteLength <= length + 1024;
  const bytes = isOwn ? stored.subarray(0, length) : new Uint8Array(stored.subarray(0, length));
  const size = bits / 8;
  const predictor = SUPPORTS_PREDICTOR.includes(compression) ? layout.predictor : 1;
  if (predictor === FLOATING_POINT) {
    undoDifferencing(bytes, rowBytes, interleaved);
    interleaveBytes(bytes, rowBytes, size);
  } else if (!directory.isLittleEndian && size > 1 && compression !== JPEG) {
    Buffer.from(bytes.buffer, 0, length)[size === 2 ? "swap16" : size === 4 ? "swap32" : "swap64"]();
  }

  const [buffer, count] = [bytes.buffer as ArrayBuffer, length / size];
  if (size === 8) {
    const words = new BigUint64Array(buffer, 0, count);
    for (let at = 0; predictor === HORIZONTAL && at < count; at++) {
      if (at % (rowBytes / size) >= interleaved) words[at] += words[at - interleaved];
    }
    if (format === "float") return new Float64Array(buffer, 0, count);
    return Float64Array.from(format === "int" ? new BigInt64Array(buffer, 0, count) : words, Number);
  }
  const words = size === 1 ? bytes : new (size === 2 ? Uint16Array : Uint32Array)(buffer, 0, count);
  if (predictor === HORIZONTAL) undoDifferencing(words, rowBytes / size, interleaved);
  if (format === "uint") return words;
  if (format === "int") return new (size === 1 ? Int8Array : size === 2 ? Int16Array : Int32Array)(buffer, 0, count);
  return size === 4 ? new Float32Array(buffer, 0, count) : Float32Array.from(words, fromHalf);
}

/** Undoes horizontal differencing: each sample is stored as its difference from the sample to its left. */
function undoDifferencing(words: Uint8Array | Uint16Array | Uint32Array, rowLength: number, stride: number): void {
  for (let row = 0; row < words.length; row += rowLength) {
    for (let at = row + stride; at < row + rowLength; at++) words[at] += words[at - stride];
  }
}

/** The floating-point predictor stores a row's most significant bytes first, then the next bytes, and so on. */
function interleaveBytes(bytes: Uint8Array, rowBytes: number, size: number): void {
  const stored = new Uint8Array(rowBytes);
  const count = rowBytes / size;
  for (let row = 0; row < bytes.length; row += rowBytes) {
    stored.set(bytes.subarray(row, row + rowBytes));
    for (let place = 0; place < size; place++) {
      const from = (size - 1 - place) * count;
      for (let sample = 0; sample < count; sample++) bytes[row + sample * size + place] = stored[from + sample];
    }
  }
}

/** Unpacks samples of any bit depth, most significant bit first. Each row starts on a byte boundary. */
function unpack(bytes: Uint8Array, rows: number, { bits, blockWidth, interleaved, rowBytes }: ImageLayout): Samples {
  const across = blockWidth * interleaved;
  const samples = new (bits <= 8 ? Uint8Array : bits <= 16 ? Uint16Array : Uint32Array)(rows * across);
  for (let row = 0; row < rows; row++) {
    for (let sample = 0, bit = 0; sample < across; sample++) {
      let value = 0;
      for (const end = bit + bits; bit < end; bit++) {
        value = (value << 1) | ((bytes[row * rowBytes + (bit >>> 3)] >> (7 - (bit & 7))) & 1);
      }
      samples[row * across + sample] = value;
    }
  }
  return samples;
}

function fromHalf(half: number): number {
  const [sign, exponent, fraction] = [half & 0x8000 ? -1 : 1, (half >> 10) & 31, (half & 1023) / 1024];
  if (exponent === 31) return NaN;
  return sign * (exponent === 0 ? fraction * 2 ** -14 : (1 + fraction) * 2 ** (exponent - 15));
}
