import { expect, test } from "vitest";
import { Path } from "../../../core/geometry/path.ts";
import { PixelSurface } from "../../../core/render/surface/pixel-surface.ts";
import { over, pixelsOf, premultiply } from "../../../core/render/surface/pixel.ts";
import { pixelView } from "../../../core/render/symbols/pixel-view.ts";
import { seeded } from "../../support/random.ts";

const colour = (alpha = 1) => ({ kind: "colour", colour: { red: 200, green: 100, blue: 0, alpha } });
const pen = (width, cap = "round", paint = colour()) => ({ paint, width, cap, join: "round", mitreLimit: 4 });

function path(...runs) {
  const made = new Path();
  for (const run of runs) {
    for (const [x, y] of run) made.add(x, y);
    made.endRun();
  }
  return made;
}

function painted(width, height, paint) {
  const surface = new PixelSurface(pixelView(width, height));
  paint(surface);
  const pixels = [...pixelsOf(surface.bitmap())];
  surface.release();
  return pixels;
}

const paintedArea = (pixels) => pixels.reduce((sum, pixel) => sum + (pixel >>> 24) / 255, 0);
const channelDifference = (a, b) =>
  Math.max(...[0, 8, 16, 24].map((shift) => Math.abs(((a >>> shift) & 255) - ((b >>> shift) & 255))));

test("a triangle covers its area", () => {
  const random = seeded(1);
  for (let round = 0; round < 100; round++) {
    const [a, b, c] = [0, 1, 2].map(() => [random() * 37, random() * 29]);
    const area = Math.abs((b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1])) / 2;
    expect(
      Math.abs(paintedArea(painted(37, 29, (surface) => surface.fill(path([a, b, c]), colour()))) - area),
    ).toBeLessThan(0.1);
  }
});

test("a ring within a ring is a hole whichever way it runs, unless the rule is nonzero", () => {
  const square = (from, to) => [
    [from, from],
    [to, from],
    [to, to],
    [from, to],
  ];
  const area = (inner, rule) =>
    paintedArea(painted(20, 20, (surface) => surface.fill(path(square(2, 18), inner), colour(), rule)));
  expect([area(square(5, 15)), area(square(5, 15).reverse()), area(square(5, 15), "nonzero")]).toEqual([156, 156, 256]);
});

test("a part of an image drawn alone matches the whole, for shapes that extend far beyond both", () => {
  const random = seeded(2);
  for (let round = 0; round < 60; round++) {
    const extent = random.pick([100, 3000, 1e9]);
    const run = Array.from({ length: 6 }, (_, i) =>
      [0, 1].map(() => (i % 2 ? random.between(-extent, extent) : random() * 90)),
    );
    const width = random.pick([0.5, 1, 7]);
    const draw = (shift) => (surface) => {
      const moved = path(run.map(([x, y]) => [x - shift, y - shift]));
      surface.fill(moved, colour(0.5));
      surface.stroke(moved, pen(width, round % 2 ? "butt" : "round"));
    };
    const whole = painted(90, 90, draw(0));
    const worst = Math.max(
      ...painted(31, 31, draw(29)).map((pixel, i) =>
        channelDifference(pixel, whole[(29 + Math.floor(i / 31)) * 90 + 29 + (i % 31)]),
      ),
    );
    expect(worst).toBeLessThanOrEqual(3);
  }
});

test.each([0.5, 1, 1.5, 6])("a line %f wide covers its length times its width", (width) => {
  const covered = paintedArea(
    painted(100, 100, (surface) =>
      surface.stroke(
        path([
          [20, 20.5],
          [80, 20.5],
        ]),
        pen(width, "butt"),
      ),
    ),
  );
  expect(covered / (60 * width)).toBeCloseTo(1, 1);
});

test("a translucent line does not darken where it crosses itself", () => {
  const crossing = path([
    [0, 0],
    [40, 40],
    [40, 0],
    [0, 40],
  ]);
  const pixels = painted(40, 40, (surface) => surface.stroke(crossing, pen(6, "round", colour(0.5))));
  expect(Math.max(...pixels.map((pixel) => pixel >>> 24))).toBe(128);
});

test("an opaque image stays opaque", () => {
  const random = seeded(3);
  const pixels = painted(50, 50, (surface) => {
    surface.clear(colour().colour);
    for (let round = 0; round < 200; round++) {
      const shape = path([0, 1, 2].map(() => [random() * 50, random() * 50]));
      surface.fill(shape, colour(random.pick([1, random()])));
      surface.stroke(shape, pen(random() * 3, "round", colour(random())));
    }
  });
  expect(paintedArea(pixels)).toBe(2500);
});

test("a bitmap is composited at any position, and changes no other pixel", () => {
  const random = seeded(4);
  for (let round = 0; round < 200; round++) {
    const [width, height, left, top] = [
      random.integer(1, 13),
      random.integer(1, 5),
      random.integer(-14, 11),
      random.integer(-5, 7),
    ];
    const source = new Int32Array(width * height).map(() => (random() < 0.3 ? 0 : premultiply(random() * 2 ** 32)));
    const [backdrop] = painted(1, 1, (surface) => surface.clear(colour(0.7).colour));
    const pixels = painted(10, 6, (surface) => {
      surface.clear(colour(0.7).colour);
      surface.blit({ width, height, data: new Uint8Array(source.buffer) }, left, top);
    });
    const errors = pixels.map((pixel, i) => {
      const [x, y] = [(i % 10) - left, Math.floor(i / 10) - top];
      return x >= 0 && x < width && y >= 0 && y < height
        ? channelDifference(pixel, over(source[y * width + x], backdrop))
        : channelDifference(pixel, backdrop) * 9;
    });
    expect(Math.max(...errors)).toBeLessThanOrEqual(1);
  }
});

test("NaN and infinite coordinates do not affect the next image", () => {
  const strange = path([
    [NaN, 1],
    [5, Infinity],
    [-Infinity, 3],
    [1e300, -1e300],
    [4, 4],
  ]);
  painted(
    16,
    16,
    (surface) => (
      surface.fill(strange, colour()),
      surface.stroke(strange, pen(2)),
      surface.stroke(strange, pen(4, "square"))
    ),
  );
  expect(
    paintedArea(
      painted(16, 16, (surface) =>
        surface.fill(
          path([
            [0, 0],
            [16, 0],
            [16, 16],
          ]),
          colour(),
        ),
      ),
    ),
  ).toBeCloseTo(128, 0);
});
