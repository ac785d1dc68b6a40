import { afterEach, expect, test, vi } from "vitest";
import { loadMap } from "../../../core/map/load.ts";
import { tileView } from "../../../core/map/views.ts";
import { drawBitmap } from "../../../core/render/render.ts";
import { FlatGeobufFeature } from "../../../core/sources/flatgeobuf/feature.ts";
import { openStorage } from "../../../core/storage/open.ts";
import { box, coast, feature, point, polygon, tileAt } from "../../support/features.ts";
import { flatGeobuf } from "../../support/flatgeobuf.ts";
import { seeded } from "../../support/random.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { dot, fill, line, property, rule, sld, where } from "../../support/styles.ts";

const ROUNDS = 12 * Number(process.env.FUZZ ?? 1);
const ROUND = { "stroke-linejoin": "round", "stroke-linecap": "round" };
const SHAPES = sld(
  rule(where("kind", 0), fill("#cc3300", 0.6), line("#003366", 0.7)) +
    rule(where("kind", 1), fill(property("colour")), line("#222222", property("width"))) +
    rule(where("kind", 2), line("#008800", 2, { "stroke-dasharray": "5 3" })) +
    rule("<ElseFilter/>", line("#884400", 5, { ...ROUND, "stroke-opacity": 0.5 })),
  rule(where("kind", 3), line("#ffffff", 2, ROUND)),
);
const POINTS = sld(
  rule(where("kind", 0), dot("#cc3300", 5)) + rule("<ElseFilter/>", dot("#003366", 8), dot("#ffffff", 3)),
);

afterEach(() => vi.restoreAllMocks());

async function mapOf(bytes, style) {
  return loadMap(openStorage(scratchFolder({ "a.fgb": bytes, "a.sld": style })), "a");
}

/** The same map, with features that the kernels do not know to be FlatGeobuf records. */
function disguised(map) {
  const [layer] = map.layers;
  async function* scan(wanted) {
    for await (const batch of layer.source.scan({ ...wanted, xyOnly: false })) {
      yield batch.map((own) => ({
        id: () => own.id(),
        value: (column) => own.value(column),
        geometry: () => own.geometry(),
        envelope: (into) => own.envelope(into),
      }));
    }
  }
  return { ...map, layers: [{ ...layer, source: { ...layer.source, scan } }] };
}

function shapeNear(random, x, y, span) {
  const ring = (share) => coast(x, y, span * share, random.pick([4, 7, 40, 300, 2500]), random);
  const size = random.pick([0.001, 0.01, 0.1, 0.4]);
  return random.pick([
    () => polygon(ring(size)),
    () => polygon(ring(size), ring(size / 3)),
    () => ({ type: "MultiPolygon", coordinates: [[ring(size)], [ring(size / 2)]] }),
    () => ({ type: "LineString", coordinates: ring(size).slice(1) }),
    () => ({ type: "MultiLineString", coordinates: [ring(size), ring(size / 2).slice(0, 2)] }),
    () => ({ type: "GeometryCollection", geometries: [point(x, y), polygon(ring(size))] }),
    () => polygon(box(170, y, 180, y + span * size)),
  ])();
}

function scene(seed, geometryNear) {
  const random = seeded(seed);
  const z = random.pick([1, 4, 12, 20]);
  const [span, longitude, latitude] = [Math.min(30, 360 / 2 ** z), random.pick([179.9, 8]), random.between(-55, 55)];
  const features = Array.from({ length: 60 }, () => {
    const [x, y] = [longitude, latitude].map((centre) => centre + span * random.between(-0.5, 0.5));
    const looks = { colour: random.pick(["#ffcc00", "#66aaff"]), width: random.pick([0, 0.5, 4]) };
    return feature(geometryNear(random, x, y, span), { kind: random.integer(0, 3), ...looks });
  });
  return { random, features, tile: { ...tileAt(z, longitude, latitude), scale: random.pick([1, 2]) } };
}

async function pixels(map, tile) {
  return Buffer.from((await drawBitmap(map, tileView(map, tile))).data);
}

test.each([
  ["lines and polygons", SHAPES, shapeNear],
  ["points", POINTS, (_, x, y) => point(x, y)],
  ["points that only the index is read for", sld(rule(dot("#cc3300", 4))), (_, x, y) => point(x, y)],
])("%s get the same pixels from the kernels as from the brushes", async (_, style, geometryNear) => {
  for (let seed = 0; seed < ROUNDS; seed++) {
    const { features, tile } = scene(seed, geometryNear);
    const map = await mapOf(await flatGeobuf(features), style);
    const quick = await pixels(map, tile);
    expect(quick.some(Boolean), `seed ${seed} draws something`).toBe(true);
    expect(quick.equals(await pixels(disguised(map), tile)), `seed ${seed}`).toBe(true);
  }
});

test("plain features are painted without being decoded", async () => {
  const features = [0, 1, 2].map((n) => feature(polygon(box(n * 10, 0, n * 10 + 5, 5)), { kind: 0 }));
  const map = await mapOf(await flatGeobuf(features), sld(rule(where("kind", 0), fill("#cc3300"), line("#003366"))));
  const decoding = vi.spyOn(FlatGeobufFeature.prototype, "geometry");
  expect((await pixels(map, { z: 0, x: 0, y: 0 })).some(Boolean)).toBe(true);
  expect(decoding).not.toHaveBeenCalled();
});

test("a damaged record is refused, or drawn as the reader understands it", async () => {
  const small = (random, x, y, span) => polygon(coast(x, y, span / 4, 5, random), coast(x, y, span / 9, 4, random));
  const { random, features, tile } = scene(3, small);
  const sound = await flatGeobuf(features.slice(0, 4));
  const outcomes = { refused: 0, drawn: 0 };
  for (let round = 0; round < ROUNDS * 15; round++) {
    const bytes = Buffer.from(sound);
    bytes[bytes.length - random.integer(1, 900)] = random.pick([0, 1, 127, 255, random.integer(0, 255)]);
    const map = await mapOf(bytes, sld(rule(fill("#cc3300"), line("#003366"))));
    const [quick, slow] = await Promise.all([map, disguised(map)].map((each) => pixels(each, tile).catch(String)));
    outcomes[typeof slow === "string" ? "refused" : "drawn"]++;
    // Only the reader looks at heights and measures.
    if (typeof slow !== "string") expect(slow.equals(quick), `round ${round}`).toBe(true);
    else if (typeof quick === "string") expect(quick).toBe(slow);
  }
  expect(Math.min(outcomes.refused, outcomes.drawn)).toBeGreaterThan(0);
});
