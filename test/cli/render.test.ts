import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { box, point, polygon } from "../support/features.ts";
import { flatGeobuf } from "../support/flatgeobuf.ts";
import { decode, pixelAt } from "../support/pictures.ts";
import { scratchFolder } from "../support/scratch.ts";
import { CLI } from "../support/serve.ts";
import { fill, rule, sld } from "../support/styles.ts";

const icon =
  '<PointSymbolizer><Graphic><ExternalGraphic><OnlineResource xmlns:xlink="http://www.w3.org/1999/xlink" xlink:href="icon.svg"/><Format>image/svg+xml</Format></ExternalGraphic></Graphic></PointSymbolizer>';
const call = (name, ...args) => `<ogc:Function name="${name}">${args.join("")}</ogc:Function>`;
const text = (value) => `<ogc:Literal>${value}</ogc:Literal>`;
const holds = (test) => `<ogc:PropertyIsEqualTo>${test}${text(true)}</ogc:PropertyIsEqualTo>`;
const track = call("geomFromWKT", text("LINESTRING (0 0, 10 10)"));
/** This filter needs each library that is loaded on demand: regular expressions, overlays and exact predicates. */
const rare = `<ogc:Filter><ogc:And>${[
  holds(call("strMatches", text("field"), text("f.*d"))),
  holds(call("crosses", track, call("buffer", call("centroid", track), text(1)))),
].join("")}</ogc:And></ogc:Filter>`;
const cwd = scratchFolder({
  "data/field.fgb": await flatGeobuf([polygon(box(-60, -30, 60, 30))]),
  "data/field.sld": sld(rule(fill("#ff0000"))),
  "data/well.fgb": await flatGeobuf([point(1, 1)]),
  "data/broken.fgb": "not FlatGeobuf at all",
  "styles/rare.sld": sld(rule(rare, fill("#00ff00"))),
  "styles/well.sld": sld(rule(icon)),
  "styles/icon.svg":
    '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><rect width="9" height="9" fill="#00f"/></svg>',
});
const render = (line) =>
  spawnSync(process.execPath, [CLI, "render", ...line.split(" ")], {
    cwd,
    encoding: "utf8",
  });

test.each([
  ["data/field.fgb --size 80 -o out/a.png", [80, 40], [255, 0, 0, 255]],
  ["data/field.fgb --size 30x50 --crs EPSG:3857 --bbox -1000,-1000,1000,1000 -o b.png", [30, 50], [255, 0, 0, 255]],
  ["data/field.fgb --style styles/rare.sld --size 80 -o rare.png", [80, 40], [0, 255, 0, 255]],
  ["data/field.fgb --tile 0/0/0@2x -o c.PNG", [512, 512], [255, 0, 0, 255]],
  ["data/well.fgb --style styles/well.sld --size x20 -o d.png", [20, 20], [0, 0, 255, 255]],
])("render %s", async (line, size, colour) => {
  expect(render(line)).toMatchObject({ status: 0, stderr: "" });
  const picture = await decode(readFileSync(join(cwd, line.split(" ").at(-1))));
  expect([picture.width, picture.height]).toEqual(size);
  expect(pixelAt(picture, size[0] / 2, size[1] / 2)).toEqual(colour);
});

test.each([
  ["data/broken.fgb -o no.png", 1, /broken\.fgb: .*FlatGeobuf/],
  ["data/field.fgb --style none.sld -o no.png", 1, /none\.sld: the file was not found/],
  ["data/field.fgb --tile 1/5/5 -o no.png", 1, /no tile 1\/5\/5/],
  ["data/field.fgb --tile 0/0/0 --size 9 -o no.png", 2, /cannot be used with/],
  ["data/field.fgb --size big -o no.png", 2, /800x600/],
  ["data/field.fgb -o no.gif", 2, /\.png/],
])("render %s fails", (line, status, message) => {
  expect(render(line)).toMatchObject({ status, stderr: expect.stringMatching(message) });
  expect(existsSync(join(cwd, "no.png"))).toBe(false);
});
