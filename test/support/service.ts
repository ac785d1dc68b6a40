import { derivedStorage } from "../../core/map/workspace.ts";
import { openStorage } from "../../core/storage/open.ts";
import { createApp } from "../../functions/http/app.ts";
import { flatGeobuf } from "./flatgeobuf.ts";
import { decode } from "./pictures.ts";

export const RED = [255, 0, 0, 255];
export const GREEN = [0, 255, 0, 255];
export const BLUE = [0, 0, 255, 255];
export const HOSTILE = `<img src=x onerror="window.attacked=1"> & '</td>`;

export const fill = (colour) =>
  `<PolygonSymbolizer><Fill><CssParameter name="fill">${colour}</CssParameter></Fill></PolygonSymbolizer>`;
export const dot = (colour, size) =>
  `<PointSymbolizer><Graphic><Mark><WellKnownName>square</WellKnownName><Fill><CssParameter name="fill">${colour}</CssParameter></Fill></Mark><Size>${size}</Size></Graphic></PointSymbolizer>`;
const variable = (name, fallback) =>
  `<ogc:Function name="env"><ogc:Literal>${name}</ogc:Literal><ogc:Literal>${fallback}</ogc:Literal></ogc:Function>`;

/** An SLD document from the content of one rule for each layer's name. */
export function sld(rules) {
  const layers = Object.entries(rules).map(
    ([name, rule]) =>
      `<NamedLayer><Name>${name}</Name><UserStyle><FeatureTypeStyle>\n<Rule>${rule}</Rule>\n</FeatureTypeStyle></UserStyle></NamedLayer>`,
  );
  return `<StyledLayerDescriptor version="1.0.0" xmlns="http://www.opengis.net/sld" xmlns:ogc="http://www.opengis.net/ogc">\n${layers.join("\n")}\n</StyledLayerDescriptor>`;
}

export function box([west, south, east, north], properties) {
  const ring = [west, east, east, west, west].map((x, corner) => [x, [south, south, north, north, south][corner]]);
  return { type: "Feature", properties, geometry: { type: "Polygon", coordinates: [ring] } };
}

/**
 * The files of two maps. `farm` has red fields from 8 to 9 and from 10 to 11 east, between 46 and 47 north, and in the
 * first a blue well. `pond` is a green polygon that overlaps the second field.
 */
export async function farm() {
  const well = { type: "Point", coordinates: [8.5, 46.5] };
  return {
    "farm.map.json": {
      title: "Fields & <wells>",
      attribution: "© The farm",
      layers: [
        { name: "fields", title: "All fields", source: "data/fields.fgb", style: "styles/fields.sld" },
        { name: "wells", source: "data/wells.fgb", style: "styles/wells.sld" },
      ],
      grids: ["WorldCRS84Quad"],
    },
    "data/fields.fgb": await flatGeobuf([
      box([8, 46, 9, 47], { crop: "rye; winter", note: HOSTILE }),
      box([10, 46, 11, 47], { crop: "oats", note: null }),
    ]),
    "data/wells.fgb": await flatGeobuf([{ type: "Feature", properties: { depth: 12 }, geometry: well }]),
    "styles/fields.sld": sld({ fields: `<Name>all</Name><Title>Field</Title>${fill(variable("colour", "#ff0000"))}` }),
    "styles/wells.sld": sld({ wells: `<Title>Well</Title>${dot("#0000ff", 10)}` }),
    "styles/lush.sld": sld({ lush: fill("#00ff00") }),
    "pond.fgb": await flatGeobuf([box([10.5, 45.5, 11.5, 46.5], { name: "Mill pond" })]),
    "pond.sld": sld({ pond: fill("#00ff00") }),
  };
}

/** The application over a folder, with no socket. `get` takes a path with its query, and `lines` holds the log. */
export function openService(folder, settings = {}) {
  const workspace = openStorage(folder);
  const lines = [];
  const stores = { workspace, derived: derivedStorage(workspace) };
  const app = createApp({ stores, log: (entry) => lines.push(entry), ...settings });

  async function get(url, { method = "GET", headers, body, signal = new AbortController().signal } = {}) {
    const [path, query = ""] = url.split(/\?(.*)/s);
    const request = { id: `r${lines.length}`, method, path, query, body, headers: { host: "maps.test", ...headers } };
    const response = await app(request, signal);
    const text = Buffer.from(response.body).toString();
    return { ...response, text, json: () => JSON.parse(text), picture: () => decode(response.body) };
  }
  return { get, lines };
}

/** A path with a query. A parameter that is `undefined` is left out. */
export function withQuery(path, parameters) {
  return `${path}?${new URLSearchParams(Object.entries(parameters).filter(([, value]) => value !== undefined))}`;
}
