import { expect, test } from "vitest";
import { assemble } from "../../core/toolkit/index.ts";
import { seeded } from "../support/random.ts";
import { lineOf } from "../toolkit/contours.ts";
import { areaOf, faultOf } from "../toolkit/jts.ts";

const ROUNDS = 100 * Number(process.env.FUZZ ?? 1);

// On a coarse grid, lines share vertices and edges, and three may cross at one point. A step of 0.1 adds rounding.
test.each([1, 0.1])("any tangle of lines on a grid of %d gives valid areas that cover the map once", async (step) => {
  for (let seed = 0; seed < ROUNDS; seed++) {
    const random = seeded(seed);
    const vertex = () => [random.integer(-1, 9) * step, random.integer(-1, 9) * step];
    const lines = Array.from({ length: random.integer(1, 9) }, () => {
      const vertices = Array.from({ length: random.integer(2, 6) }, vertex);
      return lineOf(random.integer(0, 2), random() < 0.5 ? [...vertices, vertices[0]] : vertices);
    });
    const divider = lineOf(
      3,
      [0, 8].map((y) => [0.37 * step, y * step]),
    );
    const options = { value: "height", border: [0, 0, 8 * step, 8 * step], tolerance: random.pick([0, 1.2]) * step };
    const { areas } = await assemble([divider, ...lines], options);
    expect(
      areas.flatMap(({ geometry }) => faultOf(geometry) ?? []),
      `seed ${seed}`,
    ).toEqual([]);
    expect(
      areas.reduce((sum, { geometry }) => sum + areaOf(geometry), 0),
      `seed ${seed}`,
    ).toBeCloseTo(64 * step * step, 9);
  }
});
