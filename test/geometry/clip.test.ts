import { expect, it } from "vitest";
import { clipArea, clipLine, clipRing, clipSegment } from "../../core/geometry/clip.ts";

const BOX = [0, 0, 10, 10];

it("finds the fractions of a segment at which it enters and leaves a box", () => {
  const clip = (...xy) => clipSegment(Float64Array.from(xy), 0, BOX);
  expect(clip(-10, 5, 30, 5)).toEqual([0.25, 0.5]);
  expect(clip(2, 10, 8, 10)).toEqual([0, 1]);
  expect(clip(-5, 11, 15, 11)).toBeUndefined();
  expect(clip(-5, 2, 2, -5)).toBeUndefined();
});

it("splits a line that leaves the box and comes back", () => {
  expect(clipLine([-2, 2, 14, 2, 14, 8, 5, 8], BOX)).toEqual([
    [0, 2, 10, 2],
    [10, 8, 5, 8],
  ]);
  expect(clipLine([-5, 2, 2, -5], BOX)).toEqual([]);
});

it("closes a clipped ring, keeps its cut edges and marks the new edges as cut", () => {
  const ring = { xy: [-4, 2, 6, 2, 6, 8, -4, 8, -4, 2], cuts: [0, 0, 1, 0, 0] };
  expect(clipRing(ring, BOX)).toEqual({ xy: [0, 2, 6, 2, 6, 8, 0, 8, 0, 2], cuts: [1, 0, 1, 0, 1] });
});

it("clips an area whose closing edge is implied", () => {
  expect(clipArea([6, 2, 6, 8, -4, 8, -4, 2], BOX)).toEqual([0, 2, 6, 2, 6, 8, 0, 8]);
  expect(clipArea([-5, -5, 15, -5, 15, 15, -5, 15], BOX)).toEqual([0, 10, 0, 0, 10, 0, 10, 10]);
  expect(clipArea([20, 2, 26, 2, 26, 8], BOX)).toEqual([]);
});
