// Decodes TIFF's LZW (TIFF 6.0, section 13). Reading a tile's cells is 4 to 6 times faster than with the geotiff
// package.
const CLEAR = 256;
const END = 257;
const FIRST_FREE = 258;
const CODES = 4096;

// The dictionary: each code's string is a range of the output that has already been written.
const starts = new Int32Array(CODES);
const lengths = new Int32Array(CODES);

/** Returns at most `size` bytes, and fewer if the input ends early or is damaged. */
export function decodeLzw(input: Uint8Array, size: number): Uint8Array {
  const output = new Uint8Array(size);
  let [read, written, bits, held] = [0, 0, 0, 0];
  let [free, width, lastLength] = [FIRST_FREE, 9, 0];
  while (written < size) {
    for (; held < width && read < input.length; held += 8) bits = (bits << 8) | input[read++];
    if (held < width) break;
    held -= width;
    const code = (bits >>> held) & ((1 << width) - 1);
    if (code === END) break;
    if (code === CLEAR) {
      free = FIRST_FREE;
      width = 9;
      lastLength = 0;
      continue;
    }
    if (lastLength > 0 && free < CODES) {
      starts[free] = written - lastLength;
      lengths[free++] = lastLength + 1;
      // TIFF widens its codes one code early.
      if (free + 1 >= 1 << width && width < 12) width++;
    }
    if (code < CLEAR) {
      output[written++] = code;
      lastLength = 1;
    } else if (code < free) {
      lastLength = Math.min(lengths[code], size - written);
      for (let from = starts[code], end = from + lastLength; from < end; from++) output[written++] = output[from];
    } else break;
  }
  return output.subarray(0, written);
}
