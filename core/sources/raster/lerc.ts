// Decodes a LERC block with the lerc package, and applies the block's validity mask.
// @ts-expect-error The package has no types.
import Lerc from "lerc";
import type { ImageLayout } from "./layout.ts";

interface Decoded {
  readonly width: number;
  readonly height: number;
  readonly dimCount: number;
  readonly pixels: readonly (Uint8Array | Float32Array)[];
  readonly mask: Uint8Array | null | undefined;
}

/** LERC stores a mask instead of NaN. libtiff also stores an alpha band as that mask if the band is only 0 and 255. */
export function samplesOfLerc(
  blob: Uint8Array,
  { blockWidth, blockHeight, interleaved, format }: ImageLayout,
): Uint8Array {
  checkHeader(Buffer.from(blob.buffer, blob.byteOffset, blob.length), blockWidth, blockHeight, interleaved);
  const decoded: Decoded = Lerc.decode(new Uint8Array(blob).buffer, { returnPixelInterleavedDims: true });
  const { width, height, dimCount, mask } = decoded;
  const [values] = decoded.pixels;
  if (dimCount === interleaved - 1) {
    const samples = new Uint8Array(width * height * interleaved);
    for (let cell = 0; cell < width * height; cell++) {
      for (let band = 0; band < dimCount; band++) samples[cell * interleaved + band] = values[cell * dimCount + band];
      samples[cell * interleaved + dimCount] = !mask || mask[cell] ? 255 : 0;
    }
    return samples;
  }
  if (mask && format === "float") {
    for (let cell = 0; cell < mask.length; cell++) {
      if (!mask[cell]) values.fill(NaN, cell * dimCount, (cell + 1) * dimCount);
    }
  }
  return new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
}

/** The decoder trusts the header: it allocates the declared size, and decodes whatever follows the declared length. */
function checkHeader(blob: Buffer, width: number, maxHeight: number, maxBands: number): void {
  const version = blob.readInt32LE(6);
  const field = (index: number): number => blob.readUInt32LE((version >= 3 ? 14 : 10) + index * 4);
  const [bands, length] = version >= 4 ? [field(2), field(5)] : [1, field(4)];
  const fits = field(0) <= maxHeight && field(1) === width && bands <= maxBands && length === blob.length;
  if (blob.toString("latin1", 0, 6) !== "Lerc2 " || !fits) throw new RangeError("the block is not of its size");
}
