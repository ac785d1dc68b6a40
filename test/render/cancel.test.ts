import { expect, test } from "vitest";
import { drawBitmap } from "../../core/render/render.ts";
import { identify } from "../../core/render/identify.ts";
import { drawLegendEntries } from "../../core/render/legend/entries.ts";
import * as s from "./symbols/pixel-maps.ts";

// Each job takes seconds if it is not stopped, and none of them waits for anything.

const points = Array.from({ length: 400 }, (_, index) => s.at(index, index, { name: `Number ${index}` }));
const star = (size) => s.point(s.graphic(s.mark("star", s.fill("#f00", 0.1)), size));
const label = `<TextSymbolizer><Label>${s.column("name")}</Label>
  <Font><CssParameter name="font-size">300</CssParameter></Font><Halo><Radius>20</Radius></Halo>
  ${s.options({ conflictResolution: false, partials: true })}</TextSymbolizer>`;
const zigzag = s.along(Array.from({ length: 2000 }, (_, index) => (index * 37) % 100));

const draw = async (map, signal) => drawBitmap(map, await s.viewOf(map, 2000), { signal });
const pick = async (map, signal) => identify(map.layers, await s.viewOf(map), 50, 50, { signal });
const explain = (map, signal) => drawLegendEntries(map.layers, { signal });
const titled = (_, index) => s.rule(`<Title>${index}</Title>`, star(100 + index));

test.each([
  ["sorted features", s.rule(star(3000)) + s.options({ sortBy: "name" }), points, draw],
  ["labels", s.rule(label), points, draw],
  ["feature info", s.rule(s.line(s.stroke("#000"), s.offset(5)).repeat(10)), Array(200).fill(zigzag), pick],
  ["a legend", Array.from({ length: 2000 }, titled).join(""), points, explain],
])("a timer cancels the work on %s", async (_, rules, features, work) => {
  const map = await s.mapOfLayers([[s.sld(rules), features]]);
  await expect(work(map, AbortSignal.timeout(150))).rejects.toMatchObject({ name: "TimeoutError" });
});
