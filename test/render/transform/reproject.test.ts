// Checks the mesh projection and the inverse transform against the exact transform, and at poles and horizons.
import { describe, expect, it } from "vitest";
import { WGS84 } from "../../../core/crs/crs.ts";
import { resolveCrs } from "../../../core/crs/lookup.ts";
import { createTransform } from "../../../core/crs/transform.ts";
import { linesOf, pointAt, polygonOf } from "../../../core/geometry/build.ts";
import { emptyEnvelope, envelopeOf, envelopesIntersect } from "../../../core/geometry/envelope.ts";
import { Shapes } from "../../../core/geometry/path.ts";
import { northAt } from "../../../core/render/symbols/renderers/true-north.ts";
import { pixelToSource, sourcePositions } from "../../../core/render/transform/inverse.ts";
import { meshProjection } from "../../../core/render/transform/reproject/mesh-projection.ts";
import { seeded } from "../../support/random.ts";
import { randomViews, viewAt } from "./views.ts";

const WINDOW = [0, 0, 256, 256];
const ROUNDS = Number(process.env.FUZZ ?? 1);
const SLOW = { timeout: 60_000 * ROUNDS };
const dataOf = (crs) => (crs.geographic ? [-180, -90, 180, 90] : [-1e9, -1e9, 1e9, 1e9]);

function projected(geometry, source, view, window) {
  const shapes = new Shapes();
  for (const projector of meshProjection(source, dataOf(source), view, WINDOW).projectors) {
    projector.project(geometry, shapes, window);
  }
  return shapes;
}

function segmentsOf(path) {
  return Array.from({ length: path.length }, (_, to) => to)
    .filter((to) => to > 0 && !path.ends.subarray(0, path.runs).includes(to))
    .map((to) => ({ xy: [...path.xy.subarray(to * 2 - 2, to * 2 + 2)], cut: path.cuts[to] }));
}

function distanceTo(path, x, y) {
  return segmentsOf(path).reduce((least, { xy: [x0, y0, x1, y1] }) => {
    const along = ((x - x0) * (x1 - x0) + (y - y0) * (y1 - y0)) / ((x1 - x0) ** 2 + (y1 - y0) ** 2) || 0;
    const share = Math.max(0, Math.min(1, along));
    return Math.min(least, Math.hypot(x0 + (x1 - x0) * share - x, y0 + (y1 - y0) * share - y));
  }, Infinity);
}

/** Returns source points that are in view, each with its pixel by the exact transform. */
async function pointsInView(view, source, random, count) {
  const [toSource, toMap] = [pixelToSource(view, source, dataOf(source)), await createTransform(source, view.crs)];
  const [point, mapped] = [new Float64Array(2), new Float64Array(2)];
  return Array.from({ length: count }).flatMap(() => {
    const [x, y] = [0, 1].map(() => random.pick([0, 256, random.between(0, 256)]));
    if (!toSource(x, y, point) || !toMap(...point, mapped)) return [];
    const pixel = [mapped[0] / view.resolutionX - view.worldX, -mapped[1] / view.resolutionY - view.worldY];
    return Math.hypot(pixel[0] - x, pixel[1] - y) < 1 ? [{ point: [...point], pixel }] : [];
  });
}

describe("in random views", () => {
  it("queries, bounds and projects every visible point", SLOW, async () => {
    const random = seeded(1);
    let checked = 0;
    for await (const { view, source, about } of randomViews(random, 200 * ROUNDS)) {
      const { boxes, projectors } = meshProjection(source, dataOf(source), view, WINDOW);
      for (const { point, pixel } of await pointsInView(view, source, random, 20)) {
        const box = [...point, ...point];
        expect(
          boxes.some((query) => envelopesIntersect(query, box)),
          `query of ${about}`,
        ).toBe(true);
        const serves = projectors.some((projector) => {
          const { points } = new Shapes();
          projector.project(pointAt(...point), { points });
          const isNear = points.length === 1 && Math.hypot(points.xy[0] - pixel[0], points.xy[1] - pixel[1]) < 0.1;
          return isNear && envelopesIntersect(projector.pixelBounds(box, emptyEnvelope()), [...pixel, ...pixel]);
        });
        expect(serves, about).toBe(true);
        checked++;
      }
    }
    expect(checked).toBeGreaterThan(2000);
  });

  it("draws a long segment within half a pixel of each of its points", SLOW, async () => {
    const random = seeded(2);
    let checked = 0;
    for await (const { view, source, about } of randomViews(random, 120 * ROUNDS)) {
      for (const {
        point: [x, y],
        pixel,
      } of await pointsInView(view, source, random, 2)) {
        const [dx, dy] = [0, 1].map(() => random.between(-3e5, 3e5) / source.metresPerUnit);
        const xy = [x - dx, y - dy, x + dx * 0.7, y + dy * 0.7];
        if (!(await liesOnItsMap(xy, source))) continue;
        expect(distanceTo(projected(linesOf([xy]), source, view, WINDOW).lines, ...pixel), about).toBeLessThan(0.5);
        checked++;
      }
    }
    expect(checked).toBeGreaterThan(100);
  });

  it("finds the source position of every pixel to within a tenth of a pixel", SLOW, async () => {
    const random = seeded(3);
    const [exact, east, south] = [0, 1, 2].map(() => new Float64Array(2));
    let checked = 0;
    for await (const { view, source, about } of randomViews(random, 40 * ROUNDS, 96)) {
      const [positions, toSource] = [sourcePositions(view, source), pixelToSource(view, source)];
      for (let pixel = 0; pixel < 96 * 96; pixel += 37) {
        const [x, y] = [(pixel % 96) + 0.5, Math.floor(pixel / 96) + 0.5];
        if (!toSource(x, y, exact) || !toSource(x + 1, y, east) || !toSource(x, y + 1, south)) continue;
        const apart = ([a, b]) => Math.hypot(a - exact[0], b - exact[1]);
        expect(apart(positions.subarray(pixel * 2)), about).toBeLessThanOrEqual(0.1 * (apart(east) + apart(south)));
        checked++;
      }
    }
    expect(checked).toBeGreaterThan(5000);
  });
});

async function liesOnItsMap(xy, crs) {
  if (crs.geographic) return Math.abs(xy[1]) <= 90 && Math.abs(xy[3]) <= 90;
  const [there, back] = [await createTransform(crs, WGS84), await createTransform(WGS84, crs)];
  const out = new Float64Array(2);
  return [0, 2].every(
    (at) =>
      there(xy[at], xy[at + 1], out) && back(...out, out) && Math.hypot(out[0] - xy[at], out[1] - xy[at + 1]) < 1e-2,
  );
}

describe("outlines", () => {
  it("keep their cut edges marked when vertices are added to them", async () => {
    const polygon = { ...polygonOf([[0, 60, 40, 60, 40, 70, 0, 70, 0, 60]]), cuts: Uint8Array.of(0, 1, 0, 0, 0) };
    const segments = segmentsOf(projected(polygon, WGS84, await viewAt("EPSG:3995", [0, 90], 30_000)).polygons);
    const onParallel = ({ xy }) => [0, 2].every((at) => Math.hypot(xy[at] - 128, xy[at + 1] - 128) > 111);
    expect(segments.filter(({ cut }) => cut).length).toBeGreaterThan(4);
    expect(segments.map(({ cut }) => cut === 1)).toEqual(segments.map(onParallel));
  });

  it("are not stroked from the coast to the pole", async () => {
    const cap = polygonOf([[-180, -70, 0, -70, 180, -70, 180, -90, -180, -90, -180, -70]]);
    const stroked = segmentsOf(projected(cap, WGS84, await viewAt("EPSG:3031", [0, -90], 20_000)).polygons).filter(
      ({ cut }) => !cut,
    );
    const radii = stroked.flatMap(({ xy }) =>
      [0, 2].map((at) => Math.round(Math.hypot(xy[at] - 128, xy[at + 1] - 128))),
    );
    expect(new Set(radii)).toEqual(new Set([110]));
  });

  it("go round the world when a projected ring contains the pole", async () => {
    const square = polygonOf([[-1e6, -1e6, 1e6, -1e6, 1e6, 1e6, -1e6, 1e6, -1e6, -1e6]]);
    const view = await viewAt("EPSG:4326", [0, 0], WGS84.metresPerUnit * 1.5);
    const shapes = new Shapes();
    const [, home] = meshProjection(await resolveCrs("EPSG:3031"), envelopeOf(square), view, WINDOW).projectors;
    home.project(square, shapes);
    const box = envelopeOf({ type: "Polygon", xy: shapes.polygons.copy().xy });
    expect(box.map(Math.round)).toEqual([8, 179, 248, 188]);
  });

  it("are broken off behind the horizon", async () => {
    const view = await viewAt("+proj=ortho +lon_0=180 +lat_0=10 +R=6400000", [180, 10], 64_000);
    const { lines } = projected(linesOf([[-180, 0, 180, 0]]), WGS84, view);
    expect(lines.runs).toBe(2);
    const [west, , east] = envelopeOf({ type: "LineString", xy: lines.copy().xy });
    expect([west, east].map(Math.round)).toEqual([28, 228]);
  });

  it("survive vertices that are not finite or far off the map", async () => {
    const view = await viewAt("EPSG:3035", [10, 52], 1000);
    const clean = projected(linesOf([[10, 52, 10.5, 52.5]]), WGS84, view).lines.copy().xy;
    const { xy } = projected(linesOf([[NaN, 1, 10, 52, Infinity, 0, 10.5, 52.5]]), WGS84, view).lines.copy();
    expect([...xy]).toEqual([...clean].map((value) => expect.closeTo(value, 1)));
    const wild = polygonOf([[1e300, 0, 0, 1e300, -1e30, 5e6, 5e5, 5e6, 1e300, 0]]);
    for (const source of [WGS84, await resolveCrs("EPSG:32632"), await resolveCrs("EPSG:3857")]) {
      expect(projected(wild, source, view).polygons.copy().xy.every(Number.isFinite)).toBe(true);
    }
  });
});

it("knows which way north is", async () => {
  const view = await viewAt("EPSG:3995", [0, 90], 10_000);
  expect(northAt(view, 128, 200)).toBeCloseTo(0);
  expect(northAt(view, 28, 128)).toBeCloseTo(Math.PI / 2);
});
