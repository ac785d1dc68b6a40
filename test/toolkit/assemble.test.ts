// Tests `assemble` on small maps of 100 by 100 units, whose lines are written out by hand.
import { describe, expect, test } from "vitest";
import { assemble, smallestPolygonAt } from "../../core/toolkit/index.ts";
import { lineOf } from "./contours.ts";
import { areaOf, faultOf } from "./jts.ts";

const path = (text) => text.split(",").map((pair) => pair.trim().split(" ").map(Number));
const line = (height, text) => lineOf(height, path(text));
const square = (height, low, high) =>
  line(height, `${low} ${low},${high} ${low},${high} ${high},${low} ${high},${low} ${low}`);
const across = (height, x) => line(height, `${x} 0,${x} 50,${x} 100`);

async function run(lines, options = {}) {
  const { areas, problems } = await assemble(lines, { value: "height", border: [0, 0, 100, 100], ...options });
  expect(areas.flatMap(({ geometry }) => faultOf(geometry) ?? [])).toEqual([]);
  return {
    bands: areas.map(({ geometry, properties: { min, max } }) => [min, max, Math.round(areaOf(geometry))]),
    at: (x, y) => smallestPolygonAt(areas, [x, y])?.properties,
    kinds: problems.map(({ kind }) => kind),
    areas,
    problems,
  };
}

describe("nesting", () => {
  test("a crater in a hill is lower than its rim", async () => {
    const { bands, kinds } = await run([square(20, 40, 60), square(10, 10, 90), square(20, 20, 80)]);
    expect(kinds).toEqual([]);
    expect(bands).toEqual([
      [null, 10, 3600],
      [10, 20, 2800],
      [10, 20, 400],
      [20, null, 3200],
    ]);
  });

  test("isobaths enclose what is deeper", async () => {
    const { bands } = await run([square(-10, 10, 90), square(-20, 40, 60)]);
    expect(bands).toEqual([
      [null, -20, 400],
      [-20, -10, 6000],
      [-10, null, 3600],
    ]);
  });

  test("a ring that touches the border is a hole that touches its shell", async () => {
    const { areas } = await run([line(0, "0 50,20 40,20 60,0 50")]);
    expect(areas.map(({ geometry }) => geometry.coordinates.length)).toEqual([2, 1]);
  });

  test("lines that run together along a cliff leave no area between them", async () => {
    const cliff = (height, x) => line(height, `${x} 0,50 10,50 90,${x} 100`);
    const { bands, kinds, at } = await run([cliff(10, 40), cliff(20, 50), cliff(30, 60)]);
    expect([at(10, 50), at(90, 50)]).toEqual([
      { min: null, max: 10 },
      { min: 30, max: null },
    ]);
    expect([bands.length, kinds]).toEqual([6, []]);
  });
});

describe("a coastline", () => {
  const coast = [across(0, 70), square(0, 10, 30), square(0, 15, 25)];

  test("has its sea where the islands are, and says that this is a guess", async () => {
    const { at, problems } = await run(coast, { value: 0 });
    expect([at(50, 50), at(90, 50), at(12, 12), at(20, 20)].map(({ min }) => min)).toEqual([null, 0, 0, null]);
    expect(problems).toMatchObject([{ kind: "guessed", values: [0] }]);
    expect(at(...problems[0].position)).toEqual({ min: null, max: 0 });
  });

  test.each([{ above: [50, 50] }, { below: [90, 50] }])("follows %j", async (hint) => {
    const { at, kinds } = await run(coast, { value: 0, ...hint });
    expect([at(50, 50).min, at(12, 12).min, kinds]).toEqual([0, null, []]);
  });

  test("of an island with a lake stays land where a joint lies on the border", async () => {
    const island = line(0, "49.8 0,10 50,50 90,90 50,50.2 0");
    const { at } = await run([island, square(0, 45, 55)], { tolerance: 1 });
    expect([at(5, 5).min, at(30, 50).min, at(50, 50).min]).toEqual([null, 0, null]);
  });

  test("of islands alone needs no border and no hint", async () => {
    const islands = [line(0, "0 10,10 0,20 10,10 20,0 10"), line(0, "40 10,50 0,60 10,50 20,40 10")];
    const { bands, kinds } = await run(islands, { border: undefined });
    expect([bands.filter(([min]) => min === 0).map((band) => band[2]), kinds]).toEqual([[200, 200], []]);
  });
});

describe("the border", () => {
  test("may slant, and cuts off what lies beyond it", async () => {
    const border = { type: "Polygon", coordinates: [path("50 0,100 50,50 100,0 50,50 0")] };
    const lines = [line(1, "30 20.1,30 79.9"), line(2, "70 -10,70 110"), line(2, "200 0,210 0")];
    const { bands, kinds } = await run(lines, { border, tolerance: 0.1 });
    expect([bands.map(([min]) => min), kinds]).toEqual([[null, 1, 2], []]);
    expect(bands[2][2]).toBe(900);
  });

  test("is the common outline of map sections that adjoin", async () => {
    const sections = [path("0 0,100 0,100 50,0 50,0 0"), path("0 50,0 100,100 100,100 50,0 50")];
    const border = { type: "MultiPolygon", coordinates: sections.map((ring) => [ring]) };
    const { bands } = await run([line(1, "30 0,30 50"), line(1, "30.2 50,30 100"), across(2, 60)], {
      border,
      tolerance: 1,
    });
    expect(bands.map(([min]) => min)).toEqual([null, 1, 2]);
  });

  test("closes two lines that reach it side by side, and does not join them", async () => {
    const { bands } = await run([line(1, "49.8 0,40 100"), line(1, "50.2 0,60 100")], {
      tolerance: 1,
      above: [50, 50],
    });
    expect(bands.map((band) => band[2])).toEqual([4490, 4490, 1020]);
  });
});

describe("duplicates", () => {
  test.each([
    ["from another start", "90 90,10 90,10 10,90 10,90 90"],
    ["a little to one side", "10.1 10.1,90.1 10.1,90.1 90.1,10.1 90.1,10.1 10.1"],
    ["in part", "30 10,90 10,90 40"],
  ])("a ring that is repeated %s counts once", async (_, again) => {
    const { bands, kinds } = await run([square(0, 10, 90), line(0, again)], { tolerance: 0.2 });
    expect([bands.map((band) => band[2]), kinds]).toEqual([[3600, 6400], []]);
  });

  test.each([
    ["a ring", ["30 10,10 10,10 90,50 90", "50 90,90 90,90 10,35 10"], { tolerance: 0.1 }],
    ["a line from border to border", ["0 10,30 10", "35 10,100 10"], { above: [5, 5] }],
  ])("a piece that overlaps both sides of a gap in %s closes it", async (_, parts, options) => {
    const { bands, kinds } = await run(
      [...parts, "20 10,80 10"].map((part) => line(0, part)),
      options,
    );
    expect([bands.length, kinds]).toEqual([2, []]);
  });

  test("a ring may overlap its own start", async () => {
    const { bands, kinds } = await run([line(0, "30 10,90 10,90 90,10 90,10 10,60 10")]);
    expect([bands.map((band) => band[2]), kinds]).toEqual([[3600, 6400], []]);
  });

  test("a short link that closes a ring is not a duplicate of the ring", async () => {
    const lines = [
      line(0, "49 10,10 90,90 90,51 10"),
      line(0, "49.1 10,10 90,90 90,50.9 10"),
      line(0, "48.9 9.9,51.1 9.9"),
    ];
    const { bands, kinds } = await run(lines, { tolerance: 1 });
    expect([bands.length, kinds]).toEqual([2, []]);
  });

  test("the two sides of a strip that is narrower than the tolerance both stay", async () => {
    const { at } = await run([square(0, 10, 90), square(0, 10.5, 89.5)], { tolerance: 1 });
    expect([at(10.2, 50).min, at(50, 50).min]).toEqual([0, null]);
  });

  test("values that differ only in type or by rounding are equal", async () => {
    const { bands } = await run([line(0.1 + 0.2, "30 0,30 50"), line("0.3", "30 50,30 100"), across(1n, 60)]);
    expect(bands.map(([min]) => min)).toEqual([null, 0.3, 1]);
  });
});

describe("problems", () => {
  const broken = [across(10, 20), line(20, "50 0,50 48"), line(20, "50 51,50 100"), across(30, 80)];

  test("a gap is reported at both its ends, and the area around it spans both bands", async () => {
    const { bands, problems } = await run(broken, { tolerance: 1 });
    expect(bands[1]).toEqual([10, 30, 6000]);
    expect(problems).toMatchObject([
      { kind: "unclosed", position: [50, 48], values: [20], gap: 3 },
      { kind: "unclosed", position: [50, 51], values: [20], gap: 3 },
      { kind: "mismatch", values: [10, 30] },
    ]);
    expect((await run(broken, { tolerance: problems[0].gap })).kinds).toEqual([]);
  });

  test("lines that cross are reported, and spoil only the area between the crossings", async () => {
    const { at, problems } = await run([across(10, 40), line(20, "60 0,60 40,35 50,60 60,60 100"), across(30, 80)]);
    expect([at(10, 50), at(50, 10), at(50, 90), at(70, 50)].map(({ max }) => max)).toEqual([10, 20, 20, 30]);
    expect(problems.filter(({ kind }) => kind === "crossing")).toMatchObject([
      { position: [40, 48], values: [10, 20] },
      { position: [40, 52], values: [10, 20] },
    ]);
  });

  test("a line with the wrong value is reported", async () => {
    const { kinds, at } = await run([across(10, 10), across(20, 50), across(30, 90), square(30, 20, 25)]);
    expect([kinds, at(5, 50).max, at(70, 50).max]).toEqual([["mismatch"], 10, 30]);
  });

  test("features without a value or a line are counted", async () => {
    const spot = { properties: { height: 5 }, geometry: { type: "Point", coordinates: [1, 2] } };
    const { problems } = await run([square(0, 10, 90), across(null, 5), across("", 6), spot]);
    expect(problems.map(({ message, position }) => [message, position])).toEqual([
      ["left out for having no number as a value: 2 features, the first of them here", [5, 0]],
      ["left out for having no line: a feature", [1, 2]],
    ]);
  });

  test.each([
    [{ value: "hieght" }, 'no feature has a property "hieght" (did you mean "height"?)'],
    [{ value: undefined }, 'the option "value" must be'],
    [{ tolerence: 1 }, 'there is no option "tolerence"'],
    [{ tolerance: -1 }, "the tolerance must be a number from 0 up, not -1"],
    [{ border: [0, 0, 100] }, "the border must be [west, south, east, north]"],
    [{ border: [0, 0, 0, 100] }, "the border encloses no area"],
    [{ border: [200, 200, 300, 300] }, "no line divides the map"],
    [{ above: [-5, 0] }, "the point above, -5, 0, is outside the border"],
  ])("%j is refused", async (options, message) => {
    await expect(run([square(0, 10, 90)], options)).rejects.toThrow(message);
  });

  test("no lines, or a broken one, are refused", async () => {
    await expect(run([])).rejects.toThrow("there are no lines to assemble");
    await expect(run([across(1, 5), line(1, "0 0,1 x")])).rejects.toThrow("in feature 1, a position is not");
  });
});

test("lines may come as a stream or a collection, and progress rises to 1", async () => {
  const features = [square(1, 10, 90), square(2, 20, 80)];
  async function* stream() {
    yield* features;
  }
  const fractions = [];
  const { bands } = await run(stream(), { onProgress: (fraction) => fractions.push(fraction) });
  expect(bands).toEqual((await run({ type: "FeatureCollection", features })).bands);
  expect([fractions.length > 2, fractions.at(-1), fractions]).toEqual([true, 1, fractions.toSorted((a, b) => a - b)]);
});
