import { afterEach, expect, test, vi } from "vitest";

const MB = 2 ** 20;

async function cachesWithBudget(megabytes, ...shares) {
  vi.stubEnv("TILEPRESS_CACHE_MB", String(megabytes));
  vi.resetModules();
  const { MemoryCache } = await import("../../core/base/memory-cache.ts");
  return shares.map((share) => new MemoryCache(share));
}

afterEach(() => vi.unstubAllEnvs());

test("caches keep their keys apart, and share one budget", async () => {
  const [pages, fonts] = await cachesWithBudget(10, 1, 1);
  const onEvict = vi.fn();
  pages.set("a", "old page", 4 * MB, onEvict);
  fonts.set("a", "font", 4 * MB);
  expect([pages.get("a"), fonts.get("a")]).toEqual(["old page", "font"]);
  expect(onEvict).not.toHaveBeenCalled();

  fonts.set("b", "another font", 4 * MB);
  expect([pages.has("a"), fonts.has("a"), fonts.has("b")]).toEqual([false, true, true]);
  expect(onEvict).toHaveBeenCalledOnce();
});

test("a value larger than the budget is not kept, and evicts nothing else", async () => {
  const [cache] = await cachesWithBudget(10, 1);
  const onEvict = vi.fn();
  cache.set("small", 1, MB);
  cache.set("huge", 2, 11 * MB, onEvict);
  expect([cache.get("small"), cache.get("huge")]).toEqual([1, undefined]);
  expect(onEvict).toHaveBeenCalledOnce();
});

test("a cache with a share evicts its own entries first, those used least recently", async () => {
  const [pages, fonts] = await cachesWithBudget(10, 0.5, 1);
  fonts.set("font", "font", 4 * MB);
  for (let page = 0; page < 20; page++) {
    pages.set(page, page, 2 * MB);
    pages.get(0);
  }
  expect([fonts.has("font"), pages.has(0), pages.has(18), pages.has(19)]).toEqual([true, true, false, true]);
});
