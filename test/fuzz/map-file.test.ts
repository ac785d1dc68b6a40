// Corrupts one value, key or character of a valid map file, and checks that the map is either drawn or refused with an
// `InputError` that names a file.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openMap } from "../../core/index.ts";
import { box, feature, polygon } from "../support/features.ts";
import { flatGeobuf } from "../support/flatgeobuf.ts";
import { seeded } from "../support/random.ts";
import { scratchFolder } from "../support/scratch.ts";
import { fill, rule, sld } from "../support/styles.ts";

const ROUNDS = 1000 * Number(process.env.FUZZ ?? 1);
const ODD_VALUES = [
  null,
  true,
  -1,
  0,
  0.5,
  1e308,
  "",
  " ",
  ".",
  "/",
  "a.fgb",
  "a.sld",
  "a.fgb/",
  "\0",
  "x".repeat(5000),
  "__proto__",
  "constructor",
  "EPSG:2056",
  [],
  {},
  [[]],
  [0, 0, 0, 0],
  { toString: 1 },
];

const validMapFile = () => ({
  title: "Fields",
  background: "#ffffff",
  layers: [
    {
      source: "a.fgb",
      style: "a.sld",
      filter: "n > 0",
      crs: "EPSG:4326",
      name: "a",
      minzoom: 0,
      maxzoom: 20,
      opacity: 0.9,
      options: {},
    },
  ],
  seed: { minzoom: 0, maxzoom: 3, bbox: [0, 0, 9, 9] },
  outputs: [{ path: "a.png", size: [10, 10], dpi: 90 }],
  refresh: "6h",
  compatibility: "geoserver",
  grids: ["WorldCRS84Quad"],
});

function allProperties(value) {
  if (typeof value !== "object" || value === null) return [];
  return Object.keys(value).flatMap((key) => [[value, key], ...allProperties(value[key])]);
}

function corruptedMapFile(random) {
  const file = validMapFile();
  const [owner, key] = random.pick(allProperties(file));
  const roll = random();
  if (roll < 0.6) owner[key] = random.pick(ODD_VALUES);
  else if (roll < 0.7) delete owner[key];
  else if (roll < 0.8)
    Object.defineProperty(owner, String(random.pick(ODD_VALUES.filter((each) => typeof each === "string"))), {
      value: 1,
      enumerable: true,
    });
  const text = JSON.stringify(file);
  const at = random.integer(0, text.length);
  return roll < 0.8
    ? text
    : text.slice(0, at) + random.pick(['"', "\\", "[".repeat(100_000), "/*", "}", ""]) + text.slice(at + 1);
}

test("a corrupted map file is drawn or refused", { timeout: ROUNDS * 100 }, async () => {
  const random = seeded(12);
  const folder = scratchFolder({
    "a.fgb": await flatGeobuf([feature(polygon(box(0, 0, 9, 9)), { n: 1 })]),
    "a.sld": sld(rule(fill("#808080"))),
  });
  let drawn = 0;
  for (let round = 0; round < ROUNDS; round++) {
    const text = corruptedMapFile(random);
    writeFileSync(join(folder, "m.map.json"), text);
    try {
      await (await openMap(join(folder, "m.map.json"))).tile({ z: 0, x: 0, y: 0 });
      drawn++;
    } catch (error) {
      expect([error.name, error.file === undefined], `${text.slice(0, 500)}: ${error.stack}`).toEqual([
        "InputError",
        false,
      ]);
      expect(error.message).not.toContain(folder);
    }
  }
  expect(drawn).toBeGreaterThan(ROUNDS / 20);
});
