// Turns a tile address, or a box and an image size, into the `View` that the renderer draws, and validates them.
import { InputError } from "../base/errors.ts";
import { suggestion } from "../base/suggestion.ts";
import { WGS84, type Crs } from "../crs/crs.ts";
import { hasTile, tileEnvelope, type TileGrid } from "../crs/grid.ts";
import { resolveCrs } from "../crs/lookup.ts";
import { accurateScale, ogcScale } from "../crs/scale.ts";
import { transformEnvelope } from "../crs/transform.ts";
import { emptyEnvelope, growEnvelope, isEmptyEnvelope, unionOfEnvelopes, type Envelope } from "../geometry/envelope.ts";
import type { Scene } from "../render/scene.ts";
import { STANDARD_DPI, type View } from "../render/view.ts";
import type { Frame, TileAddress } from "./view-options.ts";

const MAX_IMAGE_SIDE = 32768;
/** The limit for an image that is held in memory at once. Only `MAX_IMAGE_SIDE` limits a PNG drawn in strips. */
const MAX_IMAGE_PIXELS = 8192 * 8192;
const MAX_TILE_SCALE = 4;
const MAX_DPI = 2400;
const DEFAULT_SIDE = 1024;
/** The width shown for data that has no extent, such as a single point. */
const METRES_AROUND_POINT = 500;

export interface ImageViewOptions extends Frame {
  /** Default: the CRS of the first layer. */
  readonly crs?: string | Crs | undefined;
}

export function tileView(
  map: { readonly grids: readonly TileGrid[] },
  { z, x, y, scale = 1, grid: id }: TileAddress,
): View {
  const grid = id === undefined ? map.grids[0] : map.grids.find((known) => known.id === id);
  if (!grid) {
    const ids = map.grids.map((known) => known.id);
    throw new InputError(`the map has no grid "${id}"${suggestion(String(id), ids)}`, { fault: "missing" });
  }
  if (!hasTile(grid, z, x, y))
    throw new InputError(`there is no tile ${z}/${x}/${y} in ${grid.id}`, { fault: "missing" });
  if (!(Number.isInteger(scale) && scale >= 1 && scale <= MAX_TILE_SCALE)) {
    throw new InputError(`a tile's scale must be a whole number from 1 to ${MAX_TILE_SCALE}, not ${scale}`);
  }
  const matrix = grid.matrices[z];
  const resolution = matrix.resolution / scale;
  const [width, height] = [matrix.tileWidth * scale, matrix.tileHeight * scale];
  return {
    crs: grid.crs,
    bbox: tileEnvelope(grid, z, x, y),
    width,
    height,
    resolutionX: resolution,
    resolutionY: resolution,
    worldX: snapToPixel(matrix.originX / resolution) + x * width,
    worldY: snapToPixel(-matrix.originY / resolution) + y * height,
    ratio: scale,
    scaleDenominator: matrix.scaleDenominator,
    antialias: true,
    seamless: true,
  };
}

export async function imageView(scene: Scene, options: ImageViewOptions): Promise<View> {
  const { dpi = STANDARD_DPI, antialias = true, scaleDenominator = "ogc" } = options;
  if (!(typeof dpi === "number" && dpi >= 1 && dpi <= MAX_DPI))
    throw new InputError(`dpi must be from 1 to ${MAX_DPI}, not ${dpi}`);
  const crs = typeof options.crs === "string" ? await resolveCrs(options.crs) : (options.crs ?? scene.layers[0].crs);
  const bbox = options.bbox ? checkedBbox(options.bbox, crs) : await defaultBbox(scene, crs, options);
  const [width, height] = imageSize(bbox, options);
  const resolutionX = (bbox[2] - bbox[0]) / width;
  const resolutionY = (bbox[3] - bbox[1]) / height;
  const scale =
    scaleDenominator === "ogc"
      ? ogcScale(crs, resolutionX, dpi)
      : scaleDenominator === "accurate"
        ? await accurateScale(crs, bbox, width, height, dpi)
        : scaleDenominator;
  if (!(typeof scale === "number" && scale > 0 && scale < Infinity)) {
    throw new InputError(`scaleDenominator must be "ogc", "accurate" or a number above 0, not ${scale}`);
  }
  return {
    crs,
    bbox,
    width,
    height,
    resolutionX,
    resolutionY,
    worldX: snapToPixel(bbox[0] / resolutionX),
    worldY: snapToPixel(-bbox[3] / resolutionY),
    ratio: dpi / STANDARD_DPI,
    scaleDenominator: scale,
    antialias,
    seamless: false,
  };
}

/** Refuses an image too large to be held in memory. */
export function checkPixels({ width, height }: View): void {
  if (width * height <= MAX_IMAGE_PIXELS) return;
  const reason = `an image of ${width} by ${height} is over the limit of ${MAX_IMAGE_PIXELS} pixels: make it a PNG`;
  throw new InputError(reason, { fault: "limit" });
}

/** Returns the bounds of all the data in degrees, or undefined if there is no data. */
export async function geographicBounds(scene: Pick<Scene, "layers">): Promise<Envelope | undefined> {
  const box = await dataBounds(scene, WGS84);
  if (isEmptyEnvelope(box)) return undefined;
  const [west, east] =
    box[0] < -180.001 || box[2] > 180.001 ? [-180, 180] : [Math.max(-180, box[0]), Math.min(180, box[2])];
  return [west, Math.max(-90, box[1]), east, Math.min(90, box[3])];
}

async function dataBounds({ layers }: Pick<Scene, "layers">, crs: Crs): Promise<Envelope> {
  const boxes = await Promise.all(
    layers.flatMap((layer) => (layer.envelope ? [transformEnvelope(layer.envelope, layer.crs, crs)] : [])),
  );
  return boxes.reduce(unionOfEnvelopes, emptyEnvelope());
}

/** Returns the bounds of the data. If both sides of the image are given, the bounds are widened to its aspect ratio. */
async function defaultBbox(scene: Scene, crs: Crs, { width, height }: ImageViewOptions): Promise<Envelope> {
  let box = await dataBounds(scene, crs);
  if (isEmptyEnvelope(box)) throw new InputError(`there is no data in ${crs.id} to take the bounds from: give a bbox`);
  const longer = Math.max(box[2] - box[0], box[3] - box[1]) || METRES_AROUND_POINT / crs.metresPerUnit;
  box = growEnvelope(box, box[2] === box[0] ? longer / 2 : 0, box[3] === box[1] ? longer / 2 : 0);
  if (!width || !height) return box;
  const resolution = Math.max((box[2] - box[0]) / width, (box[3] - box[1]) / height);
  return growEnvelope(box, (resolution * width - box[2] + box[0]) / 2, (resolution * height - box[3] + box[1]) / 2);
}

function checkedBbox(bbox: readonly number[], crs: Crs): Envelope {
  const [west, south, east, north] =
    Array.isArray(bbox) && bbox.length === 4 && bbox.every(Number.isFinite) ? bbox : [];
  // As in GeoJSON, a box in degrees whose east is less than its west crosses the dateline.
  const end = crs.geographic && east < west ? east + 360 : east;
  if (!(west < end && south < north && end - west + north - south < Infinity)) {
    throw new InputError(`bbox must be [west, south, east, north] and have an area, not ${JSON.stringify(bbox)}`);
  }
  return [west, south, end, north];
}

function imageSize(bbox: Envelope, { width, height }: ImageViewOptions): [number, number] {
  const aspect = (bbox[2] - bbox[0]) / (bbox[3] - bbox[1]);
  const whole = (pixels: number): number => Math.max(1, Math.round(pixels));
  width ??= height === undefined ? whole(DEFAULT_SIDE * Math.min(1, aspect)) : whole(height * aspect);
  height ??= whole(width / aspect);
  if (![width, height].every((side) => Number.isInteger(side) && side > 0)) {
    throw new InputError(`width and height must be whole numbers above 0, not ${width} by ${height}`);
  }
  if (Math.max(width, height) > MAX_IMAGE_SIDE) {
    throw new InputError(`an image of ${width} by ${height} pixels is over the limit of ${MAX_IMAGE_SIDE} a side`, {
      fault: "limit",
    });
  }
  return [width, height];
}

/** Removes the rounding error from a position that is meant to be a whole pixel. */
function snapToPixel(pixels: number): number {
  return Math.abs(pixels - Math.round(pixels)) < 1e-4 ? Math.round(pixels) : pixels;
}
