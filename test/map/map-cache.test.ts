import { expect, test } from "vitest";
import { MapCache } from "../../core/map/map-cache.ts";
import { VersionConflict } from "../../core/storage/storage.ts";
import { movableClock } from "../support/clock.ts";

const clock = movableClock();

/** An updater whose maps are numbered in order of loading, and are always found current when they are checked. */
function countingUpdater() {
  const counts = { loads: 0, checks: 0 };
  async function update(cached, mustReload) {
    if (!cached || mustReload) return { number: ++counts.loads };
    counts.checks++;
    return cached;
  }
  return { counts, update };
}

test("a map is checked only once it is older than the maximum age", async () => {
  const [cache, { counts, update }] = [new MapCache(5000), countingUpdater()];
  await Promise.all([cache.get("a", update), cache.get("a", update)]);
  expect(counts).toEqual({ loads: 1, checks: 0 });
  await cache.get("a", update, 0);
  clock.pass(6);
  await cache.get("a", update);
  expect(counts).toEqual({ loads: 1, checks: 2 });
});

test("uses that conflict together share one reload, with no check before it", async () => {
  const [cache, { counts, update }] = [new MapCache(5000), countingUpdater()];
  const work = async ({ number }) => (number === 1 ? Promise.reject(new VersionConflict("a.fgb")) : number);
  const slowWork = (map) => new Promise((resolve) => setTimeout(resolve, 10)).then(() => work(map));
  expect(await Promise.all([cache.use("a", update, work), cache.use("a", update, slowWork)])).toEqual([2, 2]);
  expect(counts).toEqual({ loads: 2, checks: 0 });
});

test("a conflict that persists is thrown after four attempts, and any other error at once", async () => {
  const [cache, { counts, update }] = [new MapCache(5000), countingUpdater()];
  await expect(cache.use("a", update, () => Promise.reject(new Error("broken")))).rejects.toThrow("broken");
  expect(counts.loads).toBe(1);
  await expect(cache.use("a", update, () => Promise.reject(new VersionConflict("a")))).rejects.toThrow(VersionConflict);
  expect(counts.loads).toBe(4);
});

test("a failed check is not remembered, and does not lose the map", async () => {
  const [cache, { update }] = [new MapCache(5000), countingUpdater()];
  const map = await cache.get("a", update);
  await expect(cache.get("a", () => Promise.reject(new Error("down")), 0)).rejects.toThrow("down");
  expect(await cache.get("a", update)).toBe(map);
});

test("a full cache drops the map that was used least recently", async () => {
  const [cache, { update }] = [new MapCache(Infinity, 2), countingUpdater()];
  const numbers = [];
  for (const name of "abacab") numbers.push((await cache.get(name, update)).number);
  expect(numbers).toEqual([1, 2, 1, 3, 1, 4]);
});
