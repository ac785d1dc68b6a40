// Draws an error message as an image, for a GetMap with EXCEPTIONS=INIMAGE or BLANK.
import { IMAGE_FORMATS, MEDIA_TYPES } from "../../../core/api/base.ts";
import { loadTypesetter, pixelView, scratchStorage } from "../../../core/api/maps.ts";
import { encodeImage, PixelSurface, StyleAssets, type Colour } from "../../../core/api/tiles.ts";
import type { Parameters } from "../ogc/parameters.ts";
import { canvasColourOf, formatOf, sizeOf } from "./image.ts";

/** This red is legible on both light and dark backgrounds. */
const RED: Colour = { red: 208, green: 32, blue: 32, alpha: 1 };
const PADDING = 6;
const MAX_WORDS = 120;
/** This is below the length at which the typesetter cuts a line short. */
const MAX_LINE_LENGTH = 100;

/** The image has the size, format and background that the request asked for. */
export async function drawException(
  message: string,
  parameters: Parameters,
): Promise<{ type: string; bytes: Uint8Array }> {
  const format = formatOf(parameters.required("FORMAT"), IMAGE_FORMATS);
  const { width, height } = sizeOf(parameters);
  const canvasColour = canvasColourOf(parameters, format);
  // Only the built-in font is used, since the workspace's fonts may be the cause of the error.
  const write = await loadTypesetter(new StyleAssets(scratchStorage()), { fontColour: RED });
  const fits = (line: string): boolean =>
    line.length <= MAX_LINE_LENGTH && write(line, false).width <= width - 2 * PADDING;

  const view = pixelView(width, height);
  const surface = new PixelSurface(view);
  if (canvasColour) surface.clear(canvasColour);
  for (const [row, line] of wrap(message, fits).entries()) {
    const caption = write(line, false);
    caption.paint(surface, view, PADDING, PADDING + row * caption.height);
  }
  const encoding = encodeImage(surface.bitmap(), format);
  surface.release();
  return { type: MEDIA_TYPES[format], bytes: await encoding };
}

function wrap(text: string, fits: (line: string) => boolean): string[] {
  const lines: string[] = [];
  for (const word of text.match(/\S+/g)?.slice(0, MAX_WORDS) ?? []) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && fits(longer)) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}
