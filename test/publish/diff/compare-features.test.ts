import { describe, expect, it } from "vitest";
import { BOX_STRIDE } from "../../../core/publish/diff/changed-boxes.ts";
import { compareFeatures } from "../../../core/publish/diff/compare-features.ts";
import { hashFeatures } from "../../../core/publish/diff/feature-hashes.ts";
import { openFlatGeobuf } from "../../../core/sources/flatgeobuf/reader.ts";
import { openStorage } from "../../../core/storage/open.ts";
import { flatGeobuf } from "../../support/flatgeobuf.ts";
import { seeded } from "../../support/random.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { square } from "../../support/town.ts";

async function hashesOf(features, { columns = [0], withIds = false, ...options } = {}) {
  const storage = openStorage(scratchFolder({ "a.fgb": await flatGeobuf(features, options) }));
  return hashFeatures(await openFlatGeobuf(storage, "a.fgb"), { columns, withIds });
}

async function compare(before, after, options) {
  const { changedFeatures, boxes } = compareFeatures(await hashesOf(before, options), await hashesOf(after, options));
  const numbers = [...new Float32Array(boxes.bytes.slice().buffer)];
  const rows = Array.from({ length: numbers.length / BOX_STRIDE }, (_, row) => numbers.slice(row * BOX_STRIDE));
  return { changedFeatures, boxes: rows.map(([west, south, , , gap]) => ({ at: [west, south].map(Math.round), gap })) };
}

const [a, b, c] = [square(1, 1, 2, { n: "a" }), square(2, 2, 2, { n: "b" }), square(20, 20, 2, { n: "c" })];

describe("comparing two versions of a source", () => {
  it("finds nothing between an indexed file and an unindexed one of the same features", async () => {
    const difference = compareFeatures(await hashesOf([a, b, c]), await hashesOf([a, b, c], { index: false }));
    expect([difference.changedFeatures, difference.boxes.bytes.length]).toEqual([0, 0]);
  });

  it("counts a change to a column that is not styled, and gives it no box", async () => {
    const [first, last] = [square(1, 1, 2, { n: "A" }), square(20, 20, 2, { n: "C" })];
    expect(await compare([a, b, c], [first, b, last], { columns: [] })).toEqual({ changedFeatures: 2, boxes: [] });
    expect(await compare([a, b, c], [a, last], { columns: [] })).toEqual({
      changedFeatures: 2,
      boxes: [{ at: [2, 2], gap: 0 }],
    });
  });

  it("counts a moved feature once, with its old place and its new", async () => {
    expect(await compare([a, b, c], [a, square(9, 9, 2, { n: "b" }), c])).toEqual({
      changedFeatures: 1,
      boxes: [
        { at: [2, 2], gap: 0 },
        { at: [9, 9], gap: 0 },
      ],
    });
  });

  it("detects that one of two equal features was removed", async () => {
    expect(await compare([a, c, a], [c, a])).toEqual({ changedFeatures: 1, boxes: [{ at: [1, 1], gap: 0 }] });
  });

  it("counts a swap only where the features overlap", async () => {
    expect(await compare([a, b, c], [b, a, c])).toMatchObject({ changedFeatures: 1, boxes: [{ gap: 0 }] });
    const { changedFeatures, boxes } = await compare([a, b, c], [c, a, b]);
    expect(changedFeatures).toBe(0);
    expect(boxes[0].gap).toBeGreaterThan(1);
  });

  it("sees the later features change when a style reads ids that are positions", async () => {
    expect((await compare([a, b, c], [b, c], { withIds: true })).changedFeatures).toBe(3);
  });

  it("handles a source that is empty, and a feature with no geometry", async () => {
    expect((await compare([], [a, b])).changedFeatures).toBe(2);
    expect(await compare([a], [{ ...b, geometry: null }, a])).toEqual({ changedFeatures: 1, boxes: [] });
  });

  it("marks one of every two overlapping features that a shuffle swaps", async () => {
    const random = seeded(3);
    const before = Array.from({ length: 60 }, (_, index) => square(1 + index, random.integer(1, 8), 2.5, { index }));
    const after = before
      .map((feature) => [random(), feature])
      .sort(([p], [q]) => p - q)
      .map(([, feature]) => feature);
    const marked = (await compare(before, after)).boxes.filter(({ gap }) => gap === 0).map(({ at }) => at[0] - 1);
    const south = (index) => before[index].geometry.coordinates[0][0][1];
    const swapped = before
      .flatMap((_, first) => [
        [first, first + 1],
        [first, first + 2],
      ])
      .filter(
        ([first, second]) =>
          second < 60 &&
          Math.abs(south(first) - south(second)) <= 2 &&
          after.indexOf(before[first]) > after.indexOf(before[second]),
      );
    expect(swapped.length).toBeGreaterThan(10);
    expect(swapped.filter((pair) => !pair.some((index) => marked.includes(index)))).toEqual([]);
  });
});
