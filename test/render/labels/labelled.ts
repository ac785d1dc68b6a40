// Shorthands for writing a TextSymbolizer, and for finding what it drew.
import { drawBitmap } from "../../../core/render/render.ts";
import * as s from "../symbols/pixel-maps.ts";

export * from "../symbols/pixel-maps.ts";

export const font = (size, more = {}) =>
  `<Font>${Object.entries({ size, ...more })
    .flatMap(([name, values]) =>
      [values].flat().map((value) => `<CssParameter name="font-${name}">${value}</CssParameter>`),
    )
    .join("")}</Font>`;
export const halo = (radius, colour = "#ffffff", opacity = 1) =>
  `<Halo><Radius>${radius}</Radius>${s.fill(colour, opacity)}</Halo>`;
export const priority = (value) => `<Priority>${value}</Priority>`;
export const atPoint = (...parts) =>
  `<LabelPlacement><PointPlacement>${parts.join("")}</PointPlacement></LabelPlacement>`;
export const onLine = (...parts) => `<LabelPlacement><LinePlacement>${parts.join("")}</LinePlacement></LabelPlacement>`;
export const CENTRED = atPoint(s.anchor(0.5, 0.5));
const text = (label, ...parts) => `<TextSymbolizer><Label>${label}</Label>${parts.join("")}</TextSymbolizer>`;
export const named = (...parts) => text(s.column("name"), ...parts);

/** Draws an image that is not a tile. */
export async function image(symbolizers, features, { width = 200, height = width, ...settings } = {}) {
  const map = await s.mapOf(symbolizers, features, settings);
  return drawBitmap(map, await s.viewOf(map, width, height));
}

/** Draws the same view as `image`, but places its labels as a tile does. */
export async function tile(symbolizers, features, { width = 200, height = width, ...settings } = {}) {
  const map = await s.mapOf(symbolizers, features, settings);
  return drawBitmap(map, { ...(await s.viewOf(map, width, height)), seamless: true });
}

/** Returns the boxes of the painted patches that are more than `gap` pixels apart, from left to right. */
export function inkBoxes({ width, height, data }, gap = 6) {
  const boxes = [];
  const isNear = (a, b) => a[0] - gap <= b[2] && b[0] - gap <= a[2] && a[1] - gap <= b[3] && b[1] - gap <= a[3];
  for (let pixel = 0; pixel < width * height; pixel++) {
    if (data[pixel * 4 + 3] < 64) continue;
    const [x, y] = [pixel % width, Math.floor(pixel / width)];
    let box = [x, y, x + 1, y + 1];
    for (let index; (index = boxes.findIndex((other) => isNear(box, other))) >= 0;) {
      const [other] = boxes.splice(index, 1);
      box = box.map((side, at) => (at < 2 ? Math.min : Math.max)(side, other[at]));
    }
    boxes.push(box);
  }
  return boxes
    .sort((a, b) => a[0] - b[0] || a[1] - b[1])
    .map(([left, top, right, bottom]) => {
      return {
        left,
        top,
        right,
        bottom,
        width: right - left,
        height: bottom - top,
        x: (left + right) / 2,
        y: (top + bottom) / 2,
      };
    });
}

/** Returns which of pure red, green and blue occur in a bitmap. */
export function coloursIn({ data }) {
  return ["red", "green", "blue"].filter((_, channel) =>
    data.some(
      (value, at) =>
        at % 4 === channel &&
        value > 200 &&
        data[at - channel] + data[at - channel + 1] + data[at - channel + 2] < value + 40,
    ),
  );
}
