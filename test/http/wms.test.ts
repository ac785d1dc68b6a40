// The four WMS operations and their exceptions, called without a socket.
import { createCanvas } from "@napi-rs/canvas";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { openMap } from "../../core/index.ts";
import * as s from "../render/symbols/sld.ts";
import { flatGeobuf } from "../support/flatgeobuf.ts";
import { decode, differingPixels, pixelAt } from "../support/pictures.ts";
import { scratchFolder } from "../support/scratch.ts";
import { BLUE, box, dot, farm, fill, GREEN, HOSTILE, openService, RED, sld, withQuery } from "../support/service.ts";

const CLEAR = [0, 0, 0, 0];
const WHITE = [255, 255, 255, 255];

const icon = (href) =>
  `<PointSymbolizer><Graphic><ExternalGraphic><OnlineResource xmlns:xlink="http://www.w3.org/1999/xlink" xlink:href="${href}"/><Format>image/png</Format></ExternalGraphic></Graphic></PointSymbolizer>`;
const square = createCanvas(8, 8);
Object.assign(square.getContext("2d"), { fillStyle: "#00ff00" }).fillRect(0, 0, 8, 8);

const folder = scratchFolder({
  ...(await farm()),
  "sea.map.json": { background: "#0000ff", layers: [{ source: "pond.fgb", style: "pond.sld", name: "wells" }] },
  "pins.map.json": { layers: [{ source: "data/wells.fgb", style: "pins.sld", name: "pin" }] },
  "pins.sld": sld({ pins: icon("pin.png") }),
  "names.fgb": await flatGeobuf([{ type: "Point", coordinates: [8.78, 46.4] }]),
  "names.sld": sld({ names: "<TextSymbolizer><Label>Across the edge of a tile</Label></TextSymbolizer>" }),
  "pin.png": square.toBuffer("image/png"),
  "private.png": square.toBuffer("image/png"),
  "long.fgb": await flatGeobuf([box([8, 46, 9, 47], { serial: 9007199254740993n })]),
  "broken.map.json": { layers: [{ source: "gone.fgb" }] },
});
const { get } = openService(folder);

/** A GetMap at 40 pixels a degree, with its top left corner at 7.5 east and 47.5 north. */
const MAP = {
  SERVICE: "WMS",
  VERSION: "1.3.0",
  REQUEST: "GetMap",
  LAYERS: "farm",
  STYLES: "",
  CRS: "EPSG:4326",
  BBOX: "45,7.5,47.5,12",
  WIDTH: 180,
  HEIGHT: 100,
  FORMAT: "image/png",
  TRANSPARENT: "TRUE",
};
const PLACES = { field: [25, 25], well: [40, 40], oats: [110, 30], overlap: [130, 50], outside: [80, 90] };

const wms = (parameters) => get(withQuery("/wms", { ...MAP, ...parameters }));

async function coloursOf(parameters) {
  const response = await wms(parameters);
  expect(response.headers["content-type"], response.text).toBe("image/png");
  const picture = await response.picture();
  return Object.fromEntries(Object.entries(PLACES).map(([name, [x, y]]) => [name, pixelAt(picture, x, y)]));
}

describe("GetMap", () => {
  const map = openMap(join(folder, "farm.map.json"));
  const rendered = async (options) =>
    decode(await (await map).render({ bbox: [7.5, 45, 12, 47.5], width: 180, height: 100, ...options }));
  const eastFirst = "7.5,45,12,47.5";

  test.each([
    ["1.3.0, north first", {}],
    ["1.3.0 in CRS:84", { CRS: "CRS:84", BBOX: eastFirst }],
    ["1.1.1, east first", { VERSION: "1.1.1", CRS: undefined, SRS: "EPSG:4326", BBOX: eastFirst }],
    ["1.1.1 with a URN", { VERSION: "1.1.1", CRS: undefined, SRS: "urn:ogc:def:crs:EPSG::4326" }],
    ["no version", { VERSION: undefined, CRS: undefined, SRS: "EPSG:4326", BBOX: eastFirst }],
    ["each layer by name", { LAYERS: "farm:fields,farm:wells", STYLES: "fields,default" }],
    ["the style that the capabilities name", { STYLES: "default-style" }],
    ["PNG by another name", { FORMAT: "image/png; mode=8bit" }],
  ])("in %s is what the library draws", async (_, parameters) => {
    expect(differingPixels(await (await wms(parameters)).picture(), await rendered())).toEqual([]);
  });

  test("is north first in a projected CRS whose official axis order is north first", async () => {
    const asked = await wms({ CRS: "EPSG:3035", BBOX: "2500000,4100000,2700000,4460000" });
    const expected = await rendered({ crs: "EPSG:3035", bbox: [4100000, 2500000, 4460000, 2700000] });
    expect(differingPixels(await asked.picture(), expected)).toEqual([]);
    expect(expected.data).toContain(255);
  });

  test("with TILED is the tile, with the part of a label that belongs to its neighbour", async () => {
    const side = 40075016.6855785 / 1024;
    const BBOX = [25 * side, 149 * side, 26 * side, 150 * side].map((edge) => edge.toFixed(3)).join();
    const asked = { LAYERS: "names", CRS: "EPSG:3857", BBOX, WIDTH: 256, HEIGHT: 256 };
    const tile = await (await get("/tiles/names/10/537/362.png")).picture();
    expect(differingPixels(await (await wms({ ...asked, TILED: "true" })).picture(), tile)).toEqual([]);
    expect(differingPixels(await (await wms(asked)).picture(), tile)).not.toEqual([]);
  });

  test("takes names in any case, and as a posted form", async () => {
    const pairs = Object.entries(MAP).map(([name, value]) => [name.toLowerCase(), value]);
    const posted = await get("/wms", { method: "POST", body: String(new URLSearchParams(pairs)) });
    expect(differingPixels(await posted.picture(), await rendered())).toEqual([]);
  });

  test.each([{ FORMAT_OPTIONS: "dpi:180" }, { DPI: 180 }, { MAP_RESOLUTION: 180 }])("scales by %o", async (option) => {
    const picture = await (await wms(option)).picture();
    expect(differingPixels(picture, await rendered({ dpi: 180 }))).toEqual([]);
    expect(pixelAt(picture, 48, 40)).toEqual(BLUE);
  });

  const oats =
    "<Filter><PropertyIsEqualTo><PropertyName>crop</PropertyName><Literal>oats</Literal></PropertyIsEqualTo></Filter>";
  const both = "farm:fields,farm:wells";
  test.each([
    [{}, { field: RED, well: BLUE, outside: CLEAR }],
    [{ TRANSPARENT: undefined }, { outside: WHITE }],
    [{ TRANSPARENT: "false", BGCOLOR: "0x00FF00" }, { outside: GREEN }],
    [{ LAYERS: "farm,pond" }, { overlap: GREEN }],
    [{ LAYERS: "pond,farm" }, { overlap: RED }],
    [{ LAYERS: "fields" }, { well: RED }],
    [{ LAYERS: "sea,farm" }, { outside: BLUE, field: RED }],
    [{ LAYERS: "farm,sea" }, { outside: CLEAR, field: RED }],
    [{ LAYERS: "sea:wells" }, { outside: CLEAR, overlap: GREEN }],
    [
      { LAYERS: both, STYLES: "lush," },
      { field: GREEN, well: BLUE },
    ],
    [{ ENV: "colour:#00ff00;other:a\\;b" }, { field: GREEN }],
    [{ CQL_FILTER: "crop = 'oats'" }, { field: CLEAR, oats: RED, well: BLUE }],
    [
      { LAYERS: both, CQL_FILTER: "crop = 'rye; winter';depth > 20" },
      { field: RED, oats: CLEAR, well: RED },
    ],
    [
      { LAYERS: both, CQL_FILTER: "INCLUDE;EXCLUDE" },
      { oats: RED, well: RED },
    ],
    [{ CQL_FILTER: "BBOX(the_geom, 1100000, 5700000, 1300000, 6000000, 'EPSG:3857')" }, { oats: RED, well: CLEAR }],
    [
      { LAYERS: both, FILTER: `(${oats})()` },
      { field: CLEAR, oats: RED, well: BLUE },
    ],
    [
      { LAYERS: "fields", FEATUREID: "fields.1" },
      { field: CLEAR, oats: RED },
    ],
    [{ SLD_BODY: sld({ wells: dot("#00ff00", 10) }) }, { field: RED, well: GREEN }],
    [{ LAYERS: "pond", SLD_BODY: sld({ other: fill("#0000ff") }) }, { overlap: BLUE }],
    [
      { LAYERS: undefined, SLD_BODY: sld({ pond: fill("#0000ff"), "farm:fields": fill("#00ff00") }) },
      { overlap: GREEN },
    ],
    [{ LAYERS: "pins", SLD_BODY: sld({ pins: icon("pin.png") }) }, { well: GREEN }],
  ])("with %j", async (parameters, expected) => {
    expect(await coloursOf(parameters)).toMatchObject(expected);
  });

  test.each(["private.png", "../private.png", `file://${folder}/private.png`, "http://127.0.0.1:9/pin.png"])(
    "draws a grey square when the request's style names %s",
    async (href) => {
      const { well } = await coloursOf({ LAYERS: "pins", SLD_BODY: sld({ pins: icon(href) }) });
      expect(well).toEqual([128, 128, 128, 255]);
    },
  );

  test("leaves no trace of a request's style in the next", async () => {
    await wms({ ENV: "colour:#00ff00", CQL_FILTER: "crop = 'oats'" });
    expect(await coloursOf({})).toMatchObject({ field: RED, oats: RED });
  });

  test.each([
    ["image/jpeg", /^.{6}JFIF/s],
    ["image/webp", /^RIFF/],
    ["application/pdf", /^%PDF/],
    ["image/svg+xml", /<svg/],
  ])("returns %s", async (FORMAT, start) => {
    const { headers, body } = await wms({ FORMAT });
    expect([headers["content-type"], Buffer.from(body).toString("latin1")]).toEqual([
      FORMAT,
      expect.stringMatching(start),
    ]);
  });
});

describe("an exception", () => {
  test.each([
    [{ LAYERS: "frm" }, "LayerNotDefined", /did you mean &quot;farm/],
    [{ LAYERS: "wells" }, "LayerNotDefined", /farm:wells or sea:wells/],
    [{ LAYERS: "<b>\u0001" }, "LayerNotDefined", /&lt;b&gt;\ufffd/],
    [{ LAYERS: undefined }, "MissingParameterValue", /LAYERS/],
    [{ LAYERS: Array(65).fill("pond").join() }, "InvalidParameterValue", /limit of 64/],
    [{ LAYERS: "pond", STYLES: "arid" }, "StyleNotDefined", /arid/],
    [{ CRS: "EPSG:999999" }, "InvalidCRS", /999999/],
    [{ CRS: "+proj=merc +nadgrids=x" }, "InvalidCRS", /a code/],
    [{ VERSION: "1.1.1", CRS: undefined, SRS: "EPSG:999999" }, "InvalidSRS", /999999/],
    [{ FORMAT: "image/bmp" }, "InvalidFormat", /image\/png/],
    [{ BBOX: "47,7,45,12" }, "InvalidParameterValue", /BBOX/],
    [{ BBOX: "45,,47,12" }, "InvalidParameterValue", /four numbers/],
    [{ WIDTH: 5001 }, "InvalidParameterValue", /limit of 5000/],
    [{ DPI: 1201 }, "InvalidParameterValue", /1 to 1200/],
    [{ REQUEST: "GetFeatureInfo", QUERY_LAYERS: "farm", BUFFER: 101 }, "InvalidParameterValue", /0 to 100/],
    [{ REQUEST: "GetLegendGraphic", LAYER: "farm", WIDTH: 513 }, "InvalidParameterValue", /limit of 512/],
    [{ ANGLE: 30 }, "InvalidParameterValue", /ANGLE/],
    [{ CQL_FILTER: "crop =" }, "InvalidParameterValue", /CQL_FILTER/],
    [{ CQL_FILTER: "colour = 1" }, "InvalidParameterValue", /no attribute &quot;colour/],
    [{ CQL_FILTER: "INCLUDE;INCLUDE" }, "InvalidParameterValue", /2 filters for 1/],
    [{ SLD: "http://127.0.0.1:9/a.sld" }, "InvalidParameterValue", /fetches no URL/],
    [{ REQUEST: "DescribeLayer" }, "OperationNotSupported", /GetMap/],
    [{ REQUEST: "GetFeatureInfo", QUERY_LAYERS: "farm", I: 180, J: 0 }, "InvalidPoint", /0 to 179/],
    [{ REQUEST: "GetFeatureInfo", QUERY_LAYERS: "farm", INFO_FORMAT: "text/csv" }, "InvalidFormat", /text\/html/],
    [{ REQUEST: "GetLegendGraphic", LAYER: "farm", RULE: "none" }, "InvalidParameterValue", /none/],
  ])("for %j is %s", async (parameters, code, cause) => {
    const { status, headers, text } = await wms(parameters);
    expect(text).toContain(`<ServiceException code="${code}"`);
    expect(text).toMatch(cause);
    const type = parameters.VERSION === "1.1.1" ? "application/vnd.ogc.se_xml" : "text/xml";
    expect([status, headers["content-type"], headers["cache-control"]]).toEqual([400, type, "no-store"]);
  });

  const styled = (rules) => ({ LAYERS: "pond", SLD_BODY: s.sld(rules) });
  const stars = s.graphicFill(s.graphic(s.mark("star"), 1000));
  const scattered = s.options({ random: "free", "random-tile-size": 2000, "random-symbol-count": 10_000 });
  const entries = Array.from({ length: 2001 }, (_, index) =>
    s.rule(`<Title>${index}</Title>`, s.line(s.stroke("#000"))),
  );

  test.each([
    ["copies of the world", { BBOX: "-90,-20000,90,20000" }, /over 64 times/],
    [
      "copies of the world under a click",
      { BBOX: "45,7,48,1e18", REQUEST: "GetFeatureInfo", QUERY_LAYERS: "farm", I: 1, J: 1 },
      /over 64 times/,
    ],
    ["the work of a pattern", styled(s.rule(s.polygon(stars, scattered))), /overlap too much/],
    [
      "a legend's entries",
      { ...styled(entries.join("")), REQUEST: "GetLegendGraphic", LAYER: "pond", WIDTH: 20, HEIGHT: 20 },
      /2000 entries/,
    ],
  ])("names the limit on %s", async (_, parameters, cause) => {
    expect(await wms(parameters)).toMatchObject({ status: 400, text: expect.stringMatching(cause) });
  });

  test("blames the server for a broken map, and the client for a broken SLD_BODY", async () => {
    expect(await wms({ LAYERS: "broken" })).toMatchObject({ status: 500, text: expect.stringContaining("gone.fgb") });
    expect(await wms({ SLD_BODY: "<a>\n</b>" })).toMatchObject({
      status: 400,
      text: expect.stringContaining("SLD_BODY:2"),
    });
  });

  test("is written in the image, or leaves it blank, on request", async () => {
    const written = await wms({ LAYERS: "none", EXCEPTIONS: "application/vnd.ogc.se_inimage" });
    const blank = await (await wms({ LAYERS: "none", EXCEPTIONS: "BLANK" })).picture();
    expect([written.status, written.headers["cache-control"]]).toEqual([200, "no-store"]);
    expect([blank.width, blank.height, Math.max(...blank.data)]).toEqual([180, 100, 0]);
    expect(differingPixels(await written.picture(), blank).length).toBeGreaterThan(200);
    expect((await wms({ WIDTH: 0, EXCEPTIONS: "INIMAGE" })).headers["content-type"]).toBe("text/xml");
  });

  test("comes in place of an image that is too large for the host", async () => {
    const { status, text } = await openService(folder, { maxBytes: 50 }).get(withQuery("/wms", MAP));
    expect([status, text]).toEqual([400, expect.stringMatching(/<ServiceException>.*over the limit of 50/)]);
  });
});

describe("GetFeatureInfo", () => {
  const info = (place, parameters) => {
    const [I, J] = PLACES[place];
    return wms({
      REQUEST: "GetFeatureInfo",
      QUERY_LAYERS: "farm",
      INFO_FORMAT: "application/json",
      I,
      J,
      ...parameters,
    });
  };
  const idsAt = async (place, parameters) => (await info(place, parameters)).json().features.map(({ id }) => id);

  test("returns what is drawn, topmost first, and one feature a layer unless asked for more", async () => {
    expect(await idsAt("well")).toEqual(["wells.0"]);
    expect(await idsAt("well", { FEATURE_COUNT: 5 })).toEqual(["wells.0", "fields.0"]);
    expect(await idsAt("well", { QUERY_LAYERS: "farm:fields" })).toEqual(["fields.0"]);
    expect(await idsAt("overlap", { LAYERS: "farm,pond", QUERY_LAYERS: "farm,pond" })).toEqual(["pond.0", "fields.1"]);
    expect(await idsAt("outside")).toEqual([]);
  });

  test("follows the request's filter and style", async () => {
    expect(await idsAt("well", { CQL_FILTER: "depth > 20" })).toEqual(["fields.0"]);
    expect(await idsAt("field", { SLD_BODY: sld({ wells: dot("#0000ff", 40) }) })).toEqual(["wells.0"]);
  });

  test("returns geometry in the request's CRS", async () => {
    const around = { VERSION: "1.1.1", CRS: undefined, SRS: "EPSG:3857", BBOX: "946000,5860000,946400,5861600" };
    const { features, crs } = (await info("well", { ...around, I: undefined, J: undefined, X: 97, Y: 48 })).json();
    expect(crs.properties.name).toBe("urn:ogc:def:crs:EPSG::3857");
    expect(features[0]).toMatchObject({ layer: "wells", properties: { depth: 12 } });
    expect(features[0].geometry.coordinates.map(Math.round)).toEqual([946216, 5860840]);
  });

  test("keeps attributes as they are in every format", async () => {
    expect((await info("field")).json().features[0].properties.note).toBe(HOSTILE);
    expect((await info("field", { INFO_FORMAT: undefined })).text).toContain(`note = ${HOSTILE}\n`);
    const page = (await info("field", { INFO_FORMAT: "text/html" })).text;
    expect(page).toContain("<td>&lt;img src=x onerror=&quot;window.attacked=1&quot;&gt; &amp; &#39;&lt;/td&gt;</td>");
    expect((await info("field", { LAYERS: "long", QUERY_LAYERS: "long" })).text).toContain('"serial":9007199254740993');
  });
});

describe("GetLegendGraphic", () => {
  const legend = async (parameters) =>
    (await get(withQuery("/wms", { REQUEST: "GetLegendGraphic", ...parameters }))).picture();

  test("returns one rule as a swatch of the size asked for", async () => {
    const swatch = await legend({ LAYER: "farm:fields", RULE: "all", WIDTH: 30, HEIGHT: 16, ENV: "colour:#0000ff" });
    expect([swatch.width, swatch.height, pixelAt(swatch, 15, 8)]).toEqual([30, 16, BLUE]);
  });

  test("returns all the layers of a map, larger at a higher dpi", async () => {
    const [one, all] = [await legend({ LAYER: "farm:wells" }), await legend({ LAYER: "farm" })];
    expect(all.height).toBeGreaterThan(one.height * 2);
    expect((await legend({ LAYER: "farm", LEGEND_OPTIONS: "dpi:181" })).height / all.height).toBeCloseTo(2, 1);
  });
});

test.each([
  [undefined, "1.3.0"],
  ["2.0.0", "1.3.0"],
  ["1.2.0", "1.1.1"],
  ["1.0.0", "1.1.1"],
])("GetCapabilities for version %s is of %s, and lists the maps that can be drawn", async (VERSION, version) => {
  const { text } = await get(withQuery("/wms", { SERVICE: "WMS", REQUEST: "GetCapabilities", VERSION }));
  expect(text).toContain(`Capabilities version="${version}"`);
  const names = [...text.matchAll(/<Layer queryable="1">\s*<Name>(.*?)</g)].map(([, name]) => name);
  expect(names).toEqual([
    "farm",
    "farm:fields",
    "farm:wells",
    "long",
    "names",
    "pins",
    "pins:pin",
    "pond",
    "sea",
    "sea:wells",
  ]);
  expect(text).toContain('xlink:href="http://maps.test/wms?"');
});
