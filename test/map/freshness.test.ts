import { mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { expect, test, vi } from "vitest";
import { isCurrent } from "../../core/map/freshness.ts";
import { loadMap } from "../../core/map/load.ts";
import { buildOverviews } from "../../core/publish/overviews/build.ts";
import { openStorage } from "../../core/storage/open.ts";
import { DEJAVU } from "../render/text/font-files.ts";
import { startAws } from "../support/aws.ts";
import { movableClock } from "../support/clock.ts";
import { box, feature, polygon } from "../support/features.ts";
import { flatGeobuf } from "../support/flatgeobuf.ts";
import { scratchFolder } from "../support/scratch.ts";
import { fill, label, rule, sld } from "../support/styles.ts";

const clock = movableClock();
const data = await flatGeobuf([feature(polygon(box(0, 0, 20, 10)), { name: "field" })]);
const style = (colour) => sld(rule(fill(colour), label("name")));

const changes = {
  "a style rewritten in place": (at) => writeFileSync(at("a.sld"), style("#00ff00")),
  "a removed style": (at) => rmSync(at("a.sld")),
  "a source replaced by a rename": (at) => renameSync(at("next.fgb"), at("a.fgb")),
  "a new map file": (at) => writeFileSync(at("a.map.json"), "{}"),
  "a new font in a folder of fonts": (at) => writeFileSync(at("fonts/more/b.ttf"), DEJAVU),
  "a publish": (_, map) => buildOverviews(map),
};

test.each(Object.keys(changes))("a map whose files are watched notices %s", async (name) => {
  const folder = scratchFolder({ "a.fgb": data, "next.fgb": data, "a.sld": style("#ff0000") });
  const at = (key) => join(folder, key);
  mkdirSync(at("fonts/more"), { recursive: true });
  await setTimeout(20);
  clock.pass(60);

  const map = await loadMap(openStorage(folder), "a");
  expect(await isCurrent(map)).toBe(true);
  const stat = vi.spyOn(map.storage, "stat");
  expect(await isCurrent(map)).toBe(true);
  expect(stat).not.toHaveBeenCalled();

  await changes[name](at, map);
  expect(await isCurrent(map)).toBe(false);
});

test("in a bucket, a folder with many of a map's files is listed once, or else its files are checked singly", async () => {
  const aws = await startAws();
  try {
    const sources = Array.from({ length: 20 }, (_, index) => `data/${index}.fgb`);
    const workspace = openStorage(
      await aws.createBucket("maps", {
        ...Object.fromEntries(sources.map((source) => [source, data])),
        "a.map.json": JSON.stringify({ layers: sources.map((source) => ({ source })) }),
      }),
    );
    const map = await loadMap(workspace, "a");
    const count = (isCounted) => aws.proxy.requests.filter(isCounted).length;
    const isListing = ({ query }) => query.includes("prefix=data");
    const isSource = ({ key }) => key.startsWith("data/");

    aws.proxy.reset();
    expect([await isCurrent(map), count(isListing), count(isSource)]).toEqual([true, 1, 0]);
    aws.proxy.intercept = (request) => (isListing(request) ? "denied" : undefined);
    expect([await isCurrent(map), count(isSource)]).toEqual([true, 20]);
    aws.proxy.reset();
    await workspace.delete([sources[7]]);
    expect(await isCurrent(map)).toBe(false);
  } finally {
    await aws.stop();
  }
});
