// Reads and decodes the blocks (tiles or strips) of a TIFF image that a window needs, through the block cache.
import { setImmediate } from "node:timers/promises";
import { inFile } from "../../base/errors.ts";
import { cachedBlocks } from "./cache.ts";
import { codecOf, type ImageDecoder } from "./codecs.ts";
import { damaged } from "./file.ts";
import { blockCount, type ImageLayout } from "./layout.ts";
import { blocksInWindow, type Window } from "./raster.ts";
import { samplesOf, type Samples } from "./samples.ts";

/** The most that is decoded at once, before other work gets a turn. */
const BATCH_BYTES = 16 * 1024 * 1024;
const LISTED_AT_ONCE = 65_536;

/** One band of one block. */
export interface BlockBand {
  /** Empty for a block that was never written. */
  readonly samples: Samples;
  /** The index of the band's first sample, and the strides to the next cell and to the next row. */
  readonly first: number;
  readonly step: number;
  readonly rowStep: number;
}

/** Calls `visit` for each block that the window meets, with the requested bands of that block. */
export async function visitBlocks(
  layout: ImageLayout,
  window: Window,
  bands: readonly number[],
  { imageDecoder, signal }: { readonly imageDecoder: ImageDecoder; readonly signal: AbortSignal | undefined },
  visit: (block: Window, bands: readonly BlockBand[]) => void,
): Promise<void> {
  const { width, height, blockWidth, blockHeight, interleaved, directory } = layout;
  const across = Math.ceil(width / blockWidth);
  const perPlane = across * Math.ceil(height / blockHeight);
  const isPlanar = interleaved < layout.bands;
  const planes = isPlanar ? [...new Set(bands)] : [0];
  const blocks = blocksInWindow(layout, window);
  const batchSize = Math.max(1, Math.floor(BATCH_BYTES / (layout.rowBytes * blockHeight * planes.length)));
  for (let from = 0; from < blocks.length; from += batchSize) {
    if (from > 0) await setImmediate();
    signal?.throwIfAborted();
    const batch = blocks.slice(from, from + batchSize);
    const wanted = batch.flatMap(({ left, top, height: rows }) =>
      planes.map((plane) => ({ number: plane * perPlane + (top / blockHeight) * across + left / blockWidth, rows })),
    );
    const keys = wanted.map(({ number }) => `${directory.file.id} ${directory.start} ${number}`);
    const decoded = await cachedBlocks(keys, (missing) =>
      decodeBlocks(
        layout,
        missing.map((index) => wanted[index]),
        imageDecoder,
      ),
    ).catch((error: unknown) => {
      throw inFile(error, directory.file.key);
    });
    batch.forEach((block, index) => {
      const bandOf = (band: number): BlockBand => ({
        samples: decoded[index * planes.length + (isPlanar ? planes.indexOf(band) : 0)],
        first: isPlanar ? 0 : band,
        step: interleaved,
        rowStep: blockWidth * interleaved,
      });
      visit(block, bands.map(bandOf));
    });
  }
}

/** Throws unless every block lies within the file. This detects a truncated file without reading its cells. */
export async function checkBlockRanges(layout: ImageLayout): Promise<void> {
  const count = blockCount(layout);
  for (let from = 0; from < count; from += LISTED_AT_ONCE) {
    for (const range of await layout.readBlockRanges(from, Math.min(LISTED_AT_ONCE, count - from))) {
      layout.directory.file.checkRange(range);
    }
  }
}

async function decodeBlocks(
  layout: ImageLayout,
  wanted: readonly { readonly number: number; readonly rows: number }[],
  imageDecoder: ImageDecoder,
): Promise<Samples[]> {
  const codec = codecOf(layout);
  const ranges = (await Promise.all(wanted.map(({ number }) => layout.readBlockRanges(number, 1)))).flat();
  // No compression doubles the size of its input, so a longer block must be damaged.
  const longest = layout.rowBytes * layout.blockHeight * 2 + 65_536;
  if (ranges.some(({ start, end }) => end - start > longest)) throw damaged("a block is longer than its cells can be");
  const decoded: Samples[] = [];
  for (const [index, bytes] of (await layout.directory.file.readRanges(ranges)).entries()) {
    const { number, rows } = wanted[index];
    try {
      decoded.push(
        bytes.length === 0 ? new Uint8Array(0) : samplesOf(await codec(bytes, layout, imageDecoder), rows, layout),
      );
    } catch (cause) {
      if (!isDecodingFault(cause)) throw cause;
      throw damaged(`its block ${number} of ${layout.width} by ${layout.height} cells cannot be decoded`);
    }
  }
  return decoded;
}

/** Decoders throw all kinds of errors, and even strings. Only a failure to load a decoder is not the file's fault. */
function isDecodingFault(error: unknown): boolean {
  return !/MODULE_NOT_FOUND|DLOPEN/.test(String((error as { code?: string } | undefined)?.code));
}
