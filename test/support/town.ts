import { drawTile } from "../../core/map/draw-tile.ts";
import { loadMap } from "../../core/map/load.ts";
import { parseTileKey, tilesPrefix } from "../../core/state/keys.ts";
import { flatGeobuf } from "./flatgeobuf.ts";

/** A style of one rule for each of `rules`, which are the XML inside `<Rule>`. */
export function sld(...rules) {
  return `<StyledLayerDescriptor version="1.0.0" xmlns="http://www.opengis.net/sld" xmlns:ogc="http://www.opengis.net/ogc">
<NamedLayer><UserStyle><FeatureTypeStyle>${rules.map((rule) => `<Rule>${rule}</Rule>`).join("\n")}</FeatureTypeStyle></UserStyle></NamedLayer>
</StyledLayerDescriptor>`;
}

export const property = (name) => `<ogc:PropertyName>${name}</ogc:PropertyName>`;
const fill = (colour) => `<Fill><CssParameter name="fill">${colour}</CssParameter></Fill>`;
export const area = (colour) => `<PolygonSymbolizer>${fill(colour)}<Stroke/></PolygonSymbolizer>`;
export const dot = (size, colour = "#cc3333") =>
  `<PointSymbolizer><Graphic><Mark><WellKnownName>circle</WellKnownName>${fill(colour)}</Mark><Size>${size}</Size></Graphic></PointSymbolizer>`;
export const label = (placement = "") =>
  `<TextSymbolizer><Label>${property("name")}</Label><Font><CssParameter name="font-size">13</CssParameter></Font>${placement}<Halo/></TextSymbolizer>`;

export function feature(type, coordinates, properties = {}) {
  return { type: "Feature", geometry: { type, coordinates }, properties };
}

export function square(x, y, side, properties) {
  const ring = [
    [0, 0],
    [1, 0],
    [1, 1],
    [0, 1],
    [0, 0],
  ];
  return feature("Polygon", [ring.map(([east, north]) => [x + east * side, y + north * side])], properties);
}

/** `side` by `side` buildings, about 100 m apart. */
export function buildings(side) {
  return Array.from({ length: side * side }, (_, index) =>
    square(9.5 + (index % side) * 0.0014, 47.1 + Math.floor(index / side) * 0.001, 0.0005, { colour: "#ccbbaa" }),
  );
}

export function repainted(features, index, colour) {
  return features.with(index, { ...features[index], properties: { ...features[index].properties, colour } });
}

/** The files of the map `town`. */
export async function townFiles(features, settings = {}) {
  return {
    "data/buildings.fgb": await flatGeobuf(features),
    "styles/buildings.sld": sld(area(property("colour"))),
    "town.map.json": { layers: [{ source: "data/buildings.fgb", style: "styles/buildings.sld" }], ...settings },
  };
}

export async function keysUnder(storage, prefix = "") {
  const keys = [];
  for await (const { key } of storage.list(prefix)) keys.push(key);
  return keys;
}

/** The keys of a map's cached tiles whose bytes are not those of a fresh render. */
export async function staleTiles({ workspace, derived }, name) {
  const map = await loadMap(workspace, name, { derived });
  const stale = [];
  for (const key of await keysUnder(derived, tilesPrefix(name))) {
    const [cached, fresh] = await Promise.all([derived.read(key), drawTile(map, parseTileKey(name, key))]);
    if (Buffer.compare(cached.bytes, fresh) !== 0) stale.push(key);
  }
  return stale;
}
