// Checks where labels land for each placement and vendor option, both in images and in tiles.
import { describe, expect, it } from "vitest";
import { differingPixels } from "../../support/pictures.ts";
import { seeded } from "../../support/random.ts";
import * as s from "./labelled.ts";

const NAME = { name: "HOUSE" };
const FONT = s.font(16);
const RED = s.fill("#ff0000");
const BLUE = s.fill("#0000ff");
const near = (value, by = 2) => expect.toSatisfy((actual) => Math.abs(actual - value) <= by, `${value} ± ${by}`);
const arc = (x, y, radius, from, to) =>
  Array.from({ length: 41 }, (_, step) => from + ((to - from) * step) / 40).flatMap((angle) => [
    x + radius * Math.cos(angle),
    y + radius * Math.sin(angle),
  ]);

// "HOUSE" at 16 pixels is 56 wide and 12 high.
describe.each([
  ["an image", s.image],
  ["a tile", s.tile],
])("in %s", (_, draw) => {
  const inkBoxes = async (parts, features, settings) =>
    s.inkBoxes(await draw(s.named(FONT, ...parts), features, settings));

  describe("a label at a point", () => {
    const point = [s.at(100, 100, NAME)];

    it("starts at the point, and is centred on its height", async () => {
      expect(await inkBoxes([], point)).toMatchObject([
        { left: near(101), y: near(99), width: near(56), height: near(12, 1) },
      ]);
    });

    it("has its anchor on the point, and is displaced with y up", async () => {
      expect(await inkBoxes([s.atPoint(s.anchor(1, 0))], point)).toMatchObject([{ right: near(99), bottom: near(97) }]);
      expect(await inkBoxes([s.atPoint(s.anchor(0.5, 0.5), s.displacement(20, 30))], point)).toMatchObject([
        { x: near(120), y: near(69) },
      ]);
    });

    it("rotates clockwise about the point", async () => {
      expect(await inkBoxes([s.atPoint(s.rotation(90))], point)).toMatchObject([
        { top: near(101), x: near(101), height: near(56) },
      ]);
    });

    it("takes its size and place from attributes, however far that is from the point", async () => {
      const symbolizer = s.named(
        s.font(s.column("size")),
        s.atPoint(s.anchor(0.5, 0.5), s.displacement(s.column("shift"), 0)),
      );
      const far = s.at(draw === s.tile ? -900 : 10, 100, { ...NAME, size: 32, shift: draw === s.tile ? 1000 : 90 });
      expect(s.inkBoxes(await draw(symbolizer, [far]), 12)).toMatchObject([{ x: near(100), width: near(112, 4) }]);
    });

    it("is left out where the text is null or blank", async () => {
      expect(
        await inkBoxes([s.halo(3)], [s.at(50, 50, { name: " " }), s.at(50, 90, { name: null }), s.at(50, 130, NAME)]),
      ).toHaveLength(1);
    });

    it("has a halo as wide as its radius, under the text", async () => {
      const [bare] = await inkBoxes([], point);
      for (const radius of [2, 12]) {
        const bitmap = await draw(s.named(FONT, s.halo(radius, "#0000ff"), RED), point);
        expect(s.inkBoxes(bitmap)).toMatchObject([
          { left: near(bare.left - radius, 1), height: near(bare.height + 2 * radius, 1.5) },
        ]);
        expect(s.coloursIn(bitmap)).toEqual(["red", "blue"]);
      }
    });
  });

  describe("a shield", () => {
    const shield = s.graphic(s.mark("square", BLUE), 30);
    const point = [s.at(100, 100, NAME)];

    it("lies under the middle of the text", async () => {
      const bitmap = await draw(s.named(FONT, s.CENTRED, RED, shield), point);
      expect(s.inkBoxes(bitmap)).toMatchObject([{ x: near(100), y: near(100), height: near(30, 1), width: near(56) }]);
      expect(s.coloursIn(bitmap)).toEqual(["red", "blue"]);
    });

    it("is fitted to the text by graphic-resize and graphic-margin", async () => {
      const fitted = (values) => inkBoxes([s.CENTRED, shield, s.options(values)], point);
      expect(await fitted({ "graphic-resize": "stretch", "graphic-margin": "2 10" })).toMatchObject([
        { width: near(77), height: near(20) },
      ]);
      expect(await fitted({ "graphic-resize": "proportional" })).toMatchObject([{ width: near(57), height: near(57) }]);
    });

    it("stays on the point with graphicPlacement", async () => {
      const parts = [
        s.atPoint(s.anchor(0.5, 0.5), s.displacement(0, 50)),
        shield,
        s.options({ graphicPlacement: "independent" }),
      ];
      expect(await inkBoxes(parts, point)).toMatchObject([{ y: near(49) }, { y: near(100), width: near(30, 1) }]);
    });

    it("keeps other labels off", async () => {
      const pair = [s.at(100, 100, NAME), s.at(100, 122, NAME)];
      expect(await inkBoxes([s.CENTRED], pair)).toHaveLength(2);
      expect(await inkBoxes([s.CENTRED, shield], pair)).toMatchObject([{ height: near(30, 1) }]);
    });
  });

  describe("a label on a line", () => {
    const FOLLOW = s.options({ followLine: true });
    const level = [s.along([20, 100, 180, 100], NAME)];

    it("lies on its middle, in its direction", async () => {
      expect(await inkBoxes([s.onLine()], level)).toMatchObject([{ x: near(100), y: near(99), width: near(56) }]);
      expect(await inkBoxes([s.onLine()], [s.along([100, 20, 100, 140], NAME)])).toMatchObject([
        { x: near(99), y: near(80), height: near(56) },
      ]);
    });

    it("is horizontal if it is not aligned, or has a point placement", async () => {
      for (const placement of [s.onLine("<IsAligned>false</IsAligned>"), s.CENTRED]) {
        expect(await inkBoxes([placement], [s.along([100, 20, 100, 140], NAME)])).toMatchObject([
          { y: near(79), width: near(56) },
        ]);
      }
    });

    it("is raised above the line by its offset, and reads from the left unless forceLeftToRight is off", async () => {
      const westward = [s.along([180, 100, 20, 100], NAME)];
      const above = s.onLine(s.offset(20));
      expect(await inkBoxes([above], level)).toMatchObject([{ y: near(79) }]);
      expect(differingPixels(await draw(s.named(above), westward), await draw(s.named(above), level))).toEqual([]);
      expect(await inkBoxes([above, s.options({ forceLeftToRight: false })], westward)).toMatchObject([
        { y: near(121) },
      ]);
    });

    it("bends with followLine, unless the bend is over maxAngleDelta", async () => {
      const bow = [s.along(arc(100, 140, 60, Math.PI, 2 * Math.PI), { name: "HOUSE OF LORDS" })];
      expect(await inkBoxes([s.onLine()], bow, {})).toContainEqual(expect.objectContaining({ height: near(12) }));
      const bent = s.inkBoxes(await draw(s.named(FONT, s.onLine(), FOLLOW), bow), 12);
      expect(bent).toMatchObject([{ x: near(100), top: near(73), height: near(42, 6) }]);
      expect(await inkBoxes([s.onLine(), FOLLOW, s.options({ maxAngleDelta: 5 })], bow)).toEqual([]);
    });

    it("moves off a corner by maxDisplacement", async () => {
      const corner = [s.along([20, 30, 120, 30, 120, 130], NAME)];
      const [moved] = await inkBoxes([s.onLine(), FOLLOW, s.options({ maxDisplacement: 60 })], corner);
      expect(Math.min(moved.width, moved.height)).toBeLessThan(16);
    });

    it("may be longer than the line, unless it follows it or allowOverruns is off", async () => {
      const short = [s.along([85, 100, 115, 100], NAME)];
      expect(await inkBoxes([s.onLine()], short)).toHaveLength(1);
      expect(await inkBoxes([s.onLine(), FOLLOW], short)).toEqual([]);
      expect(await inkBoxes([s.onLine(), s.options({ allowOverruns: false })], short)).toEqual([]);
    });

    it("repeats from the middle, or from its InitialGap", async () => {
      const middles = async (...parts) =>
        (await inkBoxes(parts, [s.along([10, 50, 490, 50], NAME)], { width: 500, height: 100 })).map(({ x }) => x);
      expect(await middles(s.onLine(), s.options({ repeat: 150 }))).toEqual([100, 250, 400].map((x) => near(x)));
      expect(await middles(s.onLine(), FOLLOW, s.options({ repeat: 100 }))).toEqual([93, 250, 407].map((x) => near(x)));
      const gaps = s.onLine("<IsRepeated>true</IsRepeated><InitialGap>20</InitialGap><Gap>120</Gap>");
      expect(await middles(gaps)).toEqual([59, 236, 413].map((x) => near(x)));
    });

    it("runs over the pieces of a street with group", async () => {
      const pieces = [40, 70, 100, 130].map((x) => s.along([x, 100, x + 30, 100], NAME));
      expect(await inkBoxes([s.onLine(), FOLLOW], pieces)).toEqual([]);
      expect(await inkBoxes([s.onLine(), FOLLOW, s.options({ group: true })], pieces)).toMatchObject([
        { x: near(100, 17), width: near(56) },
      ]);
    });

    it("is drawn once for a group, or with labelAllGroup on each of its lines", async () => {
      const lines = [s.along([20, 50, 120, 50], NAME), s.along([20, 150, 180, 150], NAME)];
      expect(await inkBoxes([s.onLine(), s.options({ group: "yes" })], lines)).toMatchObject([{ y: near(149) }]);
      expect(await inkBoxes([s.onLine(), s.options({ group: true, labelAllGroup: true })], lines)).toHaveLength(2);
    });
  });

  describe("a label in a polygon", () => {
    const inside = (ring, values = {}) => inkBoxes([s.CENTRED, s.options(values)], [s.within([ring], NAME)]);
    const strip = s.box(90, 20, 110, 180);

    it("is at the centroid, or at an interior point if the centroid is outside", async () => {
      expect(await inside(s.box(20, 40, 140, 120))).toMatchObject([{ x: near(80), y: near(79) }]);
      const horseshoe = [10, 10, 190, 10, 190, 50, 30, 50, 30, 150, 190, 150, 190, 190, 10, 190];
      const [{ y }] = await inside(horseshoe);
      expect(Math.abs(y - 100)).toBeGreaterThan(50);
    });

    it("must fit by goodnessOfFit", async () => {
      expect(await inside(strip)).toEqual([]);
      expect(await inside(strip, { goodnessOfFit: 0.2 })).toHaveLength(1);
    });

    it("rotates to fit with polygonAlign", async () => {
      expect(await inside(strip, { polygonAlign: "ortho" })).toMatchObject([{ height: near(56) }]);
      const slanted = [30, 20, 180, 170, 170, 180, 20, 30];
      expect(await inside(slanted, { polygonAlign: "mbr", goodnessOfFit: 0.9 })).toMatchObject([
        { width: near(46, 4), height: near(46, 4) },
      ]);
    });

    it("shrinks to fit with fontShrinkSizeMin", async () => {
      const small = s.box(85, 80, 115, 120);
      expect(await inside(small, { goodnessOfFit: 1 })).toEqual([]);
      expect(await inside(small, { goodnessOfFit: 1, fontShrinkSizeMin: 6 })).toMatchObject([{ width: near(34, 3) }]);
    });

    it("runs round the outline with a line placement", async () => {
      const found = await inkBoxes(
        [s.onLine(), s.options({ followLine: true, repeat: 60, maxDisplacement: 40 })],
        [s.within([s.box(20, 20, 180, 180)], NAME)],
      );
      expect(found.length).toBeGreaterThanOrEqual(3);
      for (const { x, y } of found) expect(Math.max(Math.abs(x - 100), Math.abs(y - 100))).toEqual(near(80));
    });
  });

  describe("of two labels that collide", () => {
    const coloured = (...parts) =>
      s.named(FONT, s.CENTRED, s.fill(s.column("colour")), s.priority(s.column("rank")), ...parts);
    const pair = (gap) => [
      s.at(100, 100, { ...NAME, colour: "#ff0000", rank: 10 }),
      s.at(100, 100 + gap, { ...NAME, colour: "#0000ff", rank: 9 }),
    ];
    const shown = async (gap, values = {}) => s.coloursIn(await draw(coloured(s.options(values)), pair(gap)));

    it("the one with the higher priority is drawn, whatever their order", async () => {
      expect(await shown(10)).toEqual(["red"]);
      expect(s.coloursIn(await draw(coloured(), pair(10).reverse()))).toEqual(["red"]);
    });

    it("both are drawn without conflictResolution", async () => {
      expect(await shown(10, { conflictResolution: false })).toEqual(["red", "blue"]);
    });

    it("spaceAround widens the conflict, or narrows it", async () => {
      expect(await shown(20)).toEqual(["red", "blue"]);
      expect(await shown(20, { spaceAround: 10 })).toEqual(["red"]);
      expect(await shown(12, { spaceAround: -6 })).toEqual(["red", "blue"]);
    });

    it("the loser moves by maxDisplacement, in the directions of displacementMode", async () => {
      expect(await shown(0, { maxDisplacement: 30 })).toEqual(["red", "blue"]);
      for (const [displacementMode, side] of [
        ["N", -1],
        ["S", 1],
      ]) {
        const [both] = s.inkBoxes(
          await draw(coloured(s.options({ maxDisplacement: 30, displacementMode })), pair(0)),
          20,
        );
        expect(Math.sign(both.y - 99)).toBe(side);
        expect(both.width).toEqual(near(56));
      }
    });

    it("the loser frees the place of a third", async () => {
      const third = s.at(100, 120, { ...NAME, colour: "#00ff00", rank: 8 });
      expect(s.coloursIn(await draw(coloured(), [...pair(10), third]))).toEqual(["red", "green"]);
    });

    it("only one is drawn, though both are of one feature", async () => {
      expect(s.coloursIn(await draw(s.named(FONT, RED) + s.named(FONT, BLUE), [s.at(50, 50, NAME)]))).toHaveLength(1);
    });
  });

  it("labels keep off a labelObstacle, and lie over later paint", async () => {
    const wall = (values) => s.line(s.stroke("#0000ff", 30), s.options(values));
    const features = [s.along([20, 100, 180, 100], NAME)];
    const label = (values = {}) => s.named(FONT, s.CENTRED, RED, s.options(values));
    expect(s.coloursIn(await draw(label() + wall({}), features))).toEqual(["red", "blue"]);
    expect(s.coloursIn(await draw(label() + wall({ labelObstacle: true }), features))).toEqual(["blue"]);
    const mark = s.point(s.graphic(s.mark("square", BLUE), 20), s.options({ labelObstacle: true }));
    expect(s.coloursIn(await draw(mark + label(), [s.at(100, 100, NAME)]))).toEqual(["blue"]);
    expect(s.coloursIn(await draw(mark + label({ maxDisplacement: 20 }), [s.at(100, 100, NAME)]))).toEqual([
      "red",
      "blue",
    ]);
  });

  describe("text", () => {
    const set = async (name, values = {}) =>
      s.inkBoxes(await draw(s.named(FONT, s.CENTRED, s.options(values)), [s.at(100, 100, { name })]), 40)[0];

    it("breaks at a newline, and by autoWrap", async () => {
      expect(await set("HOUSE\nHOUSE")).toMatchObject({ width: near(56), height: near(31) });
      expect(await set("HOUSE HOUSE", { autoWrap: 70 })).toEqual(await set("HOUSE\r\nHOUSE"));
      expect(await set("HOUSE HOUSE", { autoWrap: 130 })).toMatchObject({ height: near(12, 1) });
    });

    it("is spread by charSpacing and wordSpacing, and without kerning", async () => {
      const { width } = await set("AVA TAV");
      expect((await set("AVA TAV", { charSpacing: 3 })).width).toEqual(near(width + 18, 1));
      expect((await set("AVA TAV", { wordSpacing: 20 })).width).toEqual(near(width + 20, 1));
      expect((await set("AVA TAV", { kerning: false })).width).toBeGreaterThan(width + 2);
    });

    it("is underlined and struck through", async () => {
      const longestRow = async (values) => {
        const bitmap = await draw(s.named(FONT, s.CENTRED, s.options(values)), [s.at(100, 100, NAME)]);
        return [...Array(200).keys()].find((y) => s.edgesInRow(bitmap, y)[1] - s.edgesInRow(bitmap, y)[0] > 50);
      };
      expect(await longestRow({})).toBeUndefined();
      expect(await longestRow({ underlineText: true })).toEqual(near(107, 1));
      expect(await longestRow({ strikethroughText: true })).toEqual(near(100, 1));
    });
  });
});

describe("an image that is not a tile", () => {
  it("leaves out a label that its edge would cut, unless partials is on", async () => {
    const edge = [s.at(190, 100, NAME)];
    expect(s.inkBoxes(await s.image(s.named(FONT, s.CENTRED), edge))).toEqual([]);
    expect(s.inkBoxes(await s.image(s.named(FONT, s.CENTRED, s.options({ partials: true })), edge))).toMatchObject([
      { left: near(163) },
    ]);
  });

  it("labels the part of a line or a polygon that it shows", async () => {
    for (const feature of [s.along([40, 100, 5000, 100], NAME), s.within([s.box(40, 50, 5000, 150)], NAME)]) {
      expect(s.inkBoxes(await s.image(s.named(FONT, s.CENTRED), [feature]))).toMatchObject([{ x: near(120) }]);
      expect(s.inkBoxes(await s.tile(s.named(FONT, s.CENTRED), [feature]))).toEqual([]);
    }
  });

  it("prefers the later of two features of equal priority", async () => {
    const features = ["#ff0000", "#0000ff"].map((colour, index) => s.at(60, 100 + index * 9, { ...NAME, colour }));
    expect(s.coloursIn(await s.image(s.named(FONT, s.fill(s.column("colour"))), features))).toEqual(["blue"]);
  });
});

describe("a tile", () => {
  it("keeps a label to 24 ems and maxLines", async () => {
    const long = [s.at(10, 100, { name: "HOUSE ".repeat(60) })];
    const set = async (values) =>
      s.inkBoxes(await s.tile(s.named(s.font(10), s.options(values)), long, { width: 400, height: 200 }), 12);
    expect(await set({})).toMatchObject([{ width: near(225, 15), height: near(44) }]);
    expect(await set({ maxLines: 8 })).toMatchObject([{ height: near(92) }]);
  });

  it("labels dense points about as fully as an image does, and better with maxDisplacement", async () => {
    const random = seeded(1);
    const towns = Array.from({ length: 4000 }, (_, index) =>
      s.at(random.between(-200, 500), random.between(-200, 500), { name: `Town ${index}` }),
    );
    const totalPaint = async (draw, values) => {
      const { data } = await draw(s.named(s.CENTRED, s.options({ partials: true, ...values })), towns, { width: 300 });
      return data.reduce((sum, value) => sum + value, 0);
    };
    const [inImage, inTile] = [await totalPaint(s.image), await totalPaint(s.tile)];
    expect(inTile / inImage).toBeGreaterThan(0.85);
    expect(await totalPaint(s.tile, { maxDisplacement: 20 })).toBeGreaterThan(inTile);
  });
});
