// Compares predicates, measures and overlays with JSTS, the JavaScript port of JTS, and tests cases that it gets wrong.
import fc from "fast-check";
import ConvexHull from "jsts/org/locationtech/jts/algorithm/ConvexHull.js";
import Centroid from "jsts/org/locationtech/jts/algorithm/Centroid.js";
import GeometryFactory from "jsts/org/locationtech/jts/geom/GeometryFactory.js";
import WKTReader from "jsts/org/locationtech/jts/io/WKTReader.js";
import BoundaryOp from "jsts/org/locationtech/jts/operation/BoundaryOp.js";
import BufferOp from "jsts/org/locationtech/jts/operation/buffer/BufferOp.js";
import DistanceOp from "jsts/org/locationtech/jts/operation/distance/DistanceOp.js";
import IsSimpleOp from "jsts/org/locationtech/jts/operation/IsSimpleOp.js";
import OverlayOp from "jsts/org/locationtech/jts/operation/overlay/OverlayOp.js";
import RelateOp from "jsts/org/locationtech/jts/operation/relate/RelateOp.js";
import IsValidOp from "jsts/org/locationtech/jts/operation/valid/IsValidOp.js";
import { describe, expect, test } from "vitest";
import { convexHullOf } from "../../core/geometry/derive.ts";
import { areaOf, centroidOf, interiorPointOf, lengthOf } from "../../core/geometry/measures.ts";
import { bufferOf, overlayPolygons } from "../../core/geometry/overlay.ts";
import * as predicates from "../../core/geometry/predicates.ts";
import { relate } from "../../core/geometry/relate/matrix.ts";
import { isValid } from "../../core/geometry/validity.ts";
import { parseWkt } from "../../core/geometry/wkt.ts";

const reader = new WKTReader(new GeometryFactory());
const jts = (wkt: string) => reader.read(wkt);
const runs = (count: number) => ({ seed: 7, numRuns: count * Number(process.env.FUZZ ?? 1) });

// The grid is small, so that geometries often share vertices and edges.
const ordinate = fc.integer({ min: 0, max: 6 });
const vertex = fc.tuple(ordinate, ordinate).map((xy) => xy.join(" "));
const vertices = (minLength: number, maxLength: number) => fc.uniqueArray(vertex, { minLength, maxLength });
const line = vertices(2, 4).map((list) => `(${list})`);
const ring = vertices(3, 5).map((list) => `(${list},${list[0]})`);
const anyPolygon = fc.oneof(
  ring.map((shell) => `POLYGON(${shell})`),
  ring.map((hole) => `POLYGON((0 0,6 0,6 6,0 6,0 0),${hole})`),
  fc.tuple(ring, ring).map(([a, b]) => `MULTIPOLYGON((${a}),(${b}))`),
);
const polygon = anyPolygon.filter((wkt) => IsValidOp.isValid(jts(wkt)));
const geometry = fc.oneof(
  vertex.map((xy) => `POINT(${xy})`),
  vertices(2, 4).map((list) => `MULTIPOINT(${list.map((xy) => `(${xy})`)})`),
  line.map((list) => `LINESTRING${list}`),
  fc.tuple(line, line).map((lists) => `MULTILINESTRING(${lists})`),
  polygon,
  polygon,
);

/**
 * JTS rounds the node of a line that crosses itself, and then misjudges what runs along it.
 * It also gives lines that close a loop together a boundary, when the other geometry is far away.
 */
function suitsJts(wkt: string): boolean {
  if (!wkt.includes("LINE")) return true;
  return new IsSimpleOp(jts(wkt)).isSimple() && !new BoundaryOp(jts(wkt)).getBoundary().isEmpty();
}

describe("against JTS", () => {
  test("the DE-9IM matrix and every predicate agree", () => {
    const plain = geometry.filter(suitsJts);
    const property = fc.property(plain, plain, (first, second) => {
      const [a, b, x, y] = [parseWkt(first), parseWkt(second), jts(first), jts(second)];
      const matrix = RelateOp.relate(x, y);
      const dimensions = [x.getDimension(), y.getDimension()] as const;
      expect(relate(a, b)).toBe(matrix.toString());
      expect(predicates.intersects(a, b)).toBe(matrix.isIntersects());
      expect(predicates.contains(a, b)).toBe(matrix.isContains());
      expect(predicates.within(a, b)).toBe(matrix.isWithin());
      expect(predicates.covers(a, b)).toBe(matrix.isCovers());
      expect(predicates.touches(a, b)).toBe(matrix.isTouches(...dimensions));
      expect(predicates.crosses(a, b)).toBe(matrix.isCrosses(...dimensions));
      expect(predicates.overlaps(a, b)).toBe(matrix.isOverlaps(...dimensions));
      expect(predicates.equals(a, b)).toBe(matrix.isEquals(...dimensions));
    });
    fc.assert(property, runs(1200));
  });

  test("distances agree", () => {
    const property = fc.property(geometry, geometry, (first, second) => {
      const [a, b, distance] = [parseWkt(first), parseWkt(second), DistanceOp.distance(jts(first), jts(second))];
      expect(predicates.distanceBetween(a, b)).toBeCloseTo(distance, 9);
      expect(predicates.isWithinDistance(a, b, 1.234)).toBe(distance <= 1.234);
    });
    fc.assert(property, runs(300));
  });

  test("measures agree, and the interior point is on the geometry", () => {
    const property = fc.property(geometry, (wkt) => {
      const [ours, theirs] = [parseWkt(wkt), jts(wkt)];
      const { x, y } = Centroid.getCentroid(theirs);
      expect(areaOf(ours)).toBeCloseTo(theirs.getArea(), 9);
      expect(lengthOf(ours)).toBeCloseTo(theirs.getLength(), 9);
      expect([...centroidOf(ours)!.xy]).toEqual([expect.closeTo(x, 9), expect.closeTo(y, 9)]);
      expect(areaOf(convexHullOf(ours)!)).toBeCloseTo(new ConvexHull(theirs).getConvexHull().getArea(), 9);
      expect((areaOf(ours) ? predicates.contains : predicates.covers)(ours, interiorPointOf(ours)!)).toBe(true);
    });
    fc.assert(property, runs(300));
  });

  test("validity agrees", () => {
    const property = fc.property(anyPolygon, (wkt) => {
      const fault = new IsValidOp(jts(wkt)).getValidationError()?.getMessage();
      expect(isValid(parseWkt(wkt))).toBe(fault === undefined);
    });
    fc.assert(property, runs(500));
  });

  test("validity agrees where holes touch each other and the shell", () => {
    const holes = fc.array(vertices(3, 3), { minLength: 2, maxLength: 3 });
    const wkts = fc.sample(holes, runs(3000)).map((lists) => {
      return `POLYGON((0 0,6 0,6 6,0 6,0 0),${lists.map((list) => `(${list},${list[0]})`)})`;
    });
    const faults = wkts.map((wkt) => new IsValidOp(jts(wkt)).getValidationError()?.getMessage());
    expect(faults.filter((fault) => fault === "Interior is disconnected").length).toBeGreaterThan(20);
    expect(wkts.filter((wkt, at) => isValid(parseWkt(wkt)) !== (faults[at] === undefined))).toEqual([]);
  });

  test("buffers have the same area, to 2%", () => {
    const property = fc.property(geometry, fc.constantFrom(-0.3, 0.4, 2), (wkt, distance) => {
      const expected = BufferOp.bufferOp(jts(wkt), distance).getArea();
      const buffer = bufferOf(parseWkt(wkt), distance);
      expect(Math.abs((buffer ? areaOf(buffer) : 0) - expected)).toBeLessThan(0.02 * expected + 0.01);
    });
    fc.assert(property, runs(150));
  });

  test("intersections and differences have the same area", () => {
    const property = fc.property(polygon, polygon, (first, second) => {
      const shared = OverlayOp.intersection(jts(first), jts(second)).getArea();
      const area = (operation: "Intersection" | "Difference") =>
        areaOf(overlayPolygons(operation, parseWkt(first), parseWkt(second)) ?? parseWkt("POINT EMPTY"));
      expect(area("Intersection")).toBeCloseTo(shared, 4);
      expect(area("Difference")).toBeCloseTo(jts(first).getArea() - shared, 4);
    });
    fc.assert(property, runs(100));
  });

  test("large polygons, which are indexed, agree", () => {
    const star = fc
      .tuple(
        fc.array(fc.integer({ min: 50, max: 100 }), { minLength: 80, maxLength: 80 }),
        fc.nat(250),
        fc.constantFrom(0.3, 1),
      )
      .map(([radii, shift, size]) => {
        const list = radii.map((r, at) => `${shift + size * r * Math.cos(at / 13)} ${size * r * Math.sin(at / 13)}`);
        return `POLYGON((${list},${list[0]}))`;
      });
    const property = fc.property(star, star, (first, second) => {
      const [a, b, matrix] = [parseWkt(first), parseWkt(second), RelateOp.relate(jts(first), jts(second))];
      expect([relate(a, b), predicates.contains(a, b)]).toEqual([matrix.toString(), matrix.isContains()]);
      expect(predicates.distanceBetween(a, b)).toBeCloseTo(DistanceOp.distance(jts(first), jts(second)), 9);
    });
    fc.assert(property, runs(30));
  });
});

test("a line that crosses itself equals itself", () => {
  const knot = parseWkt("LINESTRING(0 0,3 1,3 0,0 3,1 0)");
  expect(relate(knot, knot)).toBe("1FFF0FFF2");
});

test("lines that close a loop together have no boundary", () => {
  expect(relate(parseWkt("POINT(0 0)"), parseWkt("MULTILINESTRING((1 2,3 6),(1 2,0 1,3 6))"))).toBe("FF0FFF1F2");
});

test("a point within a rounding error of an edge is not on the edge", () => {
  const edge = parseWkt("LINESTRING(12 12,-24 -24)");
  expect(predicates.intersects(parseWkt("POINT(0.5 0.5)"), edge)).toBe(true);
  expect(predicates.intersects(parseWkt("POINT(0.5 0.5000000000000001)"), edge)).toBe(false);
  const below = parseWkt("POLYGON((12 12,-24 -24,12 -24,12 12))");
  expect(predicates.contains(below, parseWkt("POINT(0.5000000000000009 0.5)"))).toBe(true);
  expect(predicates.contains(below, parseWkt("POINT(0.5 0.50000000000001)"))).toBe(false);
});

test("an empty geometry is disjoint from every geometry", () => {
  const [empty, square] = [parseWkt("POINT EMPTY"), parseWkt("POLYGON((0 0,1 0,1 1,0 0))")];
  expect([predicates.intersects(empty, square), predicates.contains(square, empty)]).toEqual([false, false]);
  expect([predicates.distanceBetween(empty, square), centroidOf(empty), bufferOf(empty, 1)]).toEqual([
    Infinity,
    null,
    null,
  ]);
});

test.each([
  ["a chain from side to side", "(0 3,3 3,1 4,0 3),(3 3,6 3,5 4,3 3)", false],
  ["a loop of three", "(1 1,5 1,3 2,1 1),(5 1,3 5,5 4,5 1),(3 5,1 1,1 4,3 5)", false],
  ["a chain that stops short", "(0 3,3 3,1 4,0 3),(3 3,5 3,5 4,3 3)", true],
  ["three at one point", "(3 3,1 1,2 1,3 3),(3 3,5 1,5 2,3 3),(3 3,3 5,2 5,3 3)", true],
])("holes that touch, %s", (_, holes, valid) => {
  expect(isValid(parseWkt(`POLYGON((0 0,6 0,6 6,0 6,0 0),${holes})`))).toBe(valid);
});
