import { expect, test } from "vitest";
import { MemoryCache } from "../../../core/base/memory-cache.ts";
import { renderSprite } from "../../../core/render/surface/sprite.ts";

const MEGABYTE = 2 ** 20;
const BUDGET_MEGABYTES = 192;

/** Its sprite takes one megabyte. */
function drawable() {
  const rasterize = (width, height) => new Int32Array(width * height);
  return { left: 0, top: 0, right: 512, bottom: 512, subpixels: 1, rasterize };
}

function fillBudget() {
  const data = new MemoryCache();
  const keys = Array.from({ length: BUDGET_MEGABYTES }, (_, key) => key);
  for (const key of keys) data.set(key, "data", MEGABYTE);
  return () => keys.filter((key) => data.has(key)).length;
}

test("a sprite is reused until other caches push it out of the memory budget", () => {
  const symbol = drawable();
  const first = renderSprite(symbol, 0, 0, 0);
  expect(renderSprite(symbol, 0, 0, 0) === first).toBe(true);
  fillBudget();
  const second = renderSprite(symbol, 0, 0, 0);
  expect([second === first, renderSprite(symbol, 0, 0, 0) === second]).toEqual([false, true]);
});

test("sprites count against the memory budget, but never evict more than 32 MB of other data", () => {
  const countKept = fillBudget();
  const before = countKept();
  for (let count = 0; count < 100; count++) renderSprite(drawable(), 0, 0, 0);
  expect(before - countKept()).toBeGreaterThan(28);
  expect(before - countKept()).toBeLessThanOrEqual(32);
});
