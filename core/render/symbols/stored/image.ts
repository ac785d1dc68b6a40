// Decodes images with Skia, for use as icons.
import type { Image } from "@napi-rs/canvas";
import { InputError } from "../../../base/errors.ts";
import { skia } from "../../surface/skia.ts";
import type { IconSource } from "../graphics/symbol-source.ts";
import { imageSize } from "./image-size.ts";

/** Decodes a PNG, JPEG, GIF or WebP. */
export async function decodeImageIcon(bytes: Uint8Array): Promise<IconSource> {
  // This throws if the image is too large to decode.
  imageSize(bytes);
  const image = await decodeImage(bytes);
  const { width, height } = image;
  const draw: IconSource["draw"] = (context, across, down) => {
    // Only "medium" both averages a large image down and leaves an image at its natural size unchanged.
    context.imageSmoothingQuality = "medium";
    context.drawImage(image, 0, 0, across, down);
  };
  return { kind: "image", width, height, bytes: width * height * 4, draw };
}

/** Skia is only ever given bytes, because it would treat a string as a path or a URL and read from there. */
export async function decodeImage(bytes: Uint8Array): Promise<Image> {
  const image = new (skia().Image)();
  try {
    image.src = Buffer.from(bytes);
    await image.decode();
  } catch (cause) {
    throw new InputError("the image is damaged", { cause });
  }
  return image;
}
