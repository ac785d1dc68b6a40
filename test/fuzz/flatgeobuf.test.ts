// Fuzzes the FlatGeobuf reader with damaged files, which must be drawn or refused with an InputError.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openMap } from "../../core/index.ts";
import { box, coast, feature, point, polygon } from "../support/features.ts";
import { flatGeobuf } from "../support/flatgeobuf.ts";
import { seeded } from "../support/random.ts";
import { scratchFolder } from "../support/scratch.ts";
import { dot, fill, label, line, rule, sld, where } from "../support/styles.ts";

const ROUNDS = 600 * Number(process.env.FUZZ ?? 1);
const AWKWARD_WORDS = [0, 1, 4, 0x7fffffff, 0x80000000, 0xffffffff, 0xfffffffc, 0x10000];
const AWKWARD_NUMBERS = [NaN, Infinity, -Infinity, 1e308, -1e308, 5e-324, 1e18, 180, 90];

function damage(bytes, random) {
  const copy = Buffer.from(bytes);
  for (let edits = random.integer(1, 4); edits > 0; edits--) {
    const at = random.integer(8, copy.length - 9);
    const roll = random();
    if (roll < 0.4) copy[at] = random.integer(0, 255);
    else if (roll < 0.7) copy.writeUInt32LE(random.pick(AWKWARD_WORDS), at & ~3);
    else copy.writeDoubleLE(random.pick(AWKWARD_NUMBERS), at & ~3);
  }
  return random() < 0.1 ? copy.subarray(0, random.integer(0, copy.length)) : copy;
}

test("a damaged FlatGeobuf file is drawn or refused", { timeout: ROUNDS * 200 }, async () => {
  const random = seeded(11);
  const lineString = { type: "LineString", coordinates: coast(5, 5, 3, 12, random) };
  const geometries = [
    point(1, 2),
    lineString,
    polygon(coast(5, 5, 4, 20, random), box(4, 4, 6, 6)),
    { type: "MultiPolygon", coordinates: [[box(0, 0, 1, 1)], [box(8, 8, 9, 9)]] },
    { type: "GeometryCollection", geometries: [point(3, 3), lineString] },
  ];
  const features = geometries.map((geometry, n) => feature(geometry, { n, name: `Name ${n}`, share: n / 7 }));
  const files = await Promise.all([true, false].map((index) => flatGeobuf(features, { index })));
  const dashed = line("#000000", 3, { "stroke-dasharray": "4 2" });
  const folder = scratchFolder({
    "a.sld": sld(
      rule(fill("#808080"), line("#000000"), dot("#ff0000"), label("name")),
      rule(where("share", 0, "GreaterThan"), dashed),
    ),
  });

  const outcomes = { drawn: 0, refused: 0 };
  for (let round = 0; round < ROUNDS; round++) {
    writeFileSync(join(folder, "a.fgb"), damage(random.pick(files), random));
    try {
      const map = await openMap(join(folder, "a.fgb"));
      await (round % 2 ? map.tile({ z: 4, x: 8, y: 7 }) : map.render({ width: 64, height: 64 }));
      outcomes.drawn++;
    } catch (error) {
      expect(error.name, `round ${round}: ${error.stack}`).toBe("InputError");
      outcomes.refused++;
    }
  }
  expect(Math.min(outcomes.drawn, outcomes.refused)).toBeGreaterThan(ROUNDS / 10);
});
