// The GeoTIFFs that the reader is tested on. The benchmark of reader libraries tries the same files.
import { readFileSync, writeFileSync } from "node:fs";
import { hills, writeCells, writeTiff } from "../../support/rasters.ts";

const SIZE = [150, 101];
export const RGB = "-b 1 -b 2 -b 3";

/** Writes heights.vrt, holed.vrt and photo.vrt, from which GDAL makes the samples. */
export function writeOriginals(folder) {
  const smooth = (shift) => (column, row) => 128 + 100 * Math.sin((column + shift) / 20) * Math.cos(row / 15);
  writeCells(folder, "heights", { size: SIZE, bands: [hills, (column, row) => 700 - hills(row, column)] });
  writeCells(folder, "holed", {
    size: SIZE,
    bands: [(column, row) => (column > 90 && row < 40 ? NaN : hills(column, row))],
  });
  const alpha = (column) => (column < 30 ? 0 : 255);
  writeCells(folder, "photo", { size: SIZE, type: "Byte", bands: [smooth(0), smooth(30), smooth(70), alpha] });
}

/** Puts `-co` before each NAME=value. */
export const creationOptions = (text) => text.replaceAll(/(?<=^| )(?=[A-Z_]+=)/g, "-co ");

/** Each entry is an original, arguments for gdal_translate, and how far a cell may be from what GDAL reads. */
export const ENCODINGS = [
  ["heights", "", 0],
  ["heights", "-ot Int16 COMPRESS=LZW PREDICTOR=2 ENDIANNESS=BIG BLOCKYSIZE=7", 0],
  ["heights", "-ot UInt16 COMPRESS=PACKBITS INTERLEAVE=BAND", 0],
  ["heights", "-ot Int32 COMPRESS=ZSTD PREDICTOR=2 BIGTIFF=YES TILED=YES BLOCKXSIZE=32 BLOCKYSIZE=48", 0],
  ["heights", "-ot UInt32 NBITS=24 BLOCKYSIZE=101 INTERLEAVE=BAND", 0],
  ["heights", "-ot UInt16 NBITS=12 COMPRESS=DEFLATE", 0],
  ["heights", "-ot Int64 COMPRESS=DEFLATE PREDICTOR=2", 0],
  ["heights", "COMPRESS=DEFLATE PREDICTOR=3 TILED=YES BLOCKXSIZE=64 BLOCKYSIZE=16 INTERLEAVE=BAND", 0],
  ["heights", "-ot Float64 COMPRESS=LZW PREDICTOR=3", 0],
  ["heights", "-ot Float64 ENDIANNESS=BIG BIGTIFF=YES", 0],
  ["heights", "COMPRESS=LZW BLOCKYSIZE=101", 0],
  ["heights", "NBITS=16", 0],
  ["heights", "COMPRESS=LERC_ZSTD MAX_Z_ERROR=0.5", 0],
  ["holed", "COMPRESS=LERC_DEFLATE TILED=YES", 0],
  ["photo", `${RGB} COMPRESS=LERC`, 0],
  ["photo", `${RGB} COMPRESS=JPEG PHOTOMETRIC=YCBCR TILED=YES BLOCKXSIZE=64 BLOCKYSIZE=64`, 2],
  ["photo", `${RGB} COMPRESS=JPEG`, 2],
  ["photo", "-b 1 COMPRESS=JPEG", 1],
  ["photo", `${RGB} COMPRESS=WEBP TILED=YES`, 2],
  ["photo", "-b 1 -scale 0 255 0 1 NBITS=1 COMPRESS=DEFLATE", 0],
];

export const greatestDifference = (ours, theirs) =>
  Math.max(
    ...ours.map((plane, band) =>
      plane.reduce(
        (most, value, at) =>
          Math.max(most, Object.is(value, theirs[band][at]) ? 0 : Math.abs(value - theirs[band][at])),
        0,
      ),
    ),
  );

/** Writes 600 strips of bytes that are all 7. `alter` gets the file, and the offset at which its directory's entries end. */
function writeStrips(folder, args, alter = () => undefined) {
  const cells = { size: [8, 600], type: "Byte", bands: [() => 7] };
  const path = writeTiff(folder, "strips", cells, "-co BLOCKYSIZE=1", args);
  const bytes = readFileSync(path);
  if (bytes[0] === 0x49) alter(bytes, bytes.readUInt32LE(4) + 2 + bytes.readUInt16LE(bytes.readUInt32LE(4)) * 12);
  writeFileSync(path, bytes);
  return path;
}

/** Files that GDAL reads despite an unusual directory. Each function writes one to a folder, and returns its path. */
export const UNUSUAL_DIRECTORIES = [
  ["many big-endian strips", (folder) => writeStrips(folder, "-co ENDIANNESS=BIG")],
  [
    "a directory that names itself as the next",
    (folder) => writeStrips(folder, "", (bytes, end) => bytes.writeUInt32LE(bytes.readUInt32LE(4), end)),
  ],
  [
    // TIFF 6.0, section 2: "Readers should skip over fields containing an unexpected field type."
    "a field of an unknown type",
    (folder) => writeStrips(folder, "", (bytes, end) => bytes.writeUInt16LE(99, end - 10)),
  ],
];
