// Applies random edits to three layers and publishes each one, checking that no cached tile differs from a fresh
// render. The last test also runs the jobs concurrently, twice, out of order and with crashes.
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { loadMap } from "../../core/map/load.ts";
import { firstMessage } from "../../core/publish/queue/job.ts";
import { runJob } from "../../core/publish/queue/run-job.ts";
import { computeSeedBlocks } from "../../core/publish/seed/area.ts";
import { TileService } from "../../core/service/tile-service.ts";
import { isSweepPending, readRecord } from "../../core/state/record.ts";
import { startAws } from "../support/aws.ts";
import { movableClock } from "../support/clock.ts";
import { deploy } from "../support/deployment.ts";
import { flatGeobuf } from "../support/flatgeobuf.ts";
import { folderStores, hostFor, publish } from "../support/jobs.ts";
import { seeded } from "../support/random.ts";
import { area, dot, feature, keysUnder, label, property, sld, staleTiles } from "../support/town.ts";

const clock = movableClock();
let aws;
beforeAll(async () => (aws = await startAws()));
afterAll(() => aws.stop());

const ROUNDS = Number(process.env.FUZZ ?? 1);
const NAMES = ["Au", "Berg", "Mühleholz", "Oberer Rheinweg", "Sankt Luzisteig am langen Hang"];
const COLOURS = ["#cc3333", "#33cc33", "#3333cc", "#cccc33"];
const ROAD = `<LineSymbolizer><Stroke><CssParameter name="stroke">${property("colour")}</CssParameter>
  <CssParameter name="stroke-width">${property("size")}</CssParameter></Stroke></LineSymbolizer>`;
const ALONG_THE_LINE = "<LabelPlacement><LinePlacement/></LabelPlacement>";

/** Each place is a strip about 16 tiles long at its zoom. `at` turns a position on it, in tiles, into coordinates. */
const PLACES = {
  "in degrees": { zoom: 14, at: (x, y) => [9.4 + x * 0.022, 47.1 + y * 0.015] },
  "across the dateline": {
    zoom: 14,
    at: (x, y) => [((359.83 + x * 0.022) % 360) - 180, -16.8 + y * 0.02],
    bbox: [179.8, -16.81, -179.8, -16.77],
  },
  "in a national CRS": { zoom: 14, crs: "EPSG:2056", at: (x, y) => [2_750_000 + x * 1660, 1_220_000 + y * 1660] },
};

function landscape(random, { at, crs, zoom, bbox }) {
  const attributes = () => ({ name: random.pick(NAMES), colour: random.pick(COLOURS), size: random.integer(2, 14) });
  const makers = {
    fields(x, y, side = random.between(0.1, 0.7)) {
      return feature("Polygon", [[at(x, y), at(x + side, y), at(x + side, y + side), at(x, y)]], attributes());
    },
    roads: (x, y) => feature("LineString", [at(x, y), at(x + 0.4, y + 0.1), at(x + 0.9, y - 0.1)], attributes()),
    places: (x, y) => feature("Point", at(x, y), attributes()),
  };
  const make = (layer) => makers[layer](random.between(0, 15), random.between(0, 1));
  const many = (layer, length) => Array.from({ length }, () => make(layer));
  const layers = { fields: many("fields", 40), roads: many("roads", 20), places: many("places", 120) };
  const edits = [
    (features, index, layer) => features.with(index, make(layer)),
    (features, index, layer) => features.toSpliced(index, 0, make(layer)),
    (features, index) => features.toSpliced(index, 1),
    (features, index) => features.with(index, { ...features[index], properties: attributes() }),
    (features, index) => [...features.toSpliced(index, 1), features[index]],
    // A symbol far larger than the rest changes the buffer of its layer, and removing the symbol changes it back.
    (features, index) => features.with(index, { ...features[index], properties: { ...attributes(), size: 200 } }),
    (features) => features.filter(({ properties }) => properties.size < 200),
  ];
  const file = async (layer) => ({ [`data/${layer}.fgb`]: await flatGeobuf(layers[layer], { crs }) });
  return {
    files: async () => ({
      ...Object.assign({}, ...(await Promise.all(Object.keys(layers).map(file)))),
      "fields.sld": sld(area(property("colour"))),
      "roads.sld": sld(ROAD + label(ALONG_THE_LINE)),
      "places.sld": sld(dot(property("size"), property("colour")) + label()),
      "land.map.json": {
        layers: Object.keys(layers).map((layer) => ({ source: `data/${layer}.fgb`, style: `${layer}.sld` })),
        grids: ["WorldCRS84Quad"],
        seed: { minzoom: zoom - 1, maxzoom: zoom, bbox },
      },
    }),
    edit() {
      const layer = random.pick(Object.keys(layers));
      layers[layer] = random.pick(edits)(layers[layer], random.integer(0, layers[layer].length - 1), layer);
      return file(layer);
    },
  };
}

/** Asks for tiles of other grids, formats and scales than the seed's, as clients would. */
async function browse(stores, random, { zoom, bbox }, count) {
  const service = new TileService(stores);
  const map = await loadMap(stores.workspace, "land");
  for (let visit = 0; visit < count; visit++) {
    const grid = random.pick([undefined, "WorldCRS84Quad"]);
    const { z, minX, minY, maxX, maxY } = random.pick(
      await computeSeedBlocks(map, { minzoom: zoom - 1, maxzoom: zoom - 1, bbox, grid }),
    );
    const [format, scale] = random.pick([
      ["png", 2],
      ["png", 1],
      ["jpg", 1],
    ]);
    await service.tile("land", {
      z,
      x: random.integer(minX, maxX),
      y: random.integer(minY, maxY),
      grid,
      format,
      scale,
    });
  }
}

/** Each host returns its stores, and a function that uploads files and publishes them. */
const HOSTS = {
  async "on Lambda"() {
    const stack = await deploy(aws, clock);
    async function upload(files) {
      await stack.publish(files);
      const sweeps = stack.logs.filter(({ Operation }) => Operation === "sweep");
      return { drawnTiles: stack.total("DrawnTiles"), keptTiles: sweeps[0].keptTiles ?? 0 };
    }
    return { stores: stack.stores, upload };
  },
  async "in a folder"() {
    const stores = folderStores({});
    return { stores, upload: (files) => stores.put(files).then(() => publish(stores, "land")) };
  },
};

describe.each([
  ["in degrees", "on Lambda"],
  ["across the dateline", "in a folder"],
  ["in a national CRS", "in a folder"],
])("after random edits %s, %s,", (placeName, host) => {
  it(
    "every cached tile equals a fresh render, and most were kept",
    async () => {
      const place = PLACES[placeName];
      const random = seeded(place.at(0, 0)[0] | 0);
      const land = landscape(random, place);
      const { stores, upload } = await HOSTS[host]();
      await upload(await land.files());
      await browse(stores, random, place, 10);
      const totals = { drawn: 0, kept: 0 };
      for (let round = 0; round < 4 * ROUNDS; round++) {
        clock.pass(random.pick([0, 600]));
        const { drawnTiles, keptTiles } = await upload(await land.edit());
        expect(await staleTiles(stores, "land"), `round ${round}`).toEqual([]);
        totals.drawn += drawnTiles;
        totals.kept += keptTiles;
      }
      expect(totals.drawn).toBeGreaterThan(0);
      expect(totals.kept).toBeGreaterThan(totals.drawn);
    },
    120_000 * ROUNDS,
  );
});

/** Wraps a storage so that its calls interleave with those of other jobs, and fail after `budget.calls` of them. */
function crashingStorage(storage, budget) {
  async function turn() {
    await new Promise((resolve) => setImmediate(resolve));
    if (--budget.calls < 0) throw new Error("killed");
  }
  const guarded =
    (method) =>
    (...parameters) =>
      turn().then(() => storage[method](...parameters));
  async function* list(...parameters) {
    await turn();
    yield* storage.list(...parameters);
  }
  const methods = ["read", "stat", "write", "delete"].map((method) => [method, guarded(method)]);
  return { location: storage.location, remote: false, list, ...Object.fromEntries(methods) };
}

it(
  "every cached tile ends up fresh when jobs run at once, in any order, twice, or crash, while uploads go on",
  async () => {
    const random = seeded(7);
    const place = { ...PLACES["in degrees"], zoom: 12 };
    const land = landscape(random, place);
    const stores = folderStores(await land.files());
    const queue = [firstMessage({ kind: "publish", map: "land" })];

    async function runOne(withFaults) {
      const [message] = queue.splice(random.integer(0, queue.length - 1), 1);
      if (!message) return;
      if (withFaults && random() < 0.1) queue.push(message);
      const budget = { calls: withFaults && random() < 0.3 ? random.integer(0, 40) : Infinity };
      const host = hostFor({ workspace: stores.workspace, derived: crashingStorage(stores.derived, budget) }, queue);
      const send = (messages) => (budget.calls < 0 ? Promise.reject(new Error("killed")) : host.send(messages));
      await runJob({ ...host, send }, message).catch((error) => {
        expect(error.message).toBe("killed");
        queue.push(message);
      });
      // A loaded release is cached for the next job together with this storage, so the storage must work again.
      budget.calls = Infinity;
    }

    async function upload() {
      await stores.put(await land.edit());
      queue.push(firstMessage({ kind: "publish", map: "land" }));
      await browse(stores, random, place, 1);
    }

    for (let round = 0; round < 3 * ROUNDS; round++) {
      for (let step = 0; step < 20; step++) {
        await Promise.all([runOne(true), runOne(true), random() < 0.2 && upload()]);
        clock.pass(random.pick([0, 0, 70]));
      }
      clock.pass(70);
      while (queue.length > 0) await runOne(false);
      expect(await staleTiles(stores, "land"), `round ${round}`).toEqual([]);
      const record = await readRecord(stores.derived, "land");
      expect([isSweepPending(record), record.seeded.generation]).toEqual([false, record.generation]);
    }
    expect((await keysUnder(stores.derived, "tiles/")).length).toBeGreaterThan(10);
  },
  120_000 * ROUNDS,
);
