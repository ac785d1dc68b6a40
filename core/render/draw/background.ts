import { Path } from "../../geometry/path.ts";
import { symbolContext } from "../compile/context.ts";
import type { Scene } from "../scene.ts";
import { PixelSurface } from "../surface/pixel-surface.ts";
import type { Surface } from "../surface/surface.ts";
import { compileBackground } from "../symbols/compile.ts";
import type { View } from "../view.ts";

/** Paints the map's colour, and over it the `Background` of the first style that has one. */
export async function paintBackground(scene: Scene, view: View, surface: Surface): Promise<void> {
  if (scene.background) {
    if (surface instanceof PixelSurface) surface.clear(scene.background);
    else surface.fill(imageOutline(view), { kind: "colour", colour: scene.background });
  }
  const layer = scene.layers.find(({ style }) => style.background);
  if (layer?.style.background) {
    surface.fill(imageOutline(view), await compileBackground(layer.style.background, symbolContext(layer, view)));
  }
}

function imageOutline({ width, height }: View): Path {
  const path = new Path();
  for (const [x, y] of [
    [0, 0],
    [width, 0],
    [width, height],
    [0, height],
    [0, 0],
  ])
    path.add(x, y);
  path.endRun();
  return path;
}
