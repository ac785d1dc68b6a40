import { describe, expect, it } from "vitest";
import { Path } from "../../../core/geometry/path.ts";
import { drawBitmap } from "../../../core/render/render.ts";
import { offsetLines } from "../../../core/render/symbols/lines/offset.ts";
import { distanceToRun } from "../../../core/render/symbols/path-measures.ts";
import { seeded } from "../../support/random.ts";
import * as s from "./pixel-maps.ts";

const EAST = [s.along([10, 50, 90, 50])];
const GEOSERVER = { compatibility: "geoserver" };
const BLOCK = s.graphic(s.mark("square", s.fill("#000")), 4);
const edges = async (symbolizer, features = EAST, settings) =>
  s.edgesInRow(await s.draw(symbolizer, features, settings), 50);

describe("a stroke", () => {
  it("is half a pixel wider in GeoServer mode", async () => {
    const beside = async (settings) => s.alphaAt(await s.draw(s.line(s.stroke("#000", 4)), EAST, settings), 50, 52);
    expect([await beside({}), await beside(GEOSERVER)]).toEqual([0, 64]);
  });

  it("has dashes from the start of the line, shifted by the dash offset, and repeats an odd list", async () => {
    expect(await edges(s.line(s.stroke("#000", 4, { dasharray: "20 10", dashoffset: 5 })))).toEqual([
      10, 25, 35, 55, 65, 85,
    ]);
    expect(await edges(s.line(s.stroke("#000", 4, { dasharray: "30" })))).toEqual([10, 40, 70, 90]);
  });

  it.each(["0", "0 0", "-4 2", "none"])("is solid with the dash array %s", async (dasharray) => {
    expect(await edges(s.line(s.stroke("#000", 4, { dasharray })))).toEqual([10, 90]);
  });

  it("fades where its dashes are too fine to see", async () => {
    expect(s.alphaAt(await s.draw(s.line(s.stroke("#000", 4, { dasharray: "0.001 0.003" })), EAST), 50, 50)).toBe(64);
  });

  it("keeps its phase on a line of millions of dashes, of which few show", async () => {
    const long = [s.along([-1.5e7, 50, 1.5e7, 50])];
    expect(await edges(s.line(s.stroke("#000", 4, { dasharray: "20 30" })), long)).toEqual([0, 20, 50, 70]);
  });

  it("refuses too many dashes", async () => {
    const zigzag = [s.along(Array.from({ length: 24_000 }, (_, i) => [(i % 2) * 100, i / 240]).flat())];
    await expect(s.draw(s.line(s.stroke("#000", 1, { dasharray: "1 1" })), zigzag)).rejects.toMatchObject({
      fault: "limit",
    });
    await expect(s.draw(s.line(s.stroke("#000", 1, { dasharray: "1 ".repeat(300) })), EAST)).rejects.toThrow(
      /256 lengths/,
    );
  });
});

describe("a perpendicular offset", () => {
  const offsetLine = (distance) => s.line(s.stroke("#000", 2), s.offset(distance));

  it("is to the left, but to the right in GeoServer mode", async () => {
    expect(s.paintedBox(await s.draw(offsetLine(10), EAST))).toEqual([10, 39, 90, 41]);
    expect(s.paintedBox(await s.draw(offsetLine(10), EAST, GEOSERVER))).toEqual([10, 59, 90, 61]);
  });

  it.each([s.box(30, 30, 70, 70), s.box(70, 30, 30, 70)].map((ring) => [ring]))(
    "is outward, whichever way a ring runs",
    async (ring) => {
      expect(await edges(offsetLine(10), [s.within([ring])])).toEqual([19, 21, 79, 81]);
      expect(await edges(offsetLine(-10), [s.within([ring])], GEOSERVER)).toEqual([39, 41, 59, 61]);
    },
  );

  it("removes a hole or a polygon that is smaller than the offset", async () => {
    const holed = [s.within([s.box(20, 20, 80, 80), s.box(45, 45, 55, 55)])];
    expect(await edges(s.polygon(s.fill("#000"), s.offset(8)), holed)).toEqual([12, 88]);
    expect(s.paintedBox(await s.draw(offsetLine(-20), [s.within([s.box(48, 48, 52, 52)])]))).toBeUndefined();
    expect(await edges(s.polygon(s.fill("#000"), s.offset(-25)), [s.within([s.box(30, 30, 70, 70)])])).toEqual([]);
  });

  it("keeps its distance inside a bend that is tighter than the offset", () => {
    for (let round = 0; round < 200; round++) {
      const random = seeded(round);
      const [turn, steps, distance] = [random.between(-2.4, 2.4), random.integer(1, 30), random.between(-15, 15)];
      const path = new Path();
      let [x, y] = [0, 0];
      path.add(-150, 0);
      for (let step = 0; step < steps; step++)
        path.add((x += Math.cos((turn * step) / steps)), (y += Math.sin((turn * step) / steps)));
      path.add(x + 150 * Math.cos(turn), y + 150 * Math.sin(turn));
      path.endRun();
      const { xy, length } = offsetLines(path, distance, new Path());
      for (let i = 0; i < length; i++) {
        const error = Math.abs(distanceToRun(path, 0, xy[i * 2], xy[i * 2 + 1]) - Math.abs(distance));
        expect(error, `round ${round}`).toBeLessThan(0.6);
      }
    }
  });
});

describe("a graphic stroke", () => {
  it("starts again in each dash", async () => {
    expect(await edges(s.line(s.graphicStroke(BLOCK, { dasharray: "8 28" })))).toEqual([10, 18, 46, 54, 82, 90]);
  });

  it("obeys InitialGap and Gap", async () => {
    const spaced = s.graphicStroke(`${BLOCK}<InitialGap>10</InitialGap><Gap>30</Gap>`);
    expect(await edges(s.line(spaced))).toEqual([18, 22, 48, 52, 78, 82]);
  });

  it.each([
    ["firstPoint", [8, 12]],
    ["lastPoint", [88, 92]],
    ["centralPoint", [48, 52]],
    ["points", [8, 12, 28, 32, 88, 92]],
  ])("is placed as QGIS's %s", async (placement, expected) => {
    const features = [s.along([10, 50, 30, 50, 90, 50])];
    expect(await edges(s.line(s.graphicStroke(BLOCK), s.options({ placement })), features)).toEqual(expected);
  });

  it("squeezes the marks of markAlongLine to end on a vertex", async () => {
    const tick = s.graphic(
      s.mark("wkt://MULTILINESTRING((0 0.5, 0.01 0.5), (1 -0.5, 1 0.5))", s.stroke("#000", 2)),
      21,
    );
    expect(await edges(s.line(s.graphicStroke(tick), s.options({ markAlongLine: true })))).toEqual([
      29, 31, 49, 51, 69, 71, 89, 91,
    ]);
  });
});

describe("a graphic fill", () => {
  const AREA = [s.within([s.box(0, 0, 60, 100)])];
  const patterned = (graphic, values) => s.polygon(s.graphicFill(graphic), s.options(values));

  it("has its margins in the order of CSS, but with an image's left and right swapped in GeoServer mode", async () => {
    const symbolizer = patterned(s.graphic(s.external("flag.png")), { "graphic-margin": "0 8 0 2" });
    const files = { "styles/flag.png": s.flag() };
    expect(await edges(symbolizer, AREA, { files })).toEqual([2, 22, 32, 52]);
    expect(await edges(symbolizer, AREA, { files, ...GEOSERVER })).toEqual([8, 28, 38, 58]);
  });

  it("draws vertical hatching on whole pixels", async () => {
    const bitmap = await s.draw(patterned(s.graphic(s.mark("shape://vertline", s.stroke("#000")), 8), {}), AREA);
    expect([3, 4, 5].map((x) => s.alphaAt(bitmap, x, 50))).toEqual([0, 255, 0]);
  });

  it("is drawn at a huge size in ground units", async () => {
    const map = await s.mapOf(s.inMetres(patterned(s.graphic(s.mark("square", s.fill("#000")), 1e6), {})), AREA);
    expect(s.edgesInRow(await drawBitmap(map, await s.viewOf(map)), 50)).toEqual([0, 60]);
  });

  it("refuses a random fill that is too dense to draw", async () => {
    const dense = { random: "free", "random-symbol-count": 10_000, "random-tile-size": 2000 };
    const drawing = s.draw(patterned(s.graphic(s.mark("star", s.fill("#000")), 2000), dense), AREA);
    await expect(drawing).rejects.toMatchObject({ fault: "limit" });
  });
});
