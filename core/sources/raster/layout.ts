// Reads and validates the tags that say how a TIFF image is stored: its size, sample type, compression and blocks. A
// block is a tile or a strip.
import { InputError } from "../../base/errors.ts";
import type { Directory } from "./directory.ts";
import { damaged, type ByteRange } from "./file.ts";

export const COG_COMMAND: string = "gdal_translate -of COG";
export const UNCOMPRESSED: number = 1;
export const JPEG: number = 7;
export const PHOTOMETRIC = { whiteIsZero: 0, blackIsZero: 1, rgb: 2, palette: 3, mask: 4, yCbCr: 6 } as const;

const MAX_SIDE = 2 ** 26;
const MAX_BANDS = 4096;
const MAX_BLOCK_BYTES = 128 * 1024 * 1024;
/** An uncompressed image in one strip is read in parts of about this size. */
const PART_BYTES = 256 * 1024;
const FORMATS: Readonly<Record<number, ImageLayout["format"] | undefined>> = {
  1: "uint",
  2: "int",
  3: "float",
  4: "uint",
};

/** How one image's cells are stored. */
export interface ImageLayout {
  readonly directory: Directory;
  readonly width: number;
  readonly height: number;
  readonly bands: number;
  readonly format: "uint" | "int" | "float";
  readonly bits: number;
  readonly photometric: number;
  readonly compression: number;
  readonly predictor: number;
  /** The JPEG tables that all blocks share. */
  readonly jpegTables: Buffer;
  /** The compression that is applied on top of LERC: 1 for Deflate, 2 for Zstandard. */
  readonly lercCompression: number | undefined;
  readonly blockWidth: number;
  readonly blockHeight: number;
  /** The number of bands in one block: all of them, or 1 if each band has its own blocks. */
  readonly interleaved: number;
  readonly rowBytes: number;
  /**
   * Returns the byte ranges of `count` blocks from number `from` on. A block that was never written has an empty range.
   */
  readBlockRanges(from: number, count: number): Promise<ByteRange[]>;
}

export async function readLayout(directory: Directory): Promise<ImageLayout> {
  const isTiled = directory.count("tileOffsets") > 0;
  const [width = 0, height = 0, bands = 1, planar, compression = UNCOMPRESSED, predictor = 1, photometric = 1] =
    await Promise.all(
      (
        [
          "width",
          "height",
          "samplesPerPixel",
          "planarConfiguration",
          "compression",
          "predictor",
          "photometric",
        ] as const
      ).map((tag) => directory.number(tag)),
    );
  const blockWidth = isTiled ? ((await directory.number("tileWidth")) ?? 0) : width;
  const rows = isTiled
    ? ((await directory.number("tileHeight")) ?? 0)
    : Math.min(height, (await directory.number("rowsPerStrip")) || height);
  const isSide = (side: number): boolean => Number.isInteger(side) && side > 0 && side <= MAX_SIDE;
  if (![width, height, blockWidth, rows, bands].every(isSide) || bands > MAX_BANDS) {
    throw damaged(`it claims ${width} by ${height} cells of ${bands} bands, in blocks of ${blockWidth} by ${rows}`);
  }
  checkColourSpace(photometric, compression, bands);
  const { format, bits } = await readSampleType(directory);
  const interleaved = planar === 2 ? 1 : bands;
  const rowBytes = Math.ceil((blockWidth * interleaved * bits) / 8);
  const planes = bands / interleaved;
  const blocks = Math.ceil(width / blockWidth) * Math.ceil(height / rows) * planes;
  const [offsets, lengths] = isTiled
    ? (["tileOffsets", "tileByteCounts"] as const)
    : (["stripOffsets", "stripByteCounts"] as const);
  if (Math.min(directory.count(offsets), directory.count(lengths)) < blocks)
    throw damaged("some blocks are not listed");

  async function readListedRanges(from: number, count: number): Promise<ByteRange[]> {
    const [starts, sizes] = await Promise.all([offsets, lengths].map((tag) => directory.numbers(tag, from, count)));
    if (![...starts, ...sizes].every(Number.isInteger)) throw damaged("a block has no place");
    return starts.map((start, index) => ({ start, end: start === 0 ? 0 : start + sizes[index] }));
  }

  const isSplit = compression === UNCOMPRESSED && !isTiled && rows === height;
  const blockHeight = isSplit ? Math.min(height, Math.ceil(PART_BYTES / rowBytes)) : rows;

  async function readPartRange(number: number): Promise<ByteRange> {
    const parts = Math.ceil(height / blockHeight);
    const [strip] = await readListedRanges(Math.floor(number / parts), 1);
    const top = (number % parts) * blockHeight;
    const offsetOf = (row: number): number => strip.start + Math.min(row, height) * rowBytes;
    return strip.end === 0 ? strip : { start: offsetOf(top), end: offsetOf(top + blockHeight) };
  }

  if (rowBytes * blockHeight > MAX_BLOCK_BYTES) {
    const reason = `a block of ${blockWidth} by ${blockHeight} cells is over the limit of ${MAX_BLOCK_BYTES} bytes`;
    throw new InputError(`${reason}: rewrite the file with ${COG_COMMAND}`, { fault: "limit" });
  }
  const [jpegTables, [, lercCompression]] = await Promise.all([
    directory.bytes("jpegTables"),
    directory.numbers("lercParameters", 0, 2),
  ]);
  const encoding = {
    photometric,
    compression,
    predictor,
    jpegTables,
    lercCompression,
    blockWidth,
    blockHeight,
    interleaved,
    rowBytes,
  };
  const readSplitRanges = (from: number, length: number): Promise<ByteRange[]> =>
    Promise.all(Array.from({ length }, (_, index) => readPartRange(from + index)));
  return {
    directory,
    width,
    height,
    bands,
    format,
    bits,
    ...encoding,
    readBlockRanges: isSplit ? readSplitRanges : readListedRanges,
  };
}

export function blockCount({ width, height, blockWidth, blockHeight, bands, interleaved }: ImageLayout): number {
  return (Math.ceil(width / blockWidth) * Math.ceil(height / blockHeight) * bands) / interleaved;
}

async function readSampleType(directory: Directory): Promise<Pick<ImageLayout, "format" | "bits">> {
  const [sizes, formats] = await Promise.all([directory.numbers("bitsPerSample"), directory.numbers("sampleFormat")]);
  const [bits = 1] = sizes;
  const format = FORMATS[formats[0] ?? 1];
  const isUsual = [16, 32, 64].includes(bits) || (bits === 8 && format !== "float");
  const isPacked = format === "uint" && Number.isInteger(bits) && bits >= 1 && bits < 32;
  if (format && (isUsual || isPacked) && new Set(sizes).size <= 1 && new Set(formats).size <= 1)
    return { format, bits };
  throw new InputError("its cells are complex, or of another type that is not read: try gdal_translate -ot Float32");
}

function checkColourSpace(photometric: number, compression: number, bands: number): void {
  const { rgb, yCbCr, mask } = PHOTOMETRIC;
  if ((photometric === rgb || photometric === yCbCr) && bands < 3) throw damaged("a colour image has too few bands");
  if (photometric <= mask || (photometric === yCbCr && compression === JPEG)) return;
  throw new InputError(`its colours are not RGB (but CMYK, Lab or the like): rewrite it with ${COG_COMMAND}`);
}
