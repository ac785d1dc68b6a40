// Counts the requests and bytes that a tile of a large FlatGeobuf file takes from S3.
import { afterAll, beforeAll, expect, test } from "vitest";
import { drawTile } from "../../../core/map/draw-tile.ts";
import { loadMap } from "../../../core/map/load.ts";
import { openStorage } from "../../../core/storage/open.ts";
import { startAws } from "../../support/aws.ts";
import { box, feature, polygon, tileAt } from "../../support/features.ts";
import { flatGeobuf } from "../../support/flatgeobuf.ts";
import { decode } from "../../support/pictures.ts";
import { seeded } from "../../support/random.ts";

const random = seeded(7);
const place = () => [random.between(10, 11), random.between(50, 51)];
const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];
let aws;
let bytes;

beforeAll(async () => {
  aws = await startAws();
  const houses = Array.from({ length: 100_000 }, (_, n) => {
    const [x, y] = place();
    return feature(polygon(box(x, y, x + 0.001, y + 0.001)), { name: `house ${n}` });
  });
  bytes = await flatGeobuf(houses, { keepOrder: false });
});
afterAll(() => aws.stop());

async function workspace(name) {
  const storage = openStorage(await aws.createBucket(name));
  await storage.write(
    "houses.fgb",
    (async function* () {
      yield bytes;
    })(),
  );
  aws.proxy.reset();
  return storage;
}

test("a warm tile over 100,000 features takes a few requests for under 2% of the file", async () => {
  const map = await loadMap(await workspace("warm"), "houses");
  await drawTile(map, { ...tileAt(14, ...place()), format: "png" });
  const [requests, shares] = [[], []];
  for (let tile = 0; tile < 21; tile++) {
    aws.proxy.reset();
    const { data } = await decode(await drawTile(map, { ...tileAt(14, ...place()), format: "png" }));
    expect(data.some((channel) => channel > 0)).toBe(true);
    requests.push(aws.proxy.requests.length);
    shares.push(aws.proxy.bytes() / bytes.length);
  }
  expect(median(requests)).toBeGreaterThan(0);
  expect(median(requests)).toBeLessThanOrEqual(4);
  expect(Math.max(...shares)).toBeLessThan(0.02);
});

test("a tile that was drawn before takes no request", async () => {
  const map = await loadMap(await workspace("again"), "houses");
  const tile = { ...tileAt(12, 10.5, 50.5), format: "png" };
  const first = await drawTile(map, tile);
  aws.proxy.reset();
  expect(await drawTile(map, tile)).toEqual(first);
  expect(aws.proxy.requests).toEqual([]);
});
