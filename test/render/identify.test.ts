import { expect, it } from "vitest";
import { imageView } from "../../core/map/views.ts";
import { identify } from "../../core/render/identify.ts";
import * as s from "./symbols/pixel-maps.ts";

const FILLED = s.polygon(s.fill("#ff0000"));
const DISC = s.point(s.graphic(s.mark("circle", s.stroke("#000")), s.column("size")));
const layer = (symbolizers, ...features) => [s.sld(s.rule(symbolizers)), features];
const square = (name, ...sides) => s.within([s.box(...sides)], { name });

/** Gives a function from a pixel to the names of what is there. */
async function prober(layers, settings) {
  const map = await s.mapOfLayers(layers, settings);
  const view = await s.viewOf(map);
  return async (x, y, options) => {
    const hits = await identify(map.layers, view, x, y, { buffer: 0, ...options });
    return hits.map(({ feature }) => feature.value(0));
  };
}

it("finds a mark by its size and shape, hollow or not", async () => {
  const at = await prober([
    layer(DISC, s.at(50, 50, { name: "large", size: 60 }), s.at(50, 50, { name: "small", size: 10 })),
  ]);
  expect(await at(50, 50)).toEqual(["small", "large"]);
  expect(await at(79, 50)).toEqual(["large"]);
  expect(await at(76, 76)).toEqual([]);
  expect(await at(76, 76, { buffer: 8 })).toEqual(["large"]);
});

it("finds an icon where its anchor, rotation and displacement put it", async () => {
  const icon = s.point(s.graphic(s.external("flag.png"), 10, s.rotation(90), s.anchor(0, 0.5), s.displacement(30, 0)));
  const at = await prober([layer(icon, s.at(20, 20, { name: "flag" }))], { files: { "styles/flag.png": s.flag() } });
  expect([await at(50, 38), await at(60, 20), await at(20, 20)]).toEqual([["flag"], [], []]);
});

it("finds a line by its width and offset, in the gaps of its dashes too", async () => {
  const dashed = s.line(s.stroke("#000", 10, { dasharray: "5 50" }), s.offset(20));
  const at = await prober([layer(dashed, s.along([0, 50, 100, 50], { name: "road" }))]);
  expect([await at(30, 34), await at(30, 36), await at(30, 50)]).toEqual([["road"], [], []]);
});

it("does not find a polygon in its hole", async () => {
  const at = await prober([layer(FILLED, s.within([s.box(10, 10, 90, 90), s.box(40, 40, 60, 60)], { name: "ring" }))]);
  expect([await at(30, 50), await at(50, 50)]).toEqual([["ring"], []]);
});

it("gives the topmost first, and the smallest of nested polygons", async () => {
  const at = await prober([
    layer(FILLED, square("town", 45, 45, 55, 55), square("county", 30, 30, 70, 70), square("country", 0, 0, 100, 100)),
    layer(FILLED, square("under", 40, 40, 52, 52), square("over", 48, 48, 90, 90)),
  ]);
  expect(await at(50, 50)).toEqual(["over", "under", "town", "county", "country"]);
  expect(await at(50, 50, { limit: 3 })).toEqual(["over", "under", "town"]);
});

it("prefers the polygon that the cursor is in to a neighbour within the buffer", async () => {
  const at = await prober([layer(FILLED, square("west", 0, 0, 50, 100), square("east", 50, 0, 100, 100))]);
  expect(await at(49, 50, { buffer: 3 })).toEqual(["west", "east"]);
});

it("follows sortBy and the order of passes, and gives a feature once", async () => {
  const features = [3, 1, 2].map((z) => s.at(50, 50, { name: `z${z}`, size: 10, z }));
  const sorted = s.rule(DISC) + s.options({ sortBy: "z" });
  expect(await (await prober([[s.sld(sorted), features]]))(50, 50)).toEqual(["z3", "z2", "z1"]);
  expect(await (await prober([[s.sld(sorted, s.rule(s.equals("z", 1), DISC)), features]]))(50, 50)).toEqual([
    "z1",
    "z3",
    "z2",
  ]);
});

it("finds only what the active rules draw", async () => {
  const rules =
    s.rule(s.equals("name", "shown"), FILLED) + s.rule("<MinScaleDenominator>1e6</MinScaleDenominator>", FILLED);
  const at = await prober([[s.sld(rules), [square("shown", 0, 0, 90, 90), square("hidden", 0, 0, 90, 90)]]]);
  expect(await at(50, 50)).toEqual(["shown"]);
});

it("gives the inside of a bare outline after all that is painted", async () => {
  const at = await prober([
    layer(FILLED, square("lake", 40, 40, 60, 60)),
    layer(s.line(s.stroke("#000", 4)), square("border", 41, 10, 90, 90)),
  ]);
  expect([await at(50, 50), await at(42, 50)]).toEqual([
    ["lake", "border"],
    ["border", "lake"],
  ]);
});

it("works in another CRS, and on a copy of the world", async () => {
  const map = await s.mapOfLayers([layer(DISC, s.at(10, 0, { name: "buoy", size: 10 }))], { crs: "EPSG:4326" });
  const east = (370 / 180) * 20037508.34;
  const view = await imageView(map, { crs: "EPSG:3857", bbox: [east - 500, -500, east + 500, 500], width: 100 });
  expect([
    (await identify(map.layers, view, 53, 50)).length,
    (await identify(map.layers, view, 60, 50)).length,
  ]).toEqual([1, 0]);
});
