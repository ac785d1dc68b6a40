// WMTS GetCapabilities. Each map is a layer, and each tile grid whose CRS has a code is a tile matrix set.
import { isDeepStrictEqual } from "node:util";
import { IMAGE_FORMATS, MEDIA_TYPES, WEB_MERCATOR_QUAD, type TileGrid } from "../../../core/api/base.ts";
import type { LoadedMap } from "../../../core/api/tiles.ts";
import type { RequestContext } from "../context.ts";
import { boundsOf, withinMercator } from "../extent.ts";
import { respond, type HttpResponse } from "../messages.ts";
import { urnOf } from "../ogc/crs-urn.ts";
import { INFO_FORMATS } from "../ogc/feature-info.ts";
import { servableMaps } from "../ogc/servable.ts";
import { element, leaf, schemaAttributes, xmlDocument, type Markup } from "../ogc/xml.ts";
import { tileTemplate } from "../tiles.ts";

export const VERSION: string = "1.0.0";
export const CAPABILITIES_PATH: string = `${VERSION}/WMTSCapabilities.xml`;
export const OWS: string = "http://www.opengis.net/ows/1.1";

export async function getCapabilities({ maps, baseUrl }: RequestContext): Promise<HttpResponse> {
  const sets = new Map<string, TileGrid>();
  const layers = (await servableMaps(maps)).map((map) => layerElement(map, registerGrids(map, sets), baseUrl));
  const schema = schemaAttributes("http://www.opengis.net/wmts/1.0", "wmts/1.0/wmtsGetCapabilities_response.xsd");
  const document = element(
    "Capabilities",
    { version: VERSION, ...schema, "xmlns:ows": OWS },
    element(
      "ows:ServiceIdentification",
      {},
      leaf("ows:Title", "tilepress"),
      leaf("ows:ServiceType", "OGC WMTS"),
      leaf("ows:ServiceTypeVersion", VERSION),
    ),
    operations(`${baseUrl}/wmts?`),
    element("Contents", {}, await Promise.all(layers), [...sets].map(matrixSetElement)),
    element("ServiceMetadataURL", { "xlink:href": `${baseUrl}/wmts/${CAPABILITIES_PATH}` }),
  );
  return respond("application/xml", xmlDocument(document));
}

/**
 * Adds a map's grids to `sets`, and returns their names there. If another map has a different grid with the same id,
 * the name becomes `map:id`.
 */
function registerGrids(map: LoadedMap, sets: Map<string, TileGrid>): string[] {
  return map.grids
    .filter(({ crs }) => urnOf(crs) !== undefined)
    .map((grid) => {
      const known = sets.get(grid.id) ?? grid;
      const isSame = known.crs.id === grid.crs.id && isDeepStrictEqual(known.matrices, grid.matrices);
      const name = isSame ? grid.id : `${map.name}:${grid.id}`;
      sets.set(name, grid);
      return name;
    });
}

function operations(endpoint: string): Markup {
  const encodings = element("ows:AllowedValues", {}, leaf("ows:Value", "KVP"));
  const constraint = element("ows:Constraint", { name: "GetEncoding" }, encodings);
  const get = element("ows:Get", { "xlink:href": endpoint }, constraint);
  const address = element("ows:DCP", {}, element("ows:HTTP", {}, get));
  const operation = (name: string): Markup => element("ows:Operation", { name }, address);
  return element("ows:OperationsMetadata", {}, ["GetCapabilities", "GetTile", "GetFeatureInfo"].map(operation));
}

async function layerElement(map: LoadedMap, setNames: readonly string[], url: string): Promise<Markup> {
  const bounds = await boundsOf(map);
  const isMercatorAlone = map.grids.length === 1;
  const [west, south, east, north] = isMercatorAlone ? withinMercator(bounds) : bounds;
  const name = encodeURIComponent(map.name);
  // The CDN serves a `/tiles/` path from the bucket without running a function, but that template fits only one grid.
  const template = isMercatorAlone
    ? tileTemplate(url, map.name, "{TileMatrix}/{TileCol}/{TileRow}")
    : `${url}/wmts/${VERSION}/${name}/{Style}/{TileMatrixSet}/{TileMatrix}/{TileRow}/{TileCol}`;
  const legend = `${url}/wms?service=WMS&version=1.3.0&request=GetLegendGraphic&format=image%2Fpng&layer=${name}`;
  return element(
    "Layer",
    {},
    leaf("ows:Title", map.file.title ?? map.name),
    leaf("ows:Abstract", map.file.description),
    element(
      "ows:WGS84BoundingBox",
      {},
      leaf("ows:LowerCorner", `${west} ${south}`),
      leaf("ows:UpperCorner", `${east} ${north}`),
    ),
    leaf("ows:Identifier", map.name),
    element(
      "Style",
      { isDefault: "true" },
      leaf("ows:Identifier", "default"),
      element("LegendURL", { format: "image/png", "xlink:href": legend }),
    ),
    IMAGE_FORMATS.map((format) => leaf("Format", MEDIA_TYPES[format])),
    INFO_FORMATS.map((type) => leaf("InfoFormat", type)),
    setNames.map((set) => element("TileMatrixSetLink", {}, leaf("TileMatrixSet", set))),
    IMAGE_FORMATS.map((format) =>
      element("ResourceURL", { format: MEDIA_TYPES[format], resourceType: "tile", template: `${template}.${format}` }),
    ),
  );
}

function matrixSetElement([name, grid]: [string, TileGrid]): Markup {
  const matrices = grid.matrices.map(({ originX, originY, ...matrix }) =>
    element(
      "TileMatrix",
      {},
      leaf("ows:Identifier", matrix.id),
      leaf("ScaleDenominator", matrix.scaleDenominator),
      leaf("TopLeftCorner", grid.crs.northFirst ? `${originY} ${originX}` : `${originX} ${originY}`),
      leaf("TileWidth", matrix.tileWidth),
      leaf("TileHeight", matrix.tileHeight),
      leaf("MatrixWidth", matrix.columns),
      leaf("MatrixHeight", matrix.rows),
    ),
  );
  return element(
    "TileMatrixSet",
    {},
    leaf("ows:Identifier", name),
    leaf("ows:SupportedCRS", urnOf(grid.crs)),
    grid === WEB_MERCATOR_QUAD && leaf("WellKnownScaleSet", "urn:ogc:def:wkss:OGC:1.0:GoogleMapsCompatible"),
    matrices,
  );
}
