// Compares the areas that `assemble` builds from damaged contour lines with the polygons of `gdal_contour -p`.
import OverlayOp from "jsts/org/locationtech/jts/operation/overlay/snap/SnapIfNeededOverlayOp.js";
import { describe, expect, test } from "vitest";
import { assemble, clip } from "../../core/toolkit/index.ts";
import { hasGdal } from "../support/gdal.ts";
import { scratchFolder } from "../support/scratch.ts";
import { CELL, contour, landscape, lineOf, NO_DATA, ORIGIN, scramble, writeGrid } from "./contours.ts";
import { areaOf, faultOf, jts } from "./jts.ts";

const SIZE = 70;

function contourWithGdal(heightAt, interval = 20) {
  const folder = scratchFolder();
  const border = writeGrid(folder, SIZE, heightAt);
  const lines = contour(folder, "lines", "-i", String(interval), "-a", "height");
  const bands = contour(folder, "bands", "-i", String(interval), "-p", "-amin", "min", "-amax", "max");
  const values = lines.map(({ properties }) => properties.height);
  const bound = (value) => (values.includes(value) ? value : null);
  const expected = bands
    .filter(({ geometry }) => geometry.coordinates.length > 0)
    // GDAL 3.6 writes 0 as the minimum of the lowest band.
    .map(({ geometry, properties: { min, max } }) => ({
      geometry,
      min: min < max ? bound(min) : null,
      max: bound(max),
    }));
  return { border, lines, expected };
}

function bandOf(areas, { min, max }) {
  const parts = areas.filter(({ properties }) => properties.min === min && properties.max === max);
  return { type: "MultiPolygon", coordinates: parts.map(({ geometry }) => geometry.coordinates) };
}

/** Returns the fraction of the map that lies in another band than GDAL's. */
function misplaced(areas, expected) {
  const whole = expected.reduce((sum, { geometry }) => sum + areaOf(geometry), 0);
  const differences = expected.map((band) => OverlayOp.symDifference(jts(bandOf(areas, band)), jts(band.geometry)));
  return differences.reduce((sum, difference) => sum + difference.getArea(), 0) / 2 / whole;
}

const faultsIn = (areas) => areas.flatMap(({ geometry }) => faultOf(geometry) ?? []);

describe.skipIf(!hasGdal)("contours from gdal_contour, cut up, reversed and shuffled, give the areas of -p", () => {
  const hills = hasGdal && contourWithGdal(landscape(1));

  test("with the same polygons and holes", async () => {
    const { areas, problems } = await assemble(scramble(hills.lines), { value: "height" });
    const ringsOf = ({ coordinates }) => coordinates.map(({ length }) => length).sort((a, b) => a - b);
    expect(hills.expected.length).toBeGreaterThan(8);
    for (const band of hills.expected) expect(ringsOf(bandOf(areas, band))).toEqual(ringsOf(band.geometry));
    expect(misplaced(areas, hills.expected)).toBeLessThan(1e-9);
    expect([problems, faultsIn(areas)]).toEqual([[], []]);
    const minimums = areas.map(({ properties }) => properties.min ?? -Infinity);
    expect(minimums).toEqual(minimums.toSorted((a, b) => (a < b ? -1 : a > b ? 1 : 0)));
  });

  test.each([
    ["with each end moved by up to 0.5 m", { jitter: 0.5 }, 1, 1e-3],
    ["as single segments, some shorter than the gaps", { jitter: 0.5, longest: 1 }, 1, 5e-3],
    ["with a tolerance far above what is needed", { longest: 2 }, 20, 1e-9],
    ["with copies", { copies: 0.3 }, 0, 1e-9],
    ["with copies whose ends differ", { copies: 0.3, jitter: 0.05 }, 0.1, 1e-4],
    ["from pieces that overlap", { overlap: 2, longest: 20, jitter: 0.05 }, 0.1, 1e-4],
  ])("%s", async (_, damage, tolerance, fraction) => {
    const options = { value: "height", tolerance, border: hills.border };
    const { areas, problems } = await assemble(scramble(hills.lines, damage), options);
    expect([problems, faultsIn(areas)]).toEqual([[], []]);
    expect(misplaced(areas, hills.expected)).toBeLessThan(fraction);
  });

  test.each([0, 0.01])(
    "from map sections that overlap at their sides and corners, with ends moved by %d",
    async (jitter) => {
      const [side, overlap] = [(SIZE * CELL) / 5, 40];
      const pieces = Array.from({ length: 25 }, (_, section) => {
        const [west, south] = [ORIGIN[0] + (section % 5) * side, ORIGIN[1] + Math.floor(section / 5) * side];
        const box = [west - overlap, south - overlap, west + side + overlap, south + side + overlap];
        return hills.lines.flatMap(({ properties, geometry }) => {
          const parts = clip({ type: "MultiLineString", coordinates: [geometry.coordinates] }, box)?.coordinates ?? [];
          return parts.map((part) => lineOf(properties.height, part));
        });
      }).flat();
      const options = { value: "height", tolerance: 2 * jitter, border: hills.border };
      const { areas, problems } = await assemble(scramble(pieces, { jitter, longest: 1e9 }), options);
      expect([problems, faultsIn(areas)]).toEqual([[], []]);
      expect(misplaced(areas, hills.expected)).toBeLessThan(1e-5);
    },
  );

  test("within a border that has a hole where the grid has no data", async () => {
    const heightAt = landscape(2);
    const isGap = (column, row) => column >= 20 && column < 40 && row >= 30 && row < 40;
    const { lines, expected } = contourWithGdal((column, row) =>
      isGap(column, row) ? NO_DATA : heightAt(column, row),
    );
    const ring = (west, south, east, north) =>
      [west, south, east, south, east, north, west, north, west, south]
        .map((cells, at) => ORIGIN[at % 2] + cells * CELL)
        .flatMap((x, at, all) => (at % 2 === 0 ? [[x, all[at + 1]]] : []));
    const border = { type: "Polygon", coordinates: [ring(0, 0, SIZE, SIZE), ring(20, 30, 40, 40)] };
    const { areas, problems } = await assemble(scramble(lines), { value: "height", border });
    expect([problems, faultsIn(areas)]).toEqual([[], []]);
    expect(misplaced(areas, expected)).toBeLessThan(1e-9);
  });

  test("from integer heights, whose contours almost touch", async () => {
    const heightAt = landscape(3);
    const { lines, expected } = contourWithGdal((column, row) => Math.round(heightAt(column, row) / 10), 2);
    const { areas, problems } = await assemble(scramble(lines), { value: "height" });
    expect([problems, faultsIn(areas)]).toEqual([[], []]);
    for (const band of expected) expect(areaOf(bandOf(areas, band))).toBeCloseTo(areaOf(band.geometry), 1);
  });

  test("for one value alone, given a point above it", async () => {
    const heightAt = landscape(1);
    const { lines, expected, border } = contourWithGdal(heightAt, 1000);
    const corner = [ORIGIN[0] + CELL / 2, ORIGIN[1] + CELL / 2];
    const side = heightAt(0, SIZE - 1) > 0 ? "above" : "below";
    const { areas, problems } = await assemble(scramble(lines), { value: 0, border, [side]: corner });
    expect([problems, expected.length]).toEqual([[], 2]);
    expect(misplaced(areas, expected)).toBeLessThan(1e-9);
  });
});
