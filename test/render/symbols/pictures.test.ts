// Compares every mark, and samples of lines and fills, with the stored images that docs/symbols.md also shows.
import { join } from "node:path";
import { it } from "vitest";
import { drawBitmap } from "../../../core/render/render.ts";
import { markNames } from "../../../core/render/symbols/marks/named.ts";
import { expectPicture } from "../../support/pictures.ts";
import * as s from "./pixel-maps.ts";

const NAVY = "#1d3557";
const RED = "#e63946";
const PALE = "#a8dadc";
const HOUSE = s.svg('<path d="M10 1 19 10H16V19H4V10H1Z" fill="param(fill) #2a9d8f" stroke="#000"/>');
const files = { "styles/house.svg": HOUSE, "styles/flag.png": s.flag() };

/** Draws each case in its own cell of a grid, and compares the image. `shape` receives the cell's corner. */
async function expectGrid(name, cases, shape, columns, [width, height]) {
  const rules = cases.map((symbolizers, index) => s.rule(s.equals("cell", index), symbolizers));
  const features = cases.map((_, cell) =>
    shape((cell % columns) * width, Math.floor(cell / columns) * height, { cell }),
  );
  const map = await s.mapOfLayers([[s.sld(rules.join("")), features]], { files, background: "#ffffff" });
  const view = await s.viewOf(map, columns * width, Math.ceil(cases.length / columns) * height);
  // The manual shows these pictures.
  await expectPicture(
    await s.png(await drawBitmap(map, view)),
    join(import.meta.dirname, `../../../docs/images/${name}.png`),
  );
}

const moved = (xy, x, y) => xy.map((value, i) => value + (i % 2 === 0 ? x : y));
const outlined = (name) => s.mark(name, s.fill(PALE), s.stroke(NAVY));

it("draws every mark", () => {
  const names = [
    ...[...markNames()].filter((name) => !name.startsWith("qgis://")),
    ...["cross", "triangle", "star", "arrow"].map((name) => `qgis://${name}`),
    ...["", "?hr=1.5&t=0.5", "?hr=4&ab=0.8"].map((query) => `extshape://arrow${query}`),
    ...[0, 5, 15, 50, 125, ""].map((knots) => `windbarbs://default(${knots})[kts]`),
    "wkt://POLYGON((-1 -1, 1 -1, 0 1, -1 -1), (-0.3 -0.6, 0.3 -0.6, 0 0, -0.3 -0.6))",
    "ttf://DejaVu Sans#0x2708",
    "file://house.svg",
  ];
  const cases = names.map((name) => s.point(s.graphic(outlined(name), name.startsWith("wind") ? 18 : 28)));
  return expectGrid("marks", cases, (x, y, properties) => s.at(x + 25, y + 25, properties), 12, [50, 50]);
});

it("draws lines", () => {
  const thin = s.line(s.stroke(NAVY));
  const tip = s.graphic(s.mark("filled_arrowhead", s.fill(RED)), 16);
  const wave = s.mark("wkt://LINESTRING(0 0, 0.4 0.5, 1.2 -0.5, 1.6 0)", s.stroke(RED, 1.5));
  const cases = [
    ...["butt mitre", "round round", "square bevel"].map((ends) => {
      const [linecap, linejoin] = ends.split(" ");
      return s.line(s.stroke(RED, 12, { linecap, linejoin, opacity: 0.6 })) + thin;
    }),
    s.line(s.stroke(RED, 3, { dasharray: "10 4 2 4" })),
    s.line(s.stroke(RED, 6, { dasharray: "0 10", linecap: "round" })),
    thin + s.line(s.stroke(RED, 2), s.offset(8)) + s.line(s.stroke("#2a9d8f", 2, { dasharray: "6 3" }), s.offset(-8)),
    thin + s.line(s.graphicStroke(s.graphic(s.mark("shape://vertline", s.stroke(NAVY)), 8))),
    s.line(s.graphicStroke(s.graphic(s.external("house.svg"), 12), { dasharray: "12 8" })),
    thin + s.line(s.graphicStroke(s.graphic(s.mark("extshape://emicircle", s.fill(RED)), 24))),
    s.line(s.graphicStroke(s.graphic(wave, 7)), s.options({ markAlongLine: true })),
    ...["lastPoint", "centralPoint", "points"].map(
      (placement) => thin + s.line(s.graphicStroke(tip), s.options({ placement })),
    ),
    s.line(s.stroke(RED, 12, {}, `<GraphicFill>${s.graphic(s.mark("shape://times", s.stroke(RED)), 6)}</GraphicFill>`)),
  ];
  const bend = Array.from({ length: 30 }, (_, i) => [115 - 22 * Math.cos(i / 9), 50 + 22 * Math.sin(i / 9)]).flat();
  const route = [15, 70, 40, 22, 60, 70, 75, 30, 93, 30, ...bend];
  return expectGrid("lines", cases, (x, y, properties) => s.along(moved(route, x, y), properties), 4, [155, 95]);
});

it("draws fills", () => {
  const edge = s.stroke(NAVY);
  const pattern = (symbol, size, values = {}, ...more) =>
    s.polygon(s.graphicFill(s.graphic(symbol, size, ...more)), edge, s.options(values));
  const dot = s.mark("circle", s.fill(RED));
  const cases = [
    ...["slash", "times", "plus", "horline"].map((name) => pattern(s.mark(`shape://${name}`, s.stroke(RED)), 8)),
    pattern(s.mark("horline", s.stroke(RED)), 6, {}, s.rotation(-30)),
    pattern(dot, 4, { "graphic-margin": "2 4" }),
    pattern(dot, 4, { distance: "14,8" }),
    pattern(dot, 4, { random: "free", "random-tile-size": 60, "random-symbol-count": 30 }),
    pattern(s.external("house.svg?fill=#ffd166"), 14),
    pattern(s.external("flag.png"), undefined, { "graphic-margin": 2 }, "<Opacity>0.5</Opacity>"),
    s.polygon(s.fill(PALE), s.offset(6)) + s.polygon(edge) + s.line(s.stroke(RED), s.offset(-5)),
    s.polygon(s.fill("#999999"), s.displacement(5, -5)) + s.polygon(s.fill(PALE), edge),
  ];
  const rings = [[12, 12, 110, 12, 110, 50, 70, 50, 70, 85, 12, 85], s.box(28, 30, 48, 60)];
  const shape = (x, y, properties) =>
    s.within(
      rings.map((ring) => moved(ring, x, y)),
      properties,
    );
  return expectGrid("fills", cases, shape, 4, [125, 100]);
});
