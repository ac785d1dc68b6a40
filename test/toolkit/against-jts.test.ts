// Property tests that compare the toolkit's functions with JSTS, the JavaScript port of JTS.
import fc from "fast-check";
import DistanceOp from "jsts/org/locationtech/jts/operation/distance/DistanceOp.js";
import IsSimpleOp from "jsts/org/locationtech/jts/operation/IsSimpleOp.js";
import OverlayOp from "jsts/org/locationtech/jts/operation/overlay/snap/SnapIfNeededOverlayOp.js";
import RelateOp from "jsts/org/locationtech/jts/operation/relate/RelateOp.js";
import { expect, test } from "vitest";
import { clip, contains, envelope, intersects, simplify, smallestPolygonAt } from "../../core/toolkit/index.ts";
import { areaOf, faultOf, jts } from "./jts.ts";

const runs = (count) => ({ seed: 11, numRuns: count * Number(process.env.FUZZ ?? 1) });
const shape = (type) => (coordinates) => ({ type, coordinates });

// The grid is small, so that geometries often share vertices and edges.
const position = fc.tuple(fc.nat(6), fc.nat(6));
const positions = (minLength, maxLength) => fc.uniqueArray(position, { minLength, maxLength, selector: String });
const ring = positions(3, 5).map((list) => [...list, list[0]]);
const frame = [0, 6, 6, 0, 0].map((x, at) => [x, [0, 0, 6, 6, 0][at]]);
const polygon = fc
  .oneof(
    fc.tuple(ring).map(shape("Polygon")),
    fc.tuple(fc.constant(frame), ring).map(shape("Polygon")),
    fc.tuple(fc.tuple(ring), fc.tuple(ring)).map(shape("MultiPolygon")),
  )
  .filter((geometry) => !faultOf(geometry));
// JTS rounds the node of a line that crosses itself, and then misjudges what runs along it.
const line = positions(2, 4)
  .map(shape("LineString"))
  .filter((geometry) => new IsSimpleOp(jts(geometry)).isSimple());
const geometry = fc.oneof(
  position.map(shape("Point")),
  positions(2, 4).map(shape("MultiPoint")),
  line,
  polygon,
  polygon,
);

test("contains, intersects and envelope agree with JTS", () => {
  const property = fc.property(geometry, geometry, (a, b) => {
    const matrix = RelateOp.relate(jts(a), jts(b));
    const box = jts(a).getEnvelopeInternal();
    expect([contains(a, b), contains(b, a)]).toEqual([matrix.isContains(), matrix.isWithin()]);
    expect(intersects(a, b)).toBe(matrix.isIntersects());
    expect(envelope(a)).toEqual([box.getMinX(), box.getMinY(), box.getMaxX(), box.getMaxY()]);
  });
  fc.assert(property, runs(600));
});

test("the smallest polygon at a point is the one that JTS finds", () => {
  const polygons = fc.array(
    polygon.filter(({ type }) => type === "Polygon"),
    { maxLength: 5 },
  );
  const property = fc.property(polygons, position, (list, point) => {
    const holders = list.filter((item) => RelateOp.intersects(jts(item), jts(shape("Point")(point))));
    expect(smallestPolygonAt(list, point)).toBe(holders.sort((a, b) => areaOf(a) - areaOf(b))[0] ?? null);
  });
  fc.assert(property, runs(150));
});

test("a clipped polygon is valid, and has the area of the intersection", () => {
  const property = fc.property(polygon, polygon, (subject, region) => {
    const clipped = clip(subject, region);
    expect(clipped && faultOf(clipped)).toBeFalsy();
    expect(areaOf(clipped)).toBeCloseTo(OverlayOp.intersection(jts(subject), jts(region)).getArea(), 9);
  });
  fc.assert(property, runs(300));
});

test("a clipped line has the length of the intersection", () => {
  const property = fc.property(line, polygon, (subject, region) => {
    const clipped = clip(subject, region);
    const expected = OverlayOp.intersection(jts(subject), jts(region)).getLength();
    expect(clipped ? jts(clipped).getLength() : 0).toBeCloseTo(expected, 9);
  });
  fc.assert(property, runs(300));
});

test("a simplified line stays within the tolerance, and a simplified polygon is valid", () => {
  const property = fc.property(fc.oneof(line, polygon), fc.constantFrom(0, 0.5, 1, 2), (subject, tolerance) => {
    const simple = simplify(subject, tolerance);
    expect(simple && faultOf(simple)).toBeFalsy();
    if (tolerance === 0) expect(areaOf(simple)).toBeCloseTo(areaOf(subject), 9);
    for (const vertex of subject.type === "LineString" ? subject.coordinates : []) {
      expect(DistanceOp.distance(jts(simple), jts(shape("Point")(vertex)))).toBeLessThan(tolerance + 1e-9);
    }
  });
  fc.assert(property, runs(300));
});
