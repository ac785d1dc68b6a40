// Measures the CPU time per vertex of reprojecting lines to pixels, against proj4 only transforming the same vertices.
import proj4 from "proj4";
import { WGS84 } from "../../core/crs/crs.ts";
import { resolveCrs } from "../../core/crs/lookup.ts";
import { createTransform } from "../../core/crs/transform.ts";
import { linesOf } from "../../core/geometry/build.ts";
import { envelopeOf } from "../../core/geometry/envelope.ts";
import { Shapes } from "../../core/geometry/path.ts";
import { meshProjection } from "../../core/render/transform/reproject/mesh-projection.ts";
import { viewAt } from "../render/transform/views.ts";
import { seeded } from "../support/random.ts";

const [LINES, VERTICES, PASSES] = [2000, 50, 50];
const WINDOW = [0, 0, 256, 256];
const BRITISH = `+proj=tmerc +lat_0=49 +lon_0=-2 +k=0.9996012717 +x_0=400000 +y_0=-100000 +ellps=airy
  +towgs84=446.448,-125.157,542.06,0.15,0.247,0.842,-20.489`;
const CASES = [
  ["UTM to Web Mercator", "+proj=utm +zone=32 +datum=WGS84", "EPSG:3857", [9.5, 47], 10],
  ["British National Grid to Web Mercator", BRITISH, "EPSG:3857", [-1, 52], 10],
  ["degrees to LAEA Europe", "EPSG:4326", "+proj=laea +lat_0=52 +lon_0=10 +ellps=GRS80", [15, 50], 5000],
];

function microseconds(work, times) {
  for (let pass = 0; pass < times / 5; pass++) work();
  const start = process.cpuUsage();
  for (let pass = 0; pass < times; pass++) work();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / times;
}

function randomWalks([x0, y0], pixel) {
  const random = seeded(1);
  return Array.from({ length: LINES }, () => {
    let [x, y] = [x0, y0].map((value) => value + random.between(-128, 128) * pixel);
    const step = () => [(x += random.between(-3, 3) * pixel), (y += random.between(-3, 3) * pixel)];
    return linesOf([Array.from({ length: VERTICES }, step).flat()]);
  });
}

const rows = {};
for (const [name, from, to, place, metres] of CASES) {
  const [source, view, centre] = [await resolveCrs(from), await viewAt(to, place, metres), new Float64Array(2)];
  (await createTransform(WGS84, source))(...place, centre);
  const lines = randomWalks(centre, metres / source.metresPerUnit);
  const data = envelopeOf({ type: "GeometryCollection", parts: lines });
  const [converter, shapes] = [proj4(from, to), new Shapes()];
  const ours = microseconds(() => {
    const [projector] = meshProjection(source, data, view, WINDOW).projectors;
    for (const line of lines) projector.project(line, shapes.clear(), WINDOW);
  }, PASSES);
  const theirs = microseconds(() => {
    for (const { xy } of lines) for (let i = 0; i < xy.length; i += 2) converter.forward([xy[i], xy[i + 1]]);
  }, 5);
  const perVertex = (total) => Math.round((total * 1000) / LINES / VERTICES);
  const setUp = Math.round(microseconds(() => meshProjection(source, data, view, WINDOW), 500));
  rows[name] = { "ns per vertex": perVertex(ours), proj4: perVertex(theirs), "µs to set up a tile": setUp };
}
console.table(rows);
