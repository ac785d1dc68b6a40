import { InputError } from "../../../base/errors.ts";
import { Path } from "../../../geometry/path.ts";
import type { BlendMode } from "../../../style/model.ts";
import type { View } from "../../view.ts";
import { PixelSurface } from "../pixel-surface.ts";
import { pixelsOf } from "../pixel.ts";
import type { Bitmap, Surface } from "../surface.ts";
import type { Mark, Outline } from "./marks.ts";

/** The Porter-Duff operators that cut paint away. PDF and SVG can blend colours, but have none of these. */
const CUTTING = /^(copy|xor|(source|destination)-(in|out|atop))$/;
const MAX_FLATTENED_PIXELS = 8192 * 8192;

function isCutting(mode: BlendMode): boolean {
  return CUTTING.test(mode);
}

/**
 * The same picture in modes that PDF and SVG have. All that lies on a sheet up to its last cutting mark becomes
 * one image; what is painted later, and on other sheets, stays as outlines.
 */
export function withoutPorterDuff(marks: readonly Mark[], view: View): Mark[] {
  const cut = marks.findLastIndex((mark) => isCutting(mark.mode)) + 1;
  let result: Mark[] = cut === 0 ? [] : [rasterize(marks.slice(0, cut), view)];
  let beneath: Mark[] = [];
  const slipUnder = (): void => {
    if (beneath.length === 0) return;
    result = [...beneath.toReversed(), { kind: "group", marks: result, opacity: 1, mode: "source-over" }];
    beneath = [];
  };
  for (const given of marks.slice(cut)) {
    if (given.mode === "destination") continue;
    const mark = given.kind === "group" ? { ...given, marks: withoutPorterDuff(given.marks, view) } : given;
    if (mark.mode === "destination-over") {
      beneath.push({ ...mark, mode: "source-over" });
    } else {
      slipUnder();
      result.push(mark);
    }
  }
  slipUnder();
  return result;
}

function rasterize(marks: readonly Mark[], view: View): Mark {
  if (view.width * view.height > MAX_FLATTENED_PIXELS) {
    const reason = `a vector image that uses a Porter-Duff mode is over the limit of ${MAX_FLATTENED_PIXELS} pixels`;
    throw new InputError(reason, { fault: "limit" });
  }
  const surface = new PixelSurface(view);
  replay(marks, surface);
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

function replay(marks: readonly Mark[], surface: Surface): void {
  for (const mark of marks) {
    surface.mode = mark.mode;
    if (mark.kind === "fill") surface.fill(pathOf(mark.outline), mark.paint, mark.rule);
    else if (mark.kind === "stroke") surface.stroke(pathOf(mark.outline), mark.pen);
    else if (mark.kind === "stamp") surface.stamp(mark.figure, mark.x, mark.y, mark.angle);
    else if (mark.kind === "image") surface.blit(enlarged(mark.bitmap, mark.scale), mark.left, mark.top);
    else {
      const sheet = surface.createOffscreen();
      replay(mark.marks, sheet);
      surface.merge(sheet, mark);
    }
  }
}

function pathOf(outline: Outline): Path {
  const path = new Path();
  for (const run of outline) {
    for (let i = 0; i < run.length; i += 2) path.add(run[i], run[i + 1]);
    path.endRun();
  }
  return path;
}
