// Draws a map as PDF or SVG, by recording what the renderer draws on a finer pixel grid.
import type { VectorFormat } from "../render/encode/formats.ts";
import { drawScene, type DrawOptions } from "../render/render.ts";
import type { Scene } from "../render/scene.ts";
import { writePdf } from "../render/surface/vector/pdf.ts";
import { withoutPorterDuff } from "../render/surface/vector/porter-duff.ts";
import { writeSvg } from "../render/surface/vector/svg.ts";
import { VectorSurface } from "../render/surface/vector/vector-surface.ts";
import type { View } from "../render/view.ts";

/** Outlines keep the detail of an image with this pixel ratio, which is about 360 dpi. */
const PRINT_RATIO = 4;
/** Rasters and Porter-Duff modes are still drawn as pixels, so the finer grid must fit in memory. */
const MAX_FINE_PIXELS = 6000 * 6000;

export async function drawVector(
  scene: Scene,
  view: View,
  format: VectorFormat,
  options?: DrawOptions,
): Promise<Uint8Array> {
  const fine = finerView(view);
  const surface = new VectorSurface(fine);
  await drawScene(scene, fine, surface, options);
  const marks = withoutPorterDuff(surface.commands, fine);
  return format === "pdf" ? writePdf(marks, fine) : writeSvg(marks, fine, view);
}

/**
 * Returns the same view with smaller pixels. The renderer drops detail below a pixel, which zooming in would reveal.
 */
export function finerView(view: View): View {
  const room = Math.floor(Math.sqrt(MAX_FINE_PIXELS / (view.width * view.height)));
  const factor = Math.max(1, Math.min(Math.round(PRINT_RATIO / view.ratio), PRINT_RATIO, room));
  return {
    ...view,
    width: view.width * factor,
    height: view.height * factor,
    resolutionX: view.resolutionX / factor,
    resolutionY: view.resolutionY / factor,
    worldX: view.worldX * factor,
    worldY: view.worldY * factor,
    ratio: view.ratio * factor,
  };
}
