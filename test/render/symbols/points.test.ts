import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { imageView } from "../../../core/map/views.ts";
import { drawBitmap } from "../../../core/render/render.ts";
import { pixelAt } from "../../support/pictures.ts";
import * as s from "./pixel-maps.ts";

const SQUARE = s.mark("square", s.fill("#ff0000"));
const CENTRE = [s.at(50, 50)];
const boxOf = async (graphic, features = CENTRE, settings) =>
  s.paintedBox(await s.draw(s.point(graphic), features, settings));

describe("a mark", () => {
  it("is 16 pixels without a size, and a grey square of 6 with a black outline without a symbol", async () => {
    expect(await boxOf(s.graphic(SQUARE))).toEqual([42, 42, 58, 58]);
    const empty = await s.draw(s.point(s.graphic("")), CENTRE);
    expect(s.edgesInRow(empty, 50)).toEqual([47, 54]);
    expect([pixelAt(empty, 50, 50), pixelAt(empty, 47, 50)]).toEqual([
      [128, 128, 128, 255],
      [0, 0, 0, 255],
    ]);
  });

  it("has its anchor on the point, and rotates clockwise about it", async () => {
    expect(await boxOf(s.graphic(SQUARE, 20, s.anchor(0, 0)))).toEqual([50, 30, 70, 50]);
    expect(await boxOf(s.graphic(SQUARE, 20, s.anchor(0, 0), s.rotation(90)))).toEqual([50, 50, 70, 70]);
  });

  it("is displaced up, but down in GeoServer mode", async () => {
    const moved = s.graphic(SQUARE, 10, s.displacement(20, 30));
    expect(await boxOf(moved)).toEqual([65, 15, 75, 25]);
    expect(await boxOf(moved, CENTRE, { compatibility: "geoserver" })).toEqual([65, 75, 75, 85]);
  });

  it("multiplies the graphic's opacity by its fill's", async () => {
    const pale = s.graphic(s.mark("square", s.fill("#000000", 0.5)), 10, "<Opacity>0.5</Opacity>");
    expect(s.alphaAt(await s.draw(s.point(pale), CENTRE), 50, 50)).toBe(64);
  });

  it("is sized by the data, even from far outside the image, and is absent at a size of 0", async () => {
    const sized = s.graphic(SQUARE, s.column("size"));
    expect(await boxOf(sized, [s.at(-1000, 50, { size: 2040 })])).toEqual([0, 0, 20, 100]);
    expect(await boxOf(sized, [s.at(50, 50, { size: 0 }), s.at(20, 20, { size: -4 })])).toBeUndefined();
  });

  it("grows with the map in ground units, except where a length says px", async () => {
    const map = await s.mapOf(s.inMetres(s.point(s.graphic(SQUARE, 10, s.displacement("6px", 0)))), [s.at(10, 10)]);
    expect(s.paintedBox(await drawBitmap(map, await s.viewOf(map, 25, 25, 4)))).toEqual([26, 20, 66, 60]);
  });

  it("lies on the centroid of a line, and inside a polygon whose centroid is outside it", async () => {
    expect(await boxOf(s.graphic(SQUARE, 4), [s.along([10, 20, 50, 20])])).toEqual([28, 18, 32, 22]);
    const ring = s.within([s.box(10, 10, 90, 90), s.box(30, 20, 80, 80)]);
    expect(await boxOf(s.graphic(SQUARE, 4), [ring])).toEqual([18, 48, 22, 52]);
  });

  it("is refused when the data makes it absurdly large", async () => {
    const drawing = s.draw(s.point(s.graphic(SQUARE, s.column("people"))), [s.at(1, 1, { people: 2e6 })]);
    await expect(drawing).rejects.toMatchObject({
      fault: "limit",
      message: expect.stringMatching(/0\.sld.*2000000.*16384/),
    });
  });

  it("is drawn without loading Skia, as are hatches, dashes and offsets", async () => {
    const hatch = s.polygon(s.graphicFill(s.graphic(s.mark("shape://slash", s.stroke("#000")), 8)));
    const style = s.point(s.graphic(SQUARE)) + hatch + s.line(s.stroke("#000", 3, { dasharray: "4 2" }), s.offset(3));
    const { storage } = await s.mapOf(style, [s.within([s.box(0, 0, 90, 90)])]);
    const script = `
      const { openMap } = await import(process.argv[1]);
      await (await openMap(process.argv[2])).render();
      console.log(process.report.getReport().sharedObjects.filter((name) => name.includes("skia")).length);`;
    const paths = [join(import.meta.dirname, "../../../core/map/open-map.ts"), join(storage.location, "test.map.json")];
    expect(String(execFileSync(process.execPath, ["--input-type=module", "-e", script, ...paths])).trim()).toBe("0");
  });
});

describe("arrows and wind barbs", () => {
  const arrow = s.graphic(
    s.mark("extshape://arrow?hr=10", s.fill("#000")),
    s.column("speed"),
    s.rotation(s.column("to")),
    s.anchor(0.5, 0),
  );

  it("take their length and direction from the data", async () => {
    const [left, top, right, bottom] = await boxOf(arrow, [s.at(50.5, 50.5, { speed: 40, to: 90 })]);
    expect([left, top, bottom]).toEqual([50, 49, 52].map((side) => expect.closeTo(side, -0.5)));
    expect(right).toBeGreaterThan(84);
  });

  it("rotate with true north if rotateToNorth is set", async () => {
    const shaft = s.graphic(s.mark("shape://vertline", s.stroke("#000", 2)), 40, s.anchor(0.5, 0));
    const east = { type: "Feature", properties: {}, geometry: { type: "Point", coordinates: [1e6, 0] } };
    const boxWith = async (rotateToNorth) => {
      // On this polar map, the pole is at the origin.
      const map = await s.mapOf(s.point(shaft, s.options({ rotateToNorth })), [east], { crs: "EPSG:3413" });
      return s.paintedBox(await drawBitmap(map, await imageView(map, { bbox: [95e4, -5e4, 105e4, 5e4], width: 100 })));
    };
    expect(await boxWith(false)).toEqual([49, 10, 51, 50]);
    expect(await boxWith(true)).toEqual([10, 49, 50, 51]);
  });

  it("round a speed in any unit to 5 knots, with feathers on the left in the south", async () => {
    const barb = (name) =>
      s.draw(s.point(s.graphic(s.mark(`windbarbs://default${name}`, s.stroke("#000", 2)), 40)), [
        s.at(50, 50, { v: 12.5 }),
      ]);
    const north = await barb("(25)[kts]");
    expect(await barb("(${v})[m/s]")).toEqual(north);
    expect(await barb("(30)[kts]")).not.toEqual(north);
    expect([s.paintedBox(north)[2], s.paintedBox(await barb("(25)[kts]?hemisphere=s"))[0]]).toEqual([70, 30]);
  });
});

describe("a character of a font", () => {
  it.each(["0x25AC", "U+25AC", "\\u25AC", "9644"])(
    "is centred and as high as the size, written as %s",
    async (code) => {
      const [left, top, right, bottom] = await boxOf(
        s.graphic(s.mark(`ttf://DejaVu Sans#${code}`, s.fill("#000")), 20),
      );
      expect([top, bottom]).toEqual([40, 60]);
      expect(Math.abs(left + right - 100)).toBeLessThanOrEqual(1);
      expect(right - left).toBeGreaterThan(30);
    },
  );
});
