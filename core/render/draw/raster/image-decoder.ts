import { InputError } from "../../../base/errors.ts";
import type { ImageDecoder } from "../../../sources/raster/codecs.ts";
import { skia } from "../../surface/skia.ts";
import { imageSize } from "../../symbols/stored/image-size.ts";
import { decodeImage } from "../../symbols/stored/image.ts";

/** Decodes the blocks of a GeoTIFF that are compressed as JPEG or WebP. */
export const SKIA_DECODER: ImageDecoder = {
  sizeOf: imageSize,
  async decode(bytes) {
    const image = await decodeImage(bytes);
    const { width, height } = image;
    if (width * height === 0) throw new InputError("the image is damaged");
    const context = skia().createCanvas(width, height).getContext("2d");
    context.drawImage(image, 0, 0);
    return new Uint8Array(context.getImageData(0, 0, width, height).data);
  },
};
