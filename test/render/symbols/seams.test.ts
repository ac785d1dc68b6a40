// Draws random symbolizers as a block of 2 by 2 tiles and as one image, and expects the two to match.
import { describe, expect, it } from "vitest";
import { tileView } from "../../../core/map/views.ts";
import { drawBitmap } from "../../../core/render/render.ts";
import { seeded } from "../../support/random.ts";
import { pixelsUnlike, placing, wholeView } from "../block.ts";
import { FILES, SYMBOLIZERS } from "./random-styles.ts";
import * as s from "./pixel-maps.ts";

const ROUNDS = 3 * Number(process.env.FUZZ ?? 1);
const TILE = 256;
const BLOCK = 2;

/** Returns a random walk with long or very short steps, which starts in or near the block of tiles. */
function walk(random) {
  let [x, y, heading] = [random.between(-100, 600), random.between(-100, 600), random.between(0, 7)];
  const [stride, turn] = random.pick([
    [400, 3],
    [60, 2],
    [1.5, 0.3],
  ]);
  return Array.from({ length: stride < 10 ? 400 : random.integer(2, 12) }, () => {
    heading += random.between(-turn, turn);
    const step = stride * random();
    return [(x += step * Math.cos(heading)), (y += step * Math.sin(heading))];
  });
}

function ring(random, [x, y], radius) {
  const count = random.pick([4, 9, 300]);
  const corners = Array.from({ length: count }, (_, index) => {
    const [angle, length] = [(index / count) * 2 * Math.PI, radius * random.between(count > 9 ? 0.97 : 0.6, 1)];
    return [x + length * Math.cos(angle), y + length * Math.sin(angle)];
  });
  return [...corners, corners[0]];
}

function featuresOf(random, place) {
  const randomPoint = () => [random.between(-150, 660), random.between(-150, 660)];
  const holed = (centre, radius) => [ring(random, centre, radius), ring(random, centre, radius / 4)];
  const geometries = [1, 2, 3].flatMap((round) => [
    {
      type: "Point",
      coordinates: place(round === 1 ? [random.between(240, 270), random.between(240, 270)] : randomPoint()),
    },
    { type: "LineString", coordinates: walk(random).map(place) },
    {
      type: "Polygon",
      coordinates: holed(round === 1 ? [250, 260] : randomPoint(), random.between(40, 300)).map((each) =>
        each.map(place),
      ),
    },
  ]);
  return geometries.map((geometry) => ({
    type: "Feature",
    geometry,
    properties: { size: random.between(1, 12) ** 2, turn: random.between(0, 360), kind: random.pick(["a", "b"]) },
  }));
}

describe("tiles that are drawn separately match one large image", () => {
  it.each(Object.keys(SYMBOLIZERS).map((kind, index) => [kind, index]))("with %s", async (kind, index) => {
    for (let round = 0; round < ROUNDS; round++) {
      const random = seeded(index * 10_000 + round);
      const z = kind.includes("ground") ? 7 : random.pick([4, 11, 19]);
      const corner = {
        z,
        x: Math.floor(2 ** z * random.between(0.2, 0.7)),
        y: Math.floor(2 ** z * random.between(0.3, 0.6)),
      };
      const [crs, scale] = [random.pick(["EPSG:3857", "EPSG:4326"]), random.pick([1, 1, 1, 2])];
      const symbolizer = SYMBOLIZERS[kind](random);
      const settings = { files: FILES, crs, compatibility: random.pick(["standard", "geoserver"]) };
      const map = await s.mapOf(symbolizer, featuresOf(random, placing(crs, corner)), settings);

      const viewAt = (across, down) => tileView(map, { z, x: corner.x + across, y: corner.y + down, scale });
      const side = TILE * scale;
      const whole = await drawBitmap(map, wholeView(viewAt(0, 0)));
      expect(whole.data.some(Boolean), `round ${round} draws something: ${symbolizer}`).toBe(true);
      for (let tile = 0; tile < BLOCK * BLOCK; tile++) {
        const [across, down] = [tile % BLOCK, Math.floor(tile / BLOCK)];
        const bitmap = await drawBitmap(map, viewAt(across, down));
        expect
          .soft(pixelsUnlike(bitmap, whole, across * side, down * side), `round ${round}, tile ${tile}: ${symbolizer}`)
          .toBe(0);
      }
    }
  });
});
