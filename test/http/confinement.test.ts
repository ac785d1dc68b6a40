// Neither a request nor a map file can make the service read a file outside the workspace, reveal a source file, or
// fetch a URL. A server on loopback records any fetch.
import { once } from "node:events";
import { symlinkSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { afterAll, afterEach, expect, test } from "vitest";
import { scratchFolder } from "../support/scratch.ts";
import { farm, fill, openService, sld, withQuery } from "../support/service.ts";

const SECRET = "hunter2";
const files = await farm();
const parent = scratchFolder({
  "private.fgb": files["pond.fgb"],
  "private.sld": files["pond.sld"],
  "private.txt": SECRET,
  ...Object.fromEntries(Object.entries(files).map(([name, content]) => [`maps/${name}`, content])),
  "maps/.hidden.fgb": files["pond.fgb"],
  "maps/.tilepress/state/secret.json": JSON.stringify(SECRET),
  "maps/.tilepress/outputs/farm/a.svg": "<svg/>",
});
const folder = join(parent, "maps");
symlinkSync(join(parent, "private.fgb"), join(folder, "linked.fgb"));
symlinkSync(join(parent, "private.sld"), join(folder, "styles/linked.sld"));
symlinkSync(join(parent, "private.txt"), join(folder, ".tilepress/outputs/farm/linked.txt"));
symlinkSync(parent, join(folder, "up"));
const { get } = openService(folder);

const fetched = [];
const otherServer = createServer(({ url }, response) => response.end(SECRET, () => fetched.push(url)));
await once(otherServer.listen(0, "127.0.0.1"), "listening");
const OTHER_SERVER = `http://127.0.0.1:${otherServer.address().port}`;
afterEach(() => expect(fetched.splice(0)).toEqual([]));
afterAll(() => otherServer.close());

const GET_MAP = {
  request: "GetMap",
  layers: "pond",
  crs: "CRS:84",
  bbox: "7,45,12,48",
  width: 8,
  height: 8,
  format: "png",
};

async function expectRefusal(path, cause = /./) {
  const { status, text } = await get(path);
  expect(status).toBeGreaterThanOrEqual(400);
  expect(text).toMatch(cause);
  expect(text).not.toContain(SECRET);
  return text;
}

test.each([
  "/pond.fgb",
  "/farm.map.json",
  "/styles/fields.sld",
  "/.tilepress/state/secret.json",
  "/tiles/../pond.fgb",
  "/tiles/farm/../../pond.fgb",
  "/tiles/..%2Fprivate/0/0/0.png",
  "/tiles/..%5Cprivate.json",
  "/tiles/data%2Ffields/0/0/0.png",
  "/tiles/.hidden/0/0/0.png",
  "/tiles/linked/0/0/0.png",
  "/tiles/pond%00/0/0/0.png",
  "/viewer/../fonts/LICENSE.txt",
  "/viewer/maps/..%2Fprivate/thumbnail.png",
  "/outputs/../state/secret.json",
  "/outputs/farm/../../state/secret.json",
  "/outputs/farm/%2e%2e%2f%2e%2e%2f%2e%2e%2fpond.fgb",
  "/outputs/farm/linked.txt",
  "/wms?request=GetLegendGraphic&layer=pond&style=linked",
  "/wmts/1.0.0/..%2Fprivate/default/WebMercatorQuad/0/0/0.png",
  "/wms?request=GetLegendGraphic&layer=../private",
  "/wms?request=GetLegendGraphic&layer=pond&style=../maps/pond",
])("%s reveals no file", async (path) => {
  expect(await expectRefusal(path)).not.toContain(parent);
});

test.each([
  ["a source above it", { source: "../private.fgb" }],
  ["a source by its full path", { source: join(parent, "private.fgb") }],
  ["a source behind a link", { source: "up/private.fgb" }],
  ["a source at a URL", { source: `${OTHER_SERVER}/a.fgb` }],
  ["a style above it", { style: "../private.sld" }],
  ["a style behind a link", { style: "styles/linked.sld" }],
  ["a style at a URL", { style: `${OTHER_SERVER}/a.sld` }],
  ["a shift grid above it", { crs: "+proj=longlat +nadgrids=../../private.txt" }],
  ["a tile grid above it", {}, { grids: ["../private.json"] }],
  ["an output above it", {}, { outputs: [{ path: "../../../../private.png" }] }],
])("a map file cannot leave the workspace for %s", async (title, layer, others = {}) => {
  const name = title.replaceAll(" ", "-");
  writeFileSync(
    join(folder, `${name}.map.json`),
    JSON.stringify({ layers: [{ source: "pond.fgb", ...layer }], ...others }),
  );
  await expectRefusal(`/tiles/${name}/0/0/0.png`, /workspace|folder/);
});

test.each([`file://${parent}/private.txt`, "../private.txt", `${OTHER_SERVER}/entity`])(
  "an entity in a request does not read %s",
  async (location) => {
    const doctype = `<!DOCTYPE x SYSTEM "${location}" [<!ENTITY e SYSTEM "${location}">]>`;
    const style = doctype + sld({ pond: "<MinScaleDenominator>&e;</MinScaleDenominator>" });
    const filter = `${doctype}<Filter><PropertyIsNull><PropertyName>&e;</PropertyName></PropertyIsNull></Filter>`;
    await expectRefusal(withQuery("/wms", { ...GET_MAP, sld_body: style }), /undefined entity/);
    await expectRefusal(withQuery("/wms", { ...GET_MAP, filter }), /undefined entity/);
  },
);

test("no URL in a request is fetched", async () => {
  await expectRefusal(withQuery("/wms", { ...GET_MAP, sld: `${OTHER_SERVER}/a.sld` }), /fetches no URL/);
  await expectRefusal(withQuery("/wms", { ...GET_MAP, crs: `${OTHER_SERVER}/crs` }), /must be a code/);
  const resource = `<OnlineResource href="${OTHER_SERVER}/a.png"/>`;
  const graphics = `<ExternalGraphic>${resource}</ExternalGraphic><Mark>${resource}<Format>ttf</Format><MarkIndex>65</MarkIndex></Mark>`;
  const rule = `${fill("#000")}<PointSymbolizer><Graphic>${graphics}</Graphic></PointSymbolizer>`;
  const style = `<!DOCTYPE x SYSTEM "${OTHER_SERVER}/a.dtd">${sld({ pond: rule })}`;
  expect((await get(withQuery("/wms", { ...GET_MAP, sld_body: style }))).status).toBe(200);
});

test("the viewer's list of broken maps contains no local path", async () => {
  writeFileSync(join(folder, "gone.map.json"), JSON.stringify({ layers: [{ source: "data/gone.fgb" }] }));
  const { maps } = (await get("/viewer/maps.json")).json();
  const shown = maps.filter(({ name }) => !name.includes("full-path"));
  expect(shown.find(({ name }) => name === "gone").error.file).toBe("data/gone.fgb");
  expect(JSON.stringify(shown)).not.toContain(parent);
});
