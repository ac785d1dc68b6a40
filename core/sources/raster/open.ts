// Opens a GeoTIFF as a `RasterSource`, with one level for the full image and one for each usable overview.
import { inFile, InputError, type Warning } from "../../base/errors.ts";
import type { Storage } from "../../storage/storage.ts";
import { readBandMetadata, readPalette } from "./band-metadata.ts";
import { checkBlockRanges } from "./blocks.ts";
import { codecOf, type ImageDecoder } from "./codecs.ts";
import { readDirectories, readRole, type Directory } from "./directory.ts";
import { TiffFile } from "./file.ts";
import { crsNamesOf, isPixelPoint, readGeoKeys } from "./geokeys.ts";
import { envelopeOfCells, parseWorldFile, readGeoTransform } from "./georeferencing.ts";
import { COG_COMMAND, readLayout, type ImageLayout } from "./layout.ts";
import type { GeoTransform, Level, RasterSource } from "./raster.ts";
import { storedLevel } from "./stored-level.ts";

export interface RasterOptions {
  readonly imageDecoder: ImageDecoder;
  /** Reads a world file beside the raster. Default: reads it from the raster's storage. */
  readonly readIfPresent?: (key: string) => Promise<Uint8Array | undefined>;
}

/** If the smallest level has more cells than this, a view of the whole raster is slow. */
const QUICK_CELLS = 4096 * 4096;
const WORLD_FILES = ["tfw", "TFW", "tifw", "wld"];

/** Reads the file's directories, but none of its cells. */
export async function openRaster(storage: Storage, key: string, options: RasterOptions): Promise<RasterSource> {
  const { imageDecoder, readIfPresent = async (other) => (await storage.read(other))?.bytes } = options;
  try {
    const file = await TiffFile.open(storage, key);
    const [first, ...others] = await readDirectories(file);
    const [full, keys] = await Promise.all([readLayout(first), readGeoKeys(first)]);
    const [metadata, palette, tagged, masks, overviews] = await Promise.all([
      readBandMetadata(full),
      readPalette(full),
      readGeoTransform(first, isPixelPoint(keys)),
      readLayouts(others, "mask"),
      readLayouts(others, "overview"),
    ]);
    const transform = tagged ?? (await readWorldFile(key, first, readIfPresent));
    const maskOf = ({ width, height }: ImageLayout): ImageLayout | undefined =>
      masks.find((mask) => mask.width === width && mask.height === height);
    const isUsable = (overview: ImageLayout): boolean =>
      overview.width < full.width && overview.bands === full.bands && (!maskOf(full) || maskOf(overview) !== undefined);
    const layouts = [full, ...overviews.filter(isUsable).sort((a, b) => b.width - a.width)];
    for (const layout of [...layouts, ...masks]) codecOf(layout);
    const levels = layouts.map((layout) => storedLevel(layout, full, maskOf(layout), metadata, imageDecoder));
    return {
      ...metadata,
      name: key,
      version: file.version,
      warnings: warningsOf(key, layouts[layouts.length - 1]),
      crs: crsNamesOf(keys),
      transform,
      envelope: envelopeOfCells(transform, full.width, full.height),
      sampleType: `${full.format}${full.bits}`,
      palette,
      levels,
      verify: () => verify([...layouts, ...masks], levels).catch((error) => Promise.reject(inFile(error, key))),
    };
  } catch (error) {
    throw inFile(error, key);
  }
}

async function verify(layouts: readonly ImageLayout[], levels: readonly Level[]): Promise<void> {
  for (const layout of layouts) await checkBlockRanges(layout);
  for (const level of levels) await level.read({ left: 0, top: 0, width: 1, height: 1 }, [0]);
}

async function readLayouts(directories: readonly Directory[], role: "mask" | "overview"): Promise<ImageLayout[]> {
  const roles = await Promise.all(directories.map(readRole));
  return Promise.all(directories.filter((_, index) => roles[index] === role).map(readLayout));
}

async function readWorldFile(
  key: string,
  directory: Directory,
  readIfPresent: NonNullable<RasterOptions["readIfPresent"]>,
): Promise<GeoTransform> {
  for (const extension of WORLD_FILES) {
    const worldKey = key.replace(/[^.]*$/, extension);
    const bytes = await readIfPresent(worldKey);
    try {
      if (bytes) return parseWorldFile(new TextDecoder().decode(bytes));
    } catch (error) {
      throw inFile(error, worldKey);
    }
  }
  throw new InputError(
    directory.count("tiePoints") > 6
      ? "is placed by control points, which are not read: warp it first, with gdalwarp -of COG"
      : "is not georeferenced, and has no .tfw file beside it",
  );
}

function warningsOf(file: string, { width, height }: ImageLayout): Warning[] {
  if (width * height <= QUICK_CELLS) return [];
  const message = `it has no overview smaller than ${width} by ${height} cells, so low zooms are slow, or fail: ${COG_COMMAND} adds them`;
  return [{ file, message }];
}
