import { describe, expect, it } from "vitest";
import { unwrapGeometry } from "../../core/crs/dateline.ts";
import { linesOf, polygonOf } from "../../core/geometry/build.ts";
import { envelopeOf } from "../../core/geometry/envelope.ts";
import { runsOf } from "../../core/geometry/geometry.ts";

const line = (...xy) => linesOf([xy]);
const box = (west, south, east, north) => [west, south, east, south, east, north, west, north, west, south];
const widthOf = (xy) => envelopeOf({ type: "LineString", xy })[2] - envelopeOf({ type: "LineString", xy })[0];

describe("unwrapGeometry", () => {
  it.each([
    ["a short line", line(10, 0, 170, 0)],
    ["a parallel of two points", line(-180, 30, 180, 30)],
    ["a band round the world", polygonOf([box(-180, -20, 180, 20)])],
    ["a band with rounded edges", polygonOf([box(-179.99999999999994, -20, 180.00000000000006, 20)])],
    ["a band from 0 to 360", polygonOf([box(0, -20, 360, 20)])],
    ["a box from the dateline to past Greenwich", polygonOf([box(-180, 0, 20, 10)])],
    [
      "two lines far apart",
      linesOf([
        [170, 0, 175, 0],
        [-175, 0, -170, 0],
      ]),
    ],
  ])("returns %s unchanged", (_, geometry) => {
    expect(unwrapGeometry(geometry)).toBe(geometry);
  });

  it.each([
    [
      [170, 0, -178, 1, -160, 2],
      [-190, 0, -178, 1, -160, 2],
    ],
    [
      [170, 0, 180, 1, -180, 1, -175, 2],
      [170, 0, 180, 1, 180, 1, 185, 2],
    ],
    [
      [-180, 0, 170, 0],
      [180, 0, 170, 0],
    ],
    [
      [350, 0, 20, 0],
      [-10, 0, 20, 0],
    ],
  ])("takes the short way along %j", (xy, expected) => {
    expect([...unwrapGeometry(line(...xy)).xy]).toEqual(expected);
  });

  it("keeps a hole inside its shell", () => {
    const [shell, hole] = runsOf(unwrapGeometry(polygonOf([box(160, 0, -170, 20), box(-178, 5, -174, 10)])));
    expect([shell[0], shell[2], hole[0], hole[2]]).toEqual([160, 190, 182, 186]);
  });

  it.each([70, -70])("closes a ring at latitude %d over its pole, with edges that are not stroked", (y) => {
    const closed = unwrapGeometry(polygonOf([[0, y, 120, y, -120, y, 0, y]]));
    expect(envelopeOf(closed)).toEqual(y > 0 ? [-180, 70, 180, 90] : [-180, -90, 180, -70]);
    expect([...closed.cuts]).toEqual([0, 0, 0, 0, 0, 1, 1, 1]);
  });

  it("splits a track that goes round several times into laps", () => {
    const track = Array.from({ length: 25 }, (_, step) => [((step * 50 + 180) % 360) - 180, step]).flat();
    expect(runsOf(unwrapGeometry(line(...track))).map(widthOf)).toEqual([180, 360, 360, 300]);
  });
});
