// The `Layer` elements of the WMS capabilities: one root, the maps inside it, and each map's layers inside the map.
import { CRS84, WEB_MERCATOR, WGS84, type Crs } from "../../../core/api/base.ts";
import { isEmptyEnvelope, transformEnvelope, unionOfEnvelopes, type Envelope } from "../../../core/api/spatial.ts";
import { PIXEL_SIZE, type Layer, type LoadedMap } from "../../../core/api/tiles.ts";
import { boundsOf, withinMercator } from "../extent.ts";
import { urnOf } from "../ogc/crs-urn.ts";
import { element, leaf, XLINK, type Child, type Markup } from "../ogc/xml.ts";
import { DEFAULT_GROUP_STYLE, DEFAULT_STYLE } from "./named-styles.ts";
import { qualifiedName, titleOf } from "./selection.ts";
import type { WmsVersion } from "./version.ts";
import { swapAxes } from "./view-options.ts";

const DEFAULT_CRS_LIST: readonly Crs[] = [WGS84, CRS84, WEB_MERCATOR];
/** Version 1.1.1 requires a legend's size, which is unknown until it is drawn. The size of one swatch stands in. */
const NOMINAL_LEGEND = { width: 20, height: 20 };

export async function layerTree(maps: readonly LoadedMap[], version: WmsVersion, endpoint: string): Promise<Markup> {
  const crsKey = version === "1.3.0" ? "CRS" : "SRS";

  async function extentElements(
    bounds: Envelope,
    crsList: readonly Crs[],
    layers: readonly Layer[] = [],
  ): Promise<Child> {
    const boxes = crsList.map(async (crs) => {
      const box = await boxIn(crs, bounds, layers);
      const [minx, miny, maxx, maxy] = version === "1.3.0" && crs.northFirst ? swapAxes(box) : box;
      return !isEmptyEnvelope(box) && element("BoundingBox", { [crsKey]: crs.id, minx, miny, maxx, maxy });
    });
    return [crsList.map(({ id }) => leaf(crsKey, id)), geographicBox(bounds, version), await Promise.all(boxes)];
  }

  function style(name: string, layer: string): Markup {
    const query = new URLSearchParams({ service: "WMS", version, request: "GetLegendGraphic", format: "image/png" });
    const link = onlineResource(`${endpoint}?${query}&layer=${encodeURIComponent(layer)}`);
    const legend = element("LegendURL", version === "1.1.1" ? NOMINAL_LEGEND : {}, leaf("Format", "image/png"), link);
    return element("Style", {}, leaf("Name", name), leaf("Title", "Default"), legend);
  }

  async function layerElement(map: LoadedMap, layer: Layer): Promise<Markup> {
    const name = qualifiedName(map, layer);
    return element(
      "Layer",
      { queryable: 1 },
      leaf("Name", name),
      leaf("Title", titleOf(map, layer)),
      await extentElements(await boundsOf({ layers: [layer] }), advertisedCrsList(map), [layer]),
      style(DEFAULT_STYLE, name),
      scaleRange([layer], version),
    );
  }

  async function mapElement(map: LoadedMap, mapBounds: Envelope): Promise<Markup> {
    const { title = map.name, description, attribution, layers: entries } = map.file;
    const showsLayers = entries.length > 1 || entries[0].name !== undefined;
    return element(
      "Layer",
      { queryable: 1 },
      leaf("Name", map.name),
      leaf("Title", title),
      leaf("Abstract", description),
      await extentElements(mapBounds, advertisedCrsList(map), map.layers),
      attribution !== undefined && element("Attribution", {}, leaf("Title", attribution)),
      style(showsLayers ? DEFAULT_GROUP_STYLE : DEFAULT_STYLE, map.name),
      scaleRange(map.layers, version),
      showsLayers && (await Promise.all(map.layers.map((layer) => layerElement(map, layer)))),
    );
  }

  const allBounds = await Promise.all(maps.map(boundsOf));
  const bounds = maps.length > 0 ? allBounds.reduce(unionOfEnvelopes) : await boundsOf({ layers: [] });
  const children = await Promise.all(maps.map((map, index) => mapElement(map, allBounds[index])));
  return element("Layer", {}, leaf("Title", "tilepress"), await extentElements(bounds, DEFAULT_CRS_LIST), children);
}

export function onlineResource(url: string): Markup {
  return element("OnlineResource", { "xmlns:xlink": XLINK, "xlink:type": "simple", "xlink:href": url });
}

/** Returns the CRSs that the capabilities list for a map. A request may use any other known code too. */
function advertisedCrsList({ layers, grids }: LoadedMap): Crs[] {
  const all = [...DEFAULT_CRS_LIST, ...layers.map(({ crs }) => crs), ...grids.map(({ crs }) => crs)];
  return [...new Map(all.map((crs) => [crs.id, crs])).values()].filter((crs) => urnOf(crs) !== undefined);
}

async function boxIn(crs: Crs, bounds: Envelope, layers: readonly Layer[]): Promise<Envelope> {
  if (crs.wellKnown === "wgs84") return bounds;
  const native = layers.flatMap((layer) => (layer.crs.id === crs.id && layer.envelope ? [layer.envelope] : []));
  const box = native.length > 0 && native.length === layers.length ? native.reduce(unionOfEnvelopes) : undefined;
  if (box && box[0] < box[2] && box[1] < box[3]) return box;
  return transformEnvelope(crs.wellKnown ? withinMercator(bounds) : bounds, WGS84, crs);
}

function geographicBox([west, south, east, north]: Envelope, version: WmsVersion): Markup {
  if (version === "1.1.1") return element("LatLonBoundingBox", { minx: west, miny: south, maxx: east, maxy: north });
  return element(
    "EX_GeographicBoundingBox",
    {},
    leaf("westBoundLongitude", west),
    leaf("eastBoundLongitude", east),
    leaf("southBoundLatitude", south),
    leaf("northBoundLatitude", north),
  );
}

function scaleRange(layers: readonly Layer[], version: WmsVersion): Child {
  const min = Math.min(...layers.map(({ minScale }) => minScale));
  const max = Math.max(...layers.map(({ maxScale }) => maxScale));
  if (version === "1.3.0") {
    return [min > 0 && leaf("MinScaleDenominator", min), max < Infinity && leaf("MaxScaleDenominator", max)];
  }
  // A ScaleHint is the length of a pixel's diagonal on the ground, in metres.
  const diagonal = (scale: number): number => Math.min(scale * PIXEL_SIZE * Math.SQRT2, Number.MAX_SAFE_INTEGER);
  return (min > 0 || max < Infinity) && element("ScaleHint", { min: diagonal(min), max: diagonal(max) });
}
