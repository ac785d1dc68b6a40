import { describe, expect, it } from "vitest";
import { HALF_WORLD, WEB_MERCATOR, WGS84 } from "../../core/crs/crs.ts";
import { resolveCrs } from "../../core/crs/lookup.ts";
import { accurateScale, ogcScale } from "../../core/crs/scale.ts";
import { createTransform, transformEnvelope, transformGeometry, transformToBoxes } from "../../core/crs/transform.ts";
import { linesOf } from "../../core/geometry/build.ts";
import { isEmptyEnvelope } from "../../core/geometry/envelope.ts";

const near = (values, digits) => values.map((value) => expect.closeTo(value, digits));

describe("boxes", () => {
  it("follow an edge that bulges between its corners", async () => {
    const polar = await resolveCrs("EPSG:3995");
    const out = new Float64Array(2);
    (await createTransform(WGS84, polar))(0, 60, out);
    expect((await transformEnvelope([-37, 60, 50, 70], WGS84, polar))[1]).toBeCloseTo(out[1], -1);
  });

  it("include every longitude around a pole", async () => {
    const box = await transformEnvelope([-1e6, -1e6, 1e6, 1e6], await resolveCrs("EPSG:3031"), WGS84);
    expect(box).toEqual(near([-180, -90, 180, -77.04], 1));
  });

  it("are split at the dateline", async () => {
    const boxes = await transformToBoxes([6e5, 55e5, 9e5, 56e5], await resolveCrs("EPSG:32760"), WGS84);
    expect(boxes.map(([west, , east]) => [west, east])).toEqual([near([178.2, 180], 0), near([-180, -178.3], 0)]);
  });

  it("hold the whole world when their corners are off the map", async () => {
    const box = await transformEnvelope([-2e7, -1e7, 2e7, 1e7], await resolveCrs("ESRI:54030"), WGS84);
    expect(box).toEqual([-180, -90, 180, 90]);
  });

  it("stop at Mercator's square, and are empty where nothing shows", async () => {
    const square = [-HALF_WORLD, -HALF_WORLD, HALF_WORLD, HALF_WORLD];
    expect(await transformEnvelope([-180, -90, 180, 90], WGS84, WEB_MERCATOR)).toEqual(near(square, 3));
    expect(isEmptyEnvelope(await transformEnvelope([170, -45, 175, -40], WGS84, await resolveCrs("EPSG:2056")))).toBe(
      true,
    );
  });
});

it("leaves out the vertices that cannot be transformed, and keeps the rest", async () => {
  const line = transformGeometry(linesOf([[0, 0, 0, 90, NaN, 1, 180, 0]]), await createTransform(WGS84, WEB_MERCATOR));
  expect([...line.xy]).toEqual(near([0, 0, HALF_WORLD, 0], 3));
});

describe("scale denominators", () => {
  it("follow the OGC formula in degrees, metres and feet", async () => {
    expect(ogcScale(WGS84, 180 / 256)).toBeCloseTo(279_541_132.014, 2);
    expect(ogcScale(WEB_MERCATOR, 1, 254)).toBeCloseTo(10_000);
    expect(ogcScale(await resolveCrs("EPSG:2263"), 1)).toBeCloseTo(1200 / 3937 / 0.00028);
  });

  it("are halved on the ground at 60 degrees in Mercator", async () => {
    const accurate = await accurateScale(WEB_MERCATOR, [0, 8_399_238, 1000, 8_400_238], 1000, 1000);
    expect(accurate / ogcScale(WEB_MERCATOR, 1)).toBeCloseTo(0.501, 3);
  });
});
