// Finds the affine transform from a raster's cells to its CRS, from the GeoTIFF tags or from a world file.
import { InputError } from "../../base/errors.ts";
import { emptyEnvelope, expandToVertices, type Envelope } from "../../geometry/envelope.ts";
import type { Directory } from "./directory.ts";
import type { GeoTransform } from "./raster.ts";

/** Returns the transform in the file's tags, or undefined if they have none. */
export async function readGeoTransform(directory: Directory, isPixelPoint: boolean): Promise<GeoTransform | undefined> {
  const [scale, ties, matrix] = await Promise.all([
    directory.numbers("pixelScale", 0, 2),
    directory.numbers("tiePoints", 0, 6),
    directory.numbers("transformation", 0, 16),
  ]);
  let transform: GeoTransform;
  if (scale.length === 2 && scale[0] !== 0 && ties.length === 6) {
    const [column, row, , x, y] = ties;
    // A negative y scale is nearly always a mistake, so its sign is ignored, as GDAL does.
    const [across, down] = [scale[0], -Math.abs(scale[1])];
    transform = [x - column * across, across, 0, y - row * down, 0, down];
  } else if (matrix.length === 16) {
    transform = [matrix[3], matrix[0], matrix[1], matrix[7], matrix[4], matrix[5]];
  } else return undefined;
  return checked(isPixelPoint ? centresToCorners(transform) : transform);
}

/** A world file has six numbers, and refers to the centre of the first cell. */
export function parseWorldFile(text: string): GeoTransform {
  const words = text.replaceAll("\0", "").match(/[-+.,\dEe]+/g) ?? [];
  const numbers = words.map((word) => Number(word.replace(",", ".")));
  if (numbers.length < 6 || !numbers.slice(0, 6).every(Number.isFinite))
    throw new InputError("a world file must hold six numbers");
  const [xAcross, yAcross, xDown, yDown, x, y] = numbers;
  return checked(centresToCorners([x, xAcross, xDown, y, yAcross, yDown]));
}

export function envelopeOfCells(
  [x, xAcross, xDown, y, yAcross, yDown]: GeoTransform,
  width: number,
  height: number,
): Envelope {
  const corners = [0, width].flatMap((column) =>
    [0, height].flatMap((row) => [x + column * xAcross + row * xDown, y + column * yAcross + row * yDown]),
  );
  return expandToVertices(emptyEnvelope(), Float64Array.from(corners), 0, 4);
}

function centresToCorners([x, xAcross, xDown, y, yAcross, yDown]: GeoTransform): GeoTransform {
  return [x - (xAcross + xDown) / 2, xAcross, xDown, y - (yAcross + yDown) / 2, yAcross, yDown];
}

function checked(transform: GeoTransform): GeoTransform {
  const area = Math.abs(transform[1] * transform[5] - transform[2] * transform[4]);
  if (area > 1e-30 && transform.every((value) => Math.abs(value) < 1e12)) return transform;
  throw new InputError("its georeferencing gives the cells no size, or no place on Earth");
}
