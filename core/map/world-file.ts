import type { View } from "../render/view.ts";

/** A world file's extension is the first and last letters of the image's, and a "w": `map.png` has `map.pgw`. */
export function worldFilePath(imagePath: string): string {
  return imagePath.replace(/\.(\w)\w*(\w)$/, ".$1$2w");
}

/** A world file places an image in a GIS, by the size of a pixel and the centre of the top left pixel. */
export function worldFile({ bbox, resolutionX, resolutionY }: View): Uint8Array {
  const terms = [resolutionX, 0, 0, -resolutionY, bbox[0] + resolutionX / 2, bbox[3] - resolutionY / 2];
  return new TextEncoder().encode(`${terms.join("\n")}\n`);
}
