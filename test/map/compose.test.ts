// A WMS request that sets a filter, variables or a style must read no more features than a plain one. The styles here
// take a size from an attribute, so finding their buffer takes a scan of the whole source, which must happen only once.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { loadMap } from "../../core/map/load.ts";
import { buildOverviews } from "../../core/publish/overviews/build.ts";
import { openStorage } from "../../core/storage/open.ts";
import { coast, feature, point, polygon } from "../support/features.ts";
import { flatGeobuf } from "../support/flatgeobuf.ts";
import { pixelAt } from "../support/pictures.ts";
import { seeded } from "../support/random.ts";
import { scratchFolder } from "../support/scratch.ts";
import { BLUE, GREEN, openService, RED, withQuery } from "../support/service.ts";
import { dot, fill, property, rule, sld, where } from "../support/styles.ts";

const CLEAR = [0, 0, 0, 0];
const FAR_AWAY = 5000;
const variable = (name, fallback) =>
  `<ogc:Function name="env"><ogc:Literal>${name}</ogc:Literal><ogc:Literal>${fallback}</ogc:Literal></ogc:Function>`;
const sizedDot = (colour) => dot(colour, property("size"));
const sizedLabel = `<TextSymbolizer><Label>${property("kind")}</Label>
  <Font><CssParameter name="font-size">${property("size")}</CssParameter></Font></TextSymbolizer>`;

/** Two points are in the view, at the pixels (25, 50) and (75, 50). */
const POINTS = [
  feature(point(0.25, 0.5), { kind: "a", size: 10 }),
  feature(point(0.75, 0.5), { kind: "b", size: 12 }),
  ...Array.from({ length: FAR_AWAY }, (_, index) => feature(point(100 + index / 100, 40), { kind: "c", size: 8 })),
];

/** Serves the map `m`. `getMap` resolves to the colours at the two points, and the features read from the source. */
async function serve(features, files, { publish = false, bbox = "0,0,1,1" } = {}) {
  const folder = scratchFolder({ "m.fgb": await flatGeobuf(features), ...files });
  const map = await loadMap(openStorage(folder), "m");
  if (publish) await buildOverviews(map);
  // A file is opened once in a process, so the service reads through this same object.
  const { source } = map.layers[0];
  const scan = source.scan;
  let read = 0;
  source.scan = async function* (hints) {
    for await (const batch of scan(hints)) {
      read += batch.length;
      yield batch;
    }
  };
  const { get } = openService(folder);
  async function getMap(parameters = {}) {
    read = 0;
    const request = { service: "WMS", version: "1.1.1", request: "GetMap", layers: "m", srs: "EPSG:4326", bbox };
    const image = { width: 100, height: 100, format: "image/png", transparent: true };
    const response = await get(withQuery("/wms", { ...request, ...image, ...parameters }));
    if (response.headers["content-type"] !== "image/png") return { error: response.text };
    const picture = await response.picture();
    return { read, colours: [pixelAt(picture, 25, 50), pixelAt(picture, 75, 50)] };
  }
  return { getMap, folder };
}

describe("after the first request", () => {
  const style = sld(rule(sizedDot(variable("colour", "#ff0000"))));
  const files = { "m.sld": style, "styles/green.sld": sld(rule(sizedDot("#00ff00"))) };

  test("a filter or a colour variable reads what a plain request does", async () => {
    const { getMap } = await serve(POINTS, files);
    expect((await getMap()).read).toBe(POINTS.length + 2);
    expect(await getMap()).toEqual({ read: 2, colours: [RED, RED] });
    expect(await getMap({ cql_filter: "kind = 'a'" })).toEqual({ read: 2, colours: [RED, CLEAR] });
    expect(await getMap({ filter: where("kind", "b") })).toEqual({ read: 2, colours: [CLEAR, RED] });
    expect(await getMap({ env: "colour:#0000ff" })).toEqual({ read: 2, colours: [BLUE, BLUE] });
    expect(await getMap({ env: "colour:#00ff00", cql_filter: "size > 11" })).toEqual({
      read: 2,
      colours: [CLEAR, GREEN],
    });
    expect(await getMap()).toEqual({ read: 2, colours: [RED, RED] });
  });

  test("a stored style is not measured again", async () => {
    const { getMap } = await serve(POINTS, files);
    await getMap({ styles: "green" });
    expect(await getMap({ styles: "green" })).toEqual({ read: 2, colours: [GREEN, GREEN] });
  });

  test("a style that is sent is not measured again, even in another colour", async () => {
    const { getMap } = await serve(POINTS, files);
    await getMap({ sld_body: sld(rule(sizedDot("#00ff00"))) });
    expect(await getMap({ sld_body: sld(rule(sizedDot("#00ff00"))) })).toEqual({ read: 2, colours: [GREEN, GREEN] });
    expect(await getMap({ sld_body: sld(rule(sizedDot("#0000ff"))) })).toEqual({ read: 2, colours: [BLUE, BLUE] });
  });

  test("labels with a size from the data are not measured again", async () => {
    const { getMap } = await serve(POINTS, { "m.sld": sld(rule(sizedLabel)) });
    expect((await getMap({ cql_filter: "kind = 'a'" })).read).toBeGreaterThan(FAR_AWAY);
    expect((await getMap({ cql_filter: "kind = 'b'" })).read).toBe(2);
    expect((await getMap()).read).toBe(2);
  });

  test("a rule that highlights by a variable is measured once for all its values", async () => {
    const highlight = where("kind", "chosen").replace("<ogc:Literal>chosen</ogc:Literal>", variable("chosen", "none"));
    const { getMap } = await serve(POINTS, { "m.sld": sld(rule(highlight, sizedDot("#ff0000"))) });
    expect((await getMap({ env: "chosen:a" })).colours).toEqual([RED, CLEAR]);
    expect(await getMap({ env: "chosen:b" })).toEqual({ read: 2, colours: [CLEAR, RED] });
  });
});

test("a variable that changes a size gets a buffer of its own", async () => {
  const size = `<ogc:Mul>${property("size")}${variable("zoom", 1)}</ogc:Mul>`;
  const outside = [feature(point(-1, 0.5), { size: 10 })];
  const { getMap } = await serve(outside, { "m.sld": sld(rule(dot("#ff0000", size))) });
  expect((await getMap()).colours).toEqual([CLEAR, CLEAR]);
  expect((await getMap({ env: "zoom:30" })).colours).toEqual([RED, CLEAR]);
});

test.each([
  ["symbol", sizedDot("#ff0000")],
  [
    "label",
    dot("#ff0000", 10) +
      `<TextSymbolizer><Label>x</Label><Halo><Radius>${property("size")}</Radius></Halo></TextSymbolizer>`,
  ],
])("a filter can leave out the feature whose %s is over the size limit", async (_, symbolizers) => {
  const features = [feature(point(0.25, 0.5), { size: 6 }), feature(point(100, 40), { size: 1e6 })];
  const { getMap } = await serve(features, { "m.sld": sld(rule(symbolizers)) });
  expect((await getMap()).error).toMatch(/over the limit/);
  const { colours } = await getMap({ cql_filter: "size < 100" });
  expect([colours[0][3], colours[1][3]]).toEqual([255, 0]);
});

describe("on a published map", () => {
  test("not even the first filtered request reads the whole source", async () => {
    const { getMap, folder } = await serve(POINTS, { "m.sld": sld(rule(sizedDot("#ff0000"))) }, { publish: true });
    expect(await getMap({ cql_filter: "kind = 'a'" })).toEqual({ read: 2, colours: [RED, CLEAR] });
    // Every release must read and write these names.
    const { reaches } = JSON.parse(readFileSync(join(folder, ".tilepress/overviews/m/manifest.json"), "utf8"));
    const stored = { pixels: expect.any(Number), overshoot: 0 };
    expect(reaches.layers).toEqual([{ "0 1 false": stored, "0 2 false": stored }]);
  });

  test("a filter on a column that the style reads is answered from an overview", async () => {
    const island = (x, kind) => feature(polygon(coast(x, 0, 8, 30_000, seeded(x))), { kind });
    const style = sld(rule(where("kind", "a"), fill("#ff0000")) + rule(where("kind", "b"), fill("#0000ff")));
    const options = { publish: true, bbox: "-40,-40,40,40" };
    const { getMap } = await serve([island(-20, "a"), island(20, "b")], { "m.sld": style }, options);
    expect(await getMap()).toEqual({ read: 0, colours: [RED, BLUE] });
    expect(await getMap({ cql_filter: "kind = 'b'" })).toEqual({ read: 0, colours: [CLEAR, BLUE] });
  });
});
