// Recognises PNG, GIF, JPEG and WebP by their signatures, and reads an image's size from its header.
import { InputError } from "../../../base/errors.ts";

export const MAX_GRAPHIC_PIXELS: number = 4096 * 4096;

type Size = readonly [width: number, height: number];

const FORMATS: readonly (readonly [signature: readonly [at: number, text: string], (bytes: Buffer) => Size])[] = [
  [[1, "PNG"], (bytes) => [bytes.readUInt32BE(16), bytes.readUInt32BE(20)]],
  [[0, "GIF8"], (bytes) => [bytes.readUInt16LE(6), bytes.readUInt16LE(8)]],
  [[0, "\xff\xd8\xff"], jpegSize],
  [[8, "WEBP"], webpSize],
];

function readerOf(bytes: Uint8Array): ((bytes: Buffer) => Size) | undefined {
  const start = Buffer.from(bytes.subarray(0, 12)).toString("latin1");
  return FORMATS.find(([[at, text]]) => start.startsWith(text, at))?.[1];
}

export function isImage(bytes: Uint8Array): boolean {
  return readerOf(bytes) !== undefined;
}

/**
 * Throws if the image is damaged or too large. Only the header is read, so that a small file that would decode to
 * gigabytes is refused in time.
 */
export function imageSize(bytes: Uint8Array): Size {
  let size: Size | undefined;
  try {
    size = readerOf(bytes)?.(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  if (!size || size.includes(0)) throw new InputError("the image is damaged");
  if (size[0] * size[1] <= MAX_GRAPHIC_PIXELS) return size;
  const reason = `an image of ${size[0]} by ${size[1]} is over the limit of ${MAX_GRAPHIC_PIXELS} pixels for a graphic`;
  throw new InputError(reason, { fault: "limit" });
}

/** Skips from segment to segment, up to the start-of-frame marker (ITU-T T.81, table B.1). */
function jpegSize(bytes: Buffer): Size {
  for (let at = 2; ;) {
    const marker = bytes.readUInt8(at + 1);
    const isFrame = marker >> 4 === 0xc && ![0xc4, 0xc8, 0xcc].includes(marker);
    if (bytes[at] !== 0xff || marker === 0xff) at++;
    else if (isFrame) return [bytes.readUInt16BE(at + 7), bytes.readUInt16BE(at + 5)];
    else at += marker < 0xc0 || (marker >= 0xd0 && marker <= 0xd9) ? 2 : 2 + bytes.readUInt16BE(at + 2);
  }
}

function webpSize(bytes: Buffer): Size {
  const chunk = bytes.toString("latin1", 12, 16);
  if (chunk === "VP8X") return [bytes.readUIntLE(24, 3) + 1, bytes.readUIntLE(27, 3) + 1];
  if (chunk === "VP8 ") return [bytes.readUInt16LE(26) & 0x3fff, bytes.readUInt16LE(28) & 0x3fff];
  const bits = bytes.readUInt32LE(21);
  return [(bits & 0x3fff) + 1, ((bits >>> 14) & 0x3fff) + 1];
}
