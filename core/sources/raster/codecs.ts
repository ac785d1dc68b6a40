// Decompresses TIFF blocks. Deflate and Zstandard use Node's zlib, LZW is ours, JPEG and WebP use an image decoder, and
// the rarer compressions use the geotiff and lerc packages, which are loaded on first use.
import zlib from "node:zlib";
import { InputError } from "../../base/errors.ts";
import { lazy } from "../../base/lazy.ts";
import { COG_COMMAND, JPEG, PHOTOMETRIC, UNCOMPRESSED, type ImageLayout } from "./layout.ts";
import { decodeLzw } from "./lzw.ts";

/** Decodes JPEG and WebP images. */
export interface ImageDecoder {
  /** Returns the width and height, from the header alone. */
  sizeOf(bytes: Uint8Array): readonly [number, number];
  /** Returns RGBA bytes. */
  decode(bytes: Uint8Array): Promise<Uint8Array>;
}

/** Returns a block's bytes as they would be stored uncompressed. It may throw anything if the block is damaged. */
type Codec = (bytes: Uint8Array, layout: ImageLayout, imageDecoder: ImageDecoder) => Uint8Array | Promise<Uint8Array>;

const ZSTD = 50000;
const WEBP = 50001;
const PACKBITS = 32773;
const LERC = 34887;
const LZW = 5;
const DEFLATE = [8, 32946];
/** The compressions with which the Predictor tag applies. */
export const SUPPORTS_PREDICTOR: readonly number[] = [LZW, ...DEFLATE, ZSTD];

const NAMES: Readonly<Record<number, string>> = {
  2: "CCITT",
  3: "CCITT Group 3",
  4: "CCITT Group 4",
  6: "old-style JPEG",
  34925: "LZMA",
  50002: "JPEG XL",
  52546: "JPEG XL",
};

const loadGeotiff = lazy(() => import("geotiff"));
const loadLerc = lazy(() => import("./lerc.ts"));

const CODECS: ReadonlyMap<number, Codec> = new Map<number, Codec>([
  [UNCOMPRESSED, (bytes) => new Uint8Array(bytes)],
  [LZW, (bytes, layout) => decodeLzw(bytes, sizeOf(layout))],
  ...DEFLATE.map((code): [number, Codec] => [code, (bytes, layout) => inflate(bytes, sizeOf(layout))]),
  [ZSTD, (bytes, layout) => unzstd(bytes, sizeOf(layout))],
  [PACKBITS, (bytes) => decodeWithGeotiff(PACKBITS, bytes)],
  [JPEG, decodeJpeg],
  [WEBP, decodeImage],
  [LERC, decodeLerc],
]);

export function codecOf({ compression }: ImageLayout): Codec {
  const codec = CODECS.get(compression);
  if (codec) return codec;
  throw new InputError(
    `its compression, ${NAMES[compression] ?? compression}, is not read: rewrite it with ${COG_COMMAND}`,
  );
}

function sizeOf({ rowBytes, blockHeight }: ImageLayout): number {
  return rowBytes * blockHeight;
}

/** The limit allows for a last strip that was written at full height, or with padding. */
function limitsFor(size: number): zlib.ZlibOptions {
  return { maxOutputLength: size * 2 + 1024, chunkSize: size + 64 };
}

function inflate(bytes: Uint8Array, size: number): Uint8Array {
  return zlib.inflateSync(bytes, limitsFor(size));
}

/** Node has a Zstandard decoder from version 22.15 on. */
function unzstd(bytes: Uint8Array, size: number): Uint8Array | Promise<Uint8Array> {
  const { zstdDecompressSync } = zlib as { zstdDecompressSync?: typeof zlib.inflateSync };
  return zstdDecompressSync ? zstdDecompressSync(bytes, limitsFor(size)) : decodeWithGeotiff(ZSTD, bytes);
}

async function decodeWithGeotiff(compression: number, bytes: Uint8Array): Promise<Uint8Array> {
  const unused = { tileWidth: 0, tileHeight: 0, planarConfiguration: 1, bitsPerSample: 8, predictor: 1 };
  const decoder = await (await loadGeotiff()).getDecoder(compression, unused);
  return new Uint8Array(await decoder.decodeBlock(new Uint8Array(bytes).buffer));
}

/**
 * The tables that all blocks share are stored as a JPEG with no image data, and are spliced in before the block's data.
 */
async function decodeJpeg(bytes: Uint8Array, layout: ImageLayout, imageDecoder: ImageDecoder): Promise<Uint8Array> {
  const tables = layout.jpegTables;
  const whole = tables.length > 4 ? Buffer.concat([tables.subarray(0, -2), bytes.subarray(2)]) : bytes;
  if (layout.photometric === PHOTOMETRIC.yCbCr || layout.interleaved === 1) {
    return decodeImage(whole, layout, imageDecoder);
  }
  // An image decoder would take these bands for colours, and convert them.
  checkSize(whole, layout, imageDecoder);
  return decodeWithGeotiff(JPEG, whole);
}

async function decodeImage(bytes: Uint8Array, layout: ImageLayout, imageDecoder: ImageDecoder): Promise<Uint8Array> {
  checkSize(bytes, layout, imageDecoder);
  const rgba = await imageDecoder.decode(bytes);
  const { interleaved } = layout;
  if (interleaved >= 4) return rgba;
  const samples = new Uint8Array((rgba.length / 4) * interleaved);
  for (let from = 0, to = 0; from < rgba.length; from += 4) {
    for (let band = 0; band < interleaved; band++) samples[to++] = rgba[from + band];
  }
  return samples;
}

function checkSize(bytes: Uint8Array, { blockWidth, blockHeight }: ImageLayout, imageDecoder: ImageDecoder): void {
  const [width, height] = imageDecoder.sizeOf(bytes);
  if (width !== blockWidth || height > blockHeight) throw new RangeError("the block is not of its size");
}

async function decodeLerc(bytes: Uint8Array, layout: ImageLayout): Promise<Uint8Array> {
  const wrapping = layout.lercCompression;
  const blob =
    wrapping === 1 ? inflate(bytes, sizeOf(layout)) : wrapping === 2 ? await unzstd(bytes, sizeOf(layout)) : bytes;
  return (await loadLerc()).samplesOfLerc(blob, layout);
}
