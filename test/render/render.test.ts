import { join } from "node:path";
import { expect, test } from "vitest";
import { openMap } from "../../core/index.ts";
import { box, feature, point, polygon } from "../support/features.ts";
import { flatGeobuf } from "../support/flatgeobuf.ts";
import { decode, pixelAt } from "../support/pictures.ts";
import { scratchFolder } from "../support/scratch.ts";
import { dot, fill, line, property, rule, sld, where } from "../support/styles.ts";

const [RED, GREEN, BLUE, CLEAR] = [
  [255, 0, 0, 255],
  [0, 255, 0, 255],
  [0, 0, 255, 255],
  [0, 0, 0, 0],
];
/** A pixel is a tenth of a degree, and north is up. */
const FRAME = { bbox: [0, -10, 10, 0], width: 100, height: 100 };
const square = (from, to, properties) => feature(polygon(box(from, -to, to, -from)), properties);

async function mapOf(features, style, layer = {}, rest = {}) {
  const file = { layers: [{ source: "a.fgb", style: style && "a.sld", ...layer }], ...rest };
  return openMap(
    join(
      scratchFolder({ "a.fgb": await flatGeobuf(features), "a.sld": style ?? "", "m.map.json": file }),
      "m.map.json",
    ),
  );
}

async function along(map, places, frame = FRAME) {
  const picture = await decode(await map.render(frame));
  return places.map((at) => pixelAt(picture, at, at));
}

test("a hole is left open, whichever way it runs", async () => {
  for (const hole of [box(4, -6, 6, -4), box(4, -6, 6, -4).reverse()]) {
    const map = await mapOf([polygon(box(1, -9, 9, -1), hole)], sld(rule(fill("#ff0000"))));
    expect(await along(map, [5, 20, 50])).toEqual([CLEAR, RED, CLEAR]);
  }
});

test("later features lie on earlier ones, and later FeatureTypeStyles on all of them", async () => {
  const features = [square(1, 6, { kind: "a" }), square(4, 9, { kind: "b" })];
  const [first, second] = [rule(where("kind", "a"), fill("#ff0000")), rule(where("kind", "b"), fill("#0000ff"))];
  expect(await along(await mapOf(features, sld(second + first)), [50])).toEqual([BLUE]);
  expect(await along(await mapOf(features, sld(second, first)), [50])).toEqual([RED]);
});

test("an else rule takes what no rule in scale took", async () => {
  const features = [square(0, 3, { kind: "a" }), square(3, 6, { kind: "b" }), square(6, 9, { kind: null })];
  const farOnly = "<MinScaleDenominator>1e9</MinScaleDenominator>";
  const style = sld(
    rule("<ElseFilter/>", fill("#00ff00")) +
      rule(where("kind", "a"), fill("#ff0000")) +
      rule(where("kind", "b"), farOnly, fill("#0000ff")),
  );
  expect(await along(await mapOf(features, style), [10, 40, 70])).toEqual([RED, GREEN, GREEN]);
});

test("a layer's opacity is that of the layer as a whole", async () => {
  const map = await mapOf(
    [square(1, 6), square(4, 9)],
    sld(rule(fill("#000000"))),
    { opacity: 0.5 },
    { background: "#ffffff" },
  );
  const [single, double] = await along(map, [20, 50]);
  expect([single, double]).toEqual([[127, 127, 127, 255], single]);
});

test("a layer's filter and zooms choose what is drawn", async () => {
  const features = [feature(polygon(box(-180, -85, 180, 85)), { n: 1 })];
  const colourAt = async (layer, z) =>
    pixelAt(
      await decode(await (await mapOf(features, sld(rule(fill("#ff0000"))), layer)).tile({ z, x: 1, y: 1 })),
      128,
      128,
    );
  const zooms = { minzoom: 2, maxzoom: 3 };
  expect(await Promise.all([1, 2, 3, 4].map((z) => colourAt(zooms, z)))).toEqual([CLEAR, RED, RED, CLEAR]);
  expect([await colourAt({ filter: "n = 1" }, 2), await colourAt({ filter: "n = 2" }, 2)]).toEqual([RED, CLEAR]);
});

test("a mark whose size is in the data shows from far outside the image", async () => {
  const map = await mapOf([feature(point(-6, -5), { size: 160 })], sld(rule(dot("#ff0000", property("size")))));
  expect(pixelAt(await decode(await map.render(FRAME)), 10, 50)).toEqual(RED);
});

test("a tile at scale 2 has twice the pixels, and lines twice as wide", async () => {
  const map = await mapOf(
    [
      {
        type: "LineString",
        coordinates: [
          [0, -60],
          [0, 60],
        ],
      },
    ],
    sld(rule(line("#ff0000", 4))),
  );
  const widthAt = async (scale) => {
    const picture = await decode(await map.tile({ z: 0, x: 0, y: 0, scale }));
    return [
      picture.width,
      Array.from({ length: picture.width }, (_, x) => pixelAt(picture, x, picture.height / 2)[3]).filter(Boolean)
        .length,
    ];
  };
  expect([await widthAt(1), await widthAt(2)]).toEqual([
    [256, 4],
    [512, 8],
  ]);
});

test("without antialiasing a pixel is painted or it is not", async () => {
  const map = await mapOf(
    [
      polygon([
        [1, -1],
        [9, -3],
        [4, -9],
        [1, -1],
      ]),
    ],
    sld(rule(fill("#ff0000"), line("#0000ff", 0.5))),
  );
  const { data } = await decode(await map.render({ ...FRAME, antialias: false }));
  expect(new Set(new Uint32Array(data.buffer)).size).toBe(3);
});

test.each([
  ["webp", "RIFF", 0],
  ["jpg", "\xff\xd8", 255],
])("%s is a format too", async (format, magic, cornerAlpha) => {
  const image = await (await mapOf([square(2, 8)], sld(rule(fill("#ff0000"))))).render({ ...FRAME, format });
  expect(Buffer.from(image).toString("latin1", 0, magic.length)).toBe(magic);
  const picture = await decode(image);
  pixelAt(picture, 50, 50).forEach((channel, i) => expect(Math.abs(channel - RED[i])).toBeLessThan(6));
  expect(pixelAt(picture, 2, 2)[3]).toBe(cornerAlpha);
});

test("a WebP wider than the format allows is refused by name", async () => {
  const map = await mapOf([square(2, 8)], sld(rule(fill("#ff0000"))));
  const wide = (width) => map.render({ ...FRAME, width, height: 2, format: "webp" });
  expect((await decode(await wide(16_383))).width).toBe(16_383);
  await expect(wide(16_384)).rejects.toMatchObject({ fault: "limit", message: expect.stringContaining("16383") });
});

test("a layer with no style shows each kind of geometry", async () => {
  const map = await mapOf([
    square(1, 3),
    point(5, -5),
    {
      type: "LineString",
      coordinates: [
        [6, -6],
        [9, -9],
      ],
    },
  ]);
  expect((await along(map, [20, 50, 75, 40])).map((pixel) => pixel[3] > 100)).toEqual([true, true, true, false]);
});

test("images drawn at the same time keep apart", async () => {
  const maps = await Promise.all(
    ["#ff0000", "#00ff00", "#0000ff"].map((colour) =>
      mapOf([square(1, 9)], sld(rule(fill("#000")), rule(fill(colour)))),
    ),
  );
  expect((await Promise.all([...maps, ...maps].map((map) => along(map, [50])))).flat()).toEqual([
    RED,
    GREEN,
    BLUE,
    RED,
    GREEN,
    BLUE,
  ]);
});

test("a render can be cancelled while it runs", async () => {
  const map = await mapOf(
    Array.from({ length: 20_000 }, () => square(0, 10)),
    sld(rule(fill("#ff0000", 0.1))),
  );
  await expect(
    map.render({ ...FRAME, width: 2000, height: 2000, signal: AbortSignal.timeout(20) }),
  ).rejects.toMatchObject({ name: "TimeoutError" });
});
