import { join } from "node:path";
import { it } from "vitest";
import { drawBitmap } from "../../../core/render/render.ts";
import { expectPicture } from "../../support/pictures.ts";
import * as s from "./labelled.ts";

const NAVY = s.fill("#1d3557");
const PALE = "#a8dadc";
const FOLLOW = { followLine: true, maxAngleDelta: 40 };

/** Draws each case (a text, then parts of a TextSymbolizer) in a cell of its own. `shape` gets the cell's corner. */
async function expectCases(name, cases, under, shape, columns, [width, height]) {
  const rules = cases.map(([, ...parts], index) => s.rule(s.equals("cell", index), under, s.named(...parts)));
  const features = cases.map(([text], cell) =>
    shape((cell % columns) * width, Math.floor(cell / columns) * height, { cell, name: text }),
  );
  const map = await s.mapOfLayers([[s.sld(rules.join("")), features]], { background: "#f2efe9" });
  const view = {
    ...(await s.viewOf(map, columns * width, Math.ceil(cases.length / columns) * height)),
    seamless: true,
  };
  await expectPicture(await s.png(await drawBitmap(map, view)), join(import.meta.dirname, `pictures/${name}.png`));
}

it("draws labels at points", () => {
  const above = s.atPoint(s.anchor(0.5, 0), s.displacement(0, 5));
  const shield = (shape) => s.graphic(s.mark(shape, s.fill("#ffd166"), s.stroke("#1d3557")), 22);
  const hatch = s.graphicFill(s.graphic(s.mark("shape://times", s.stroke("#e63946")), 5));
  const cases = [
    ["Vaduz", s.font(10), above, s.halo(1)],
    ["Bold", s.font(16, { weight: "bold" }), above, s.halo(2.5, PALE), NAVY],
    ["Italic", s.font(16, { style: "italic" }), above, s.options({ underlineText: true })],
    ["Turned", s.font(14), s.atPoint(s.anchor(0.5, 0), s.rotation(-30)), s.halo(1)],
    ["Saint-Rémy-en-Bouzemont", s.font(12), above, s.options({ autoWrap: 80 })],
    [
      "A13",
      s.font(11),
      s.CENTRED,
      shield("square"),
      s.options({ "graphic-resize": "stretch", "graphic-margin": "2 5" }),
    ],
    ["7", s.font(12, { weight: "bold" }), s.CENTRED, shield("circle")],
    ["ALPS", s.font(14), above, s.fill("#1d3557", 0.5), s.options({ charSpacing: 8 })],
    ["תל אביב (12)", s.font(16), above, s.halo(1)],
    ["القاهرة الجديدة", s.font(16), above, s.halo(1)],
    ["Hồ Chí q\u0303x\u0323", s.font(16), above],
    ["Big", s.font(44, { weight: "bold" }), s.CENTRED, s.halo(3), hatch],
  ];
  const dot = s.point(s.graphic(s.mark("circle", s.fill("#e63946")), 4));
  return expectCases("points", cases, dot, (x, y, properties) => s.at(x + 65, y + 45, properties), 4, [130, 80]);
});

it("draws labels along lines", () => {
  const cases = [
    ["Straight", s.font(13), s.onLine(), s.halo(1)],
    ["Winding Brook Lane", s.font(13), s.onLine(), s.halo(1.5), s.options(FOLLOW)],
    [
      "Above the river",
      s.font(13, { style: "italic" }),
      s.onLine(s.offset(11)),
      NAVY,
      s.options({ ...FOLLOW, charSpacing: 1 }),
    ],
    ["500", s.font(10), s.onLine(), s.halo(2, "#f2efe9"), s.options({ ...FOLLOW, repeat: 40 })],
    ["شارع الملك فيصل", s.font(15), s.onLine(), s.halo(1), s.options(FOLLOW)],
    ["Underlined road", s.font(13), s.onLine(s.offset(-12)), s.options({ ...FOLLOW, underlineText: true })],
  ];
  const wave = (x, y) =>
    Array.from({ length: 61 }, (_, step) => [x + 250 - step * 4, y + 45 + 18 * Math.sin(step / 8)]).flat();
  return expectCases(
    "lines",
    cases,
    s.line(s.stroke(PALE, 5)),
    (x, y, properties) => s.along(wave(x, y), properties),
    2,
    [260, 90],
  );
});
