import { afterEach, expect, test, vi } from "vitest";

const MB = 2 ** 20;

async function cachesWithBudget(megabytes, count) {
  vi.stubEnv("TILEPRESS_CACHE_MB", String(megabytes));
  vi.resetModules();
  const { MemoryCache } = await import("../../core/base/memory-cache.ts");
  return Array.from({ length: count }, () => new MemoryCache());
}

afterEach(() => vi.unstubAllEnvs());

test("caches keep their keys apart, and share one budget", async () => {
  const [pages, fonts] = await cachesWithBudget(10, 2);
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
