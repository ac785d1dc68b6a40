// Compares our spatial predicates (core/geometry/relate) and our noding (core/toolkit/planar) with JSTS, the JavaScript
// port of JTS. Both sides start from flat coordinate arrays, and JSTS uses its prepared geometry and its indexed noder.
// Times are CPU time, the least of several alternating rounds. The contours need GDAL.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buildSync } from "esbuild";
import ArrayList from "jsts/java/util/ArrayList.js";
import RobustLineIntersector from "jsts/org/locationtech/jts/algorithm/RobustLineIntersector.js";
import Coordinate from "jsts/org/locationtech/jts/geom/Coordinate.js";
import GeometryFactory from "jsts/org/locationtech/jts/geom/GeometryFactory.js";
import PrecisionModel from "jsts/org/locationtech/jts/geom/PrecisionModel.js";
import PreparedPolygon from "jsts/org/locationtech/jts/geom/prep/PreparedPolygon.js";
import PreparedPolygonContains from "jsts/org/locationtech/jts/geom/prep/PreparedPolygonContains.js";
import PreparedPolygonIntersects from "jsts/org/locationtech/jts/geom/prep/PreparedPolygonIntersects.js";
import "jsts/org/locationtech/jts/monkey.js";
import IntersectionAdder from "jsts/org/locationtech/jts/noding/IntersectionAdder.js";
import IteratedNoder from "jsts/org/locationtech/jts/noding/IteratedNoder.js";
import MCIndexNoder from "jsts/org/locationtech/jts/noding/MCIndexNoder.js";
import NodedSegmentString from "jsts/org/locationtech/jts/noding/NodedSegmentString.js";
import OrientedCoordinateArray from "jsts/org/locationtech/jts/noding/OrientedCoordinateArray.js";
import SegmentStringDissolver from "jsts/org/locationtech/jts/noding/SegmentStringDissolver.js";
import Polygonizer from "jsts/org/locationtech/jts/operation/polygonize/Polygonizer.js";
import { polygonOf, rectangleOf } from "../../core/geometry/build.ts";
import { envelopeOf, envelopesIntersect } from "../../core/geometry/envelope.ts";
import { fromGeoJson } from "../../core/geometry/geojson.ts";
import { runsOf, simpleParts } from "../../core/geometry/geometry.ts";
import { areaOf, vertexCount } from "../../core/geometry/measures.ts";
import { overlayPolygons } from "../../core/geometry/overlay.ts";
import { contains, intersects, touches } from "../../core/geometry/predicates.ts";
import { prepare } from "../../core/geometry/relate/prepared.ts";
import { openSource } from "../../core/index.ts";
import { buildFaces, ringOf } from "../../core/toolkit/planar/faces.ts";
import { buildGraph } from "../../core/toolkit/planar/graph.ts";
import { intersectRegions, orientedRings } from "../../core/toolkit/planar/intersection.ts";
import { nodeRuns } from "../../core/toolkit/planar/noding.ts";
import { concatenate, hasLength } from "../../core/toolkit/planar/runs.ts";
import { seeded } from "../support/random.ts";
import { contour, landscape, writeGrid } from "../toolkit/contours.ts";

const ROOT = join(import.meta.dirname, "../..");
const factory = new GeometryFactory();

function coordinatesOf(xy) {
  const coordinates = [];
  for (let i = 0; i < xy.length; i += 2) coordinates.push(new Coordinate(xy[i], xy[i + 1]));
  return coordinates;
}

function toJsts(geometry) {
  if (geometry.type === "Point") return factory.createPoint(new Coordinate(geometry.xy[0], geometry.xy[1]));
  if (geometry.type === "MultiPolygon") return factory.createMultiPolygon(geometry.parts.map(toJsts));
  const runs = runsOf(geometry).map(coordinatesOf);
  if (geometry.type !== "Polygon")
    return factory.createMultiLineString(runs.map((run) => factory.createLineString(run)));
  const [shell, ...holes] = runs.map((run) => factory.createLinearRing(run));
  return factory.createPolygon(shell, holes);
}

/** In JSTS 2.12.1 the prepared classes throw, since each calls `super()` with no arguments. This skips that call. */
function construct(Class, argument) {
  const instance = Object.create(Class.prototype);
  Class.constructor_.call(instance, argument);
  return instance;
}

function prepareInJsts(polygon) {
  const prepared = construct(PreparedPolygon, polygon);
  const intersects = (other) =>
    prepared.envelopesIntersect(other) && construct(PreparedPolygonIntersects, prepared).intersects(other);
  return {
    intersects,
    contains: (other) => prepared.envelopeCovers(other) && construct(PreparedPolygonContains, prepared).contains(other),
    // There is no prepared `touches`, so the prepared `intersects` spares it the full matrix where it can.
    touches: (other) => intersects(other) && polygon.touches(other),
  };
}

/** Runs both sides in turn, and prints their least CPU times and their results. */
function compare(title, rounds, ours, theirs) {
  const sides = [ours, theirs].map((work) => ({ work, milliseconds: Infinity, result: undefined }));
  for (let round = 0; round < rounds; round++) {
    for (const side of sides) {
      const before = process.cpuUsage();
      side.result = side.work();
      const { user, system } = process.cpuUsage(before);
      side.milliseconds = Math.min(side.milliseconds, (user + system) / 1000);
    }
  }
  const [own, other] = sides.map(({ milliseconds, result }) => `${milliseconds.toFixed(0)} ms (${result})`);
  const ratio = (sides[1].milliseconds / sides[0].milliseconds).toFixed(1);
  console.log(`  ${title}: ours ${own}, JSTS ${other}, ${ratio} times as long`);
}

async function readWorld(name) {
  const source = await openSource(join(ROOT, `examples/world/data/${name}.fgb`));
  const features = await Array.fromAsync(source.features());
  await source.close();
  return features.flatMap(({ geometry }) => (geometry ? fromGeoJson(geometry) : []));
}

/** A filter with a literal polygon. As in a query, the index has already dropped the features outside its envelope. */
function compareFilters(literal, features) {
  const candidates = features.filter((feature) => envelopesIntersect(envelopeOf(feature), envelopeOf(literal)));
  console.log(`A literal of ${vertexCount(literal)} vertices against ${candidates.length} features (matches)`);
  for (const [name, predicate] of Object.entries({ intersects, contains, touches })) {
    compare(
      name,
      name === "touches" ? 3 : 15,
      () => {
        const constant = { ...literal };
        prepare(constant);
        return candidates.filter((feature) => predicate(constant, feature)).length;
      },
      () => {
        const constant = prepareInJsts(toJsts(literal));
        return candidates.filter((feature) => constant[name](toJsts(feature))).length;
      },
    );
  }
}

/** Returns the area of each face into which the lines divide the plane. */
function ourFaces(lines) {
  const graph = buildGraph(nodeRuns(lines));
  const faces = buildFaces(graph).cycles.slice(1);
  return faces.map((cycles) => areaOf(polygonOf(cycles.map((cycle) => ringOf(graph, cycle)))));
}

function jstsFaces(lines, noder) {
  const strings = new ArrayList();
  for (const line of lines) strings.add(new NodedSegmentString(coordinatesOf(line), null));
  noder.computeNodes(strings);
  const dissolver = new SegmentStringDissolver();
  for (const edge of noder.getNodedSubstrings())
    dissolver.add(new OrientedCoordinateArray(edge.getCoordinates()), edge);
  const polygonizer = new Polygonizer();
  polygonizer.setCheckRingsValid(false);
  for (const edge of dissolver.getDissolved()) polygonizer.add(factory.createLineString(edge.getCoordinates()));
  return Array.from(polygonizer.getPolygons(), (polygon) => polygon.getArea());
}

function compareContours(folder) {
  const border = rectangleOf(writeGrid(folder, 300, landscape(1)));
  const contours = contour(folder, "lines", "-i", "10").map(({ geometry }) => fromGeoJson(geometry).xy);
  const lines = [...contours, border.xy].map((xy) => concatenate([xy]));
  console.log(`Noding and polygonizing ${lines.reduce((sum, xy) => sum + xy.length / 2, 0)} vertices (faces)`);
  // A single pass is the fastest noding that JSTS has, although it does not check its result as ours does.
  const singlePass = () => new MCIndexNoder(new IntersectionAdder(new RobustLineIntersector()));
  compare(
    "contours",
    3,
    () => ourFaces(lines).length,
    () => jstsFaces(lines, singlePass()).length,
  );
}

/** Random lines on a grid of 0.1 cross at points that doubles cannot hold. The faces must still fill the frame. */
function compareRobustness(trials) {
  const frame = rectangleOf([-0.1, -0.1, 0.9, 0.9]).xy;
  const sides = { ours: ourFaces, JSTS: (lines) => jstsFaces(lines, new IteratedNoder(new PrecisionModel())) };
  const failures = { ours: 0, JSTS: 0 };
  for (let seed = 0; seed < trials; seed++) {
    const random = seeded(seed);
    const randomRing = () => {
      const xy = Array.from({ length: 8 }, () => random.integer(0, 8) * 0.1);
      return concatenate([xy, xy.slice(0, 2)]);
    };
    const lines = [frame, ...Array.from({ length: 4 }, randomRing).filter(hasLength)];
    for (const [name, facesOf] of Object.entries(sides)) {
      try {
        if (Math.abs(facesOf(lines).reduce((sum, area) => sum + area, 0) - 1) > 1e-9) failures[name]++;
      } catch {
        failures[name]++;
      }
    }
  }
  console.log(`  of ${trials} tangles, ours fails on ${failures.ours}, and JSTS's iterated noder on ${failures.JSTS}`);
}

/** `clip` promises that no vertex moves. Clipper2, behind the overlay functions of filters, rounds to a grid. */
function compareClipping(polygon) {
  const [west, south, east, north] = envelopeOf(polygon);
  const half = rectangleOf([west - 1, south - 1, (west + east) / 2, north + 1]);
  const verticesOf = (geometry) => simpleParts(geometry).flatMap(({ xy }) => coordinatesOf(xy).map(String));
  const original = new Set(verticesOf(polygon));
  const countKept = (geometry) => new Set(verticesOf(geometry).filter((vertex) => original.has(vertex))).size;
  const ours = { type: "MultiPolygon", parts: intersectRegions(orientedRings(polygon), orientedRings(half)) };
  const theirs = overlayPolygons("Intersection", polygon, half);
  console.log(`  vertices that a clip leaves in place: ours ${countKept(ours)}, Clipper2 ${countKept(theirs)}`);
}

/** Bundles and minifies the modules, and imports the bundle in fresh processes. */
function measureLoading(folder, name, modules) {
  const contents = modules.map((module, at) => `export * as module${at} from "${module}";`).join("\n");
  const options = { stdin: { contents, resolveDir: ROOT }, bundle: true, minify: true, write: false };
  // The module that loads robust-predicates on demand also names these two, which geometry does not load here.
  const external = ["re2js", "clipper2-ts"];
  const [{ contents: bytes }] = buildSync({ ...options, external, platform: "node", format: "esm" }).outputFiles;
  const file = join(folder, "bundle.mjs");
  writeFileSync(file, bytes);
  const script = `const before = process.cpuUsage(); await import(${JSON.stringify(file)});
    const { user, system } = process.cpuUsage(before); console.log((user + system) / 1000);`;
  const times = Array.from({ length: 5 }, () => Number(execFileSync(process.execPath, ["-e", script])));
  console.log(`  ${name}: ${(bytes.length / 1000).toFixed(0)} kB, imported in ${Math.min(...times).toFixed(1)} ms`);
}

const folder = mkdtempSync(join(tmpdir(), "tilepress-"));
try {
  const [countries, ...others] = await Promise.all(["countries", "cities", "rivers", "lakes"].map(readWorld));
  // The most detailed polygon is the mainland of Russia.
  const [literal] = countries.flatMap(simpleParts).sort((a, b) => vertexCount(b) - vertexCount(a));
  compareFilters(literal, [countries, ...others].flat());
  compareContours(folder);
  compareRobustness(500);
  compareClipping(literal);

  console.log("Loading");
  const jts = (...names) => names.map((name) => `jsts/org/locationtech/jts/${name}.js`);
  const ourPredicates = ["./core/geometry/predicates.ts", "robust-predicates"];
  measureLoading(folder, "our predicates", ourPredicates);
  const jstsPredicates = ["geom/prep/PreparedGeometryFactory", "operation/relate/RelateOp"];
  measureLoading(folder, "JSTS's predicates", jts(...jstsPredicates, "operation/distance/DistanceOp"));
  measureLoading(folder, "our noding", ["./core/toolkit/planar/intersection.ts", "robust-predicates"]);
  measureLoading(folder, "JSTS's noding", jts("noding/IteratedNoder", "operation/polygonize/Polygonizer"));
} finally {
  rmSync(folder, { recursive: true });
}
