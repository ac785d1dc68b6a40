// Writing FlatGeobuf: spilling to disk, spatial sorting, and whether GDAL reads the result.
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { openSource } from "../../../core/index.ts";
import { feature, point } from "../../support/features.ts";
import { flatGeobuf } from "../../support/flatgeobuf.ts";
import { hasGdal, ogrinfo } from "../../support/gdal.ts";
import { seeded } from "../../support/random.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { idsOf } from "../places.ts";

const random = seeded(3);
const POINTS = Array.from({ length: 3000 }, (_, id) =>
  feature(point(random.between(0, 10), random.between(0, 10)), { id, text: "x".repeat(id === 700 ? 90_000 : id % 50) }),
);
const inBox = (features) =>
  features
    .filter(({ geometry }) => geometry.coordinates.every((value) => value >= 2 && value <= 5))
    .map(({ properties }) => properties.id);
const saved = (bytes) => join(scratchFolder({ "a.fgb": bytes }), "a.fgb");
const ascending = (numbers) => numbers.toSorted((a, b) => a - b);

test.each([true, false])(
  "the file is the same however little memory it is given (keepOrder: %s)",
  async (keepOrder) => {
    const whole = await flatGeobuf(POINTS, { keepOrder });
    for (const memory of [1000, 50_000]) {
      expect(Buffer.compare(await flatGeobuf(POINTS, { keepOrder, memory }), whole)).toBe(0);
    }
    const found = await idsOf(await openSource(saved(whole)), { bbox: [2, 2, 5, 5] });
    expect(keepOrder ? found : ascending(found)).toEqual(inBox(POINTS));
  },
);

test("sorting puts neighbours together", async () => {
  const ids = await idsOf(await openSource(saved(await flatGeobuf(POINTS, { keepOrder: false }))));
  const path = ids.map((id) => POINTS[id].geometry.coordinates);
  const steps = path.slice(1).map(([x, y], index) => Math.hypot(x - path[index][0], y - path[index][1]));
  // In random order the mean step is about 5.
  expect(steps.reduce((sum, step) => sum + step) / steps.length).toBeLessThan(0.25);
});

describe.skipIf(!hasGdal)("GDAL", () => {
  test.each([16, 17, 257, 3000])("searches the index of %i features", async (count) => {
    const features = POINTS.slice(0, count);
    const listing = ogrinfo("-spat", "2", "2", "5", "5", saved(await flatGeobuf(features, { keepOrder: count < 100 })));
    const ids = [...listing.matchAll(/id \(Integer\) = (\d+)/g)].map(([, id]) => Number(id));
    expect(ascending(ids)).toEqual(inBox(features));
  });

  test("reads every type of column", async () => {
    const values = {
      byte: [-128, "-128"],
      ubyte: [255, "255"],
      bool: [true, "1"],
      short: [-32768, "-32768"],
      ushort: [65535, "65535"],
      int: [-(2 ** 31), "-2147483648"],
      uint: [2 ** 32 - 1, "4294967295"],
      long: [-(2n ** 63n) + 1n, "-9223372036854775807"],
      float: [0.5, "0.5"],
      double: [1e-7, "1e-07"],
      string: ["東京", "東京"],
      json: [{ a: [1] }, '{"a":[1]}'],
      datetime: ["2024-01-31T13:05:00Z", "2024/01/31 13:05:00+00"],
      binary: [Uint8Array.of(0, 255), "00FF"],
    };
    const columns = Object.keys(values).map((type) => ({ name: type, type }));
    const properties = Object.fromEntries(Object.entries(values).map(([type, [value]]) => [type, value]));
    const listing = ogrinfo("-q", saved(await flatGeobuf([feature(point(1, 2), properties)], { columns })));
    const read = [...listing.matchAll(/^ {2}(\w+) \(.*\) = (.*)$/gm)].map(([, name, text]) => [name, text]);
    expect(read).toEqual(Object.entries(values).map(([type, [, text]]) => [type, text]));
  });
});
