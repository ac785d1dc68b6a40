// Rewrites a display list without the Porter-Duff operators, because PDF and SVG have blend modes but none of those.

import { InputError } from "../../../base/errors.ts";
import { Path } from "../../../geometry/path.ts";
import type { BlendMode } from "../../../style/model.ts";
import type { View } from "../../view.ts";
import { PixelSurface } from "../pixel-surface.ts";
import { pixelsOf } from "../pixel.ts";
import type { Bitmap, Surface } from "../surface.ts";
import type { DrawCommand, Subpaths } from "./display-list.ts";

/** The operators that can erase paint. Reordering the commands cannot imitate them. */
const ERASING_MODES = /^(copy|xor|(source|destination)-(in|out|atop))$/;
const MAX_FLATTENED_PIXELS = 8192 * 8192;

function isErasing(mode: BlendMode): boolean {
  return ERASING_MODES.test(mode);
}

/**
 * Rasterizes all commands up to the last erasing one into a single image. Later commands stay as vectors, and a
 * destination-over command is moved to the start of the list. Each group is rewritten separately.
 */
export function withoutPorterDuff(commands: readonly DrawCommand[], view: View): DrawCommand[] {
  const cut = commands.findLastIndex((command) => isErasing(command.mode)) + 1;
  let result: DrawCommand[] = cut === 0 ? [] : [rasterize(commands.slice(0, cut), view)];
  let beneath: DrawCommand[] = [];
  const flushBeneath = (): void => {
    if (beneath.length === 0) return;
    result = [...beneath.toReversed(), { kind: "group", commands: result, opacity: 1, mode: "source-over" }];
    beneath = [];
  };
  for (const given of commands.slice(cut)) {
    if (given.mode === "destination") continue;
    const command = given.kind === "group" ? { ...given, commands: withoutPorterDuff(given.commands, view) } : given;
    if (command.mode === "destination-over") {
      beneath.push({ ...command, mode: "source-over" });
    } else {
      flushBeneath();
      result.push(command);
    }
  }
  flushBeneath();
  return result;
}

function rasterize(commands: readonly DrawCommand[], view: View): DrawCommand {
  if (view.width * view.height > MAX_FLATTENED_PIXELS) {
    const reason = `a vector image that uses a Porter-Duff mode is over the limit of ${MAX_FLATTENED_PIXELS} pixels`;
    throw new InputError(reason, { fault: "limit" });
  }
  const surface = new PixelSurface(view);
  replay(commands, surface);
  return { kind: "image", bitmap: surface.bitmap(), left: 0, top: 0, scale: 1, mode: "source-over" };
}

function enlarged(bitmap: Bitmap, scale: number): Bitmap {
  if (scale === 1) return bitmap;
  const [pixels, width, height] = [pixelsOf(bitmap), bitmap.width * scale, bitmap.height * scale];
  const indexOf = (at: number): number =>
    Math.floor(at / width / scale) * bitmap.width + Math.floor((at % width) / scale);
  return {
    width,
    height,
    data: new Uint8Array(new Int32Array(width * height).map((_, at) => pixels[indexOf(at)]).buffer),
  };
}

function replay(commands: readonly DrawCommand[], surface: Surface): void {
  for (const command of commands) {
    surface.mode = command.mode;
    if (command.kind === "fill") surface.fill(pathOf(command.subpaths), command.paint, command.rule);
    else if (command.kind === "stroke") surface.stroke(pathOf(command.subpaths), command.pen);
    else if (command.kind === "symbol") surface.drawSymbol(command.drawable, command.x, command.y, command.angle);
    else if (command.kind === "image") surface.blit(enlarged(command.bitmap, command.scale), command.left, command.top);
    else {
      const offscreen = surface.createOffscreen();
      replay(command.commands, offscreen);
      surface.merge(offscreen, command);
    }
  }
}

function pathOf(subpaths: Subpaths): Path {
  const path = new Path();
  for (const run of subpaths) {
    for (let i = 0; i < run.length; i += 2) path.add(run[i], run[i + 1]);
    path.endRun();
  }
  return path;
}
