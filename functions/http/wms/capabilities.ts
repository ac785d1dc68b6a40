// WMS GetCapabilities, in versions 1.1.1 and 1.3.0. layer-tree.ts writes the part that lists the layers.
import { IMAGE_FORMATS, MEDIA_TYPES, OUTPUT_FORMATS } from "../../../core/api/base.ts";
import type { RequestContext } from "../context.ts";
import { respond, type HttpResponse } from "../messages.ts";
import { INFO_FORMATS } from "../ogc/feature-info.ts";
import type { Parameters } from "../ogc/parameters.ts";
import { servableMaps } from "../ogc/servable.ts";
import { element, leaf, schemaAttributes, SCHEMAS, xmlDocument, type Child, type Markup } from "../ogc/xml.ts";
import { MAX_SIDE } from "./image.ts";
import { layerTree, onlineResource } from "./layer-tree.ts";
import { MAX_LAYERS } from "./selection.ts";
import { versionOf, type WmsVersion } from "./version.ts";

const SLD = "http://www.opengis.net/sld";

/** The names and media types that differ between the two versions. */
const TERMS_BY_VERSION = {
  "1.1.1": {
    service: "OGC:WMS",
    type: "application/vnd.ogc.wms_xml",
    exceptions: ["xml", "inimage", "blank"].map((kind) => `application/vnd.ogc.se_${kind}`),
    sld: "",
  },
  "1.3.0": { service: "WMS", type: "text/xml", exceptions: ["XML", "INIMAGE", "BLANK"], sld: "sld:" },
};

export async function getCapabilities(
  { maps, baseUrl }: RequestContext,
  parameters: Parameters,
): Promise<HttpResponse> {
  const version = versionOf(parameters);
  const endpoint = `${baseUrl}/wms`;
  const layers = await layerTree(await servableMaps(maps), version, endpoint);
  const parts = [service(version, endpoint), capability(version, endpoint, layers)];
  return respond(TERMS_BY_VERSION[version].type, documentOf(version, parts));
}

function documentOf(version: WmsVersion, parts: Child): Uint8Array {
  if (version === "1.1.1") {
    const doctype = `WMT_MS_Capabilities SYSTEM "${SCHEMAS}/wms/1.1.1/WMS_MS_Capabilities.dtd"`;
    return xmlDocument(element("WMT_MS_Capabilities", { version }, parts), doctype);
  }
  const schemas = `wms/1.3.0/capabilities_1_3_0.xsd ${SLD} ${SCHEMAS}/sld/1.1.0/sld_capabilities.xsd`;
  const attributes = { version, ...schemaAttributes("http://www.opengis.net/wms", schemas), "xmlns:sld": SLD };
  return xmlDocument(element("WMS_Capabilities", attributes, parts));
}

function service(version: WmsVersion, endpoint: string): Markup {
  return element(
    "Service",
    {},
    leaf("Name", TERMS_BY_VERSION[version].service),
    leaf("Title", "tilepress"),
    onlineResource(endpoint),
    version === "1.3.0" && [leaf("LayerLimit", MAX_LAYERS), leaf("MaxWidth", MAX_SIDE), leaf("MaxHeight", MAX_SIDE)],
  );
}

function capability(version: WmsVersion, endpoint: string, layers: Markup): Markup {
  const { type, exceptions, sld } = TERMS_BY_VERSION[version];
  const formats = (types: readonly string[]): Child => types.map((name) => leaf("Format", name));
  const address = element("DCPType", {}, element("HTTP", {}, element("Get", {}, onlineResource(`${endpoint}?`))));
  const operation = (name: string, types: readonly string[]): Markup => element(name, {}, formats(types), address);
  const mapTypes = OUTPUT_FORMATS.map((format) => MEDIA_TYPES[format]);
  const legendTypes = IMAGE_FORMATS.map((format) => MEDIA_TYPES[format]);
  return element(
    "Capability",
    {},
    element(
      "Request",
      {},
      operation("GetCapabilities", [type]),
      operation("GetMap", mapTypes),
      operation("GetFeatureInfo", INFO_FORMATS),
      operation(`${sld}GetLegendGraphic`, legendTypes),
    ),
    element("Exception", {}, formats(exceptions)),
    element(`${sld}UserDefinedSymbolization`, { SupportSLD: 1, UserLayer: 0, UserStyle: 1, RemoteWFS: 0 }),
    layers,
  );
}
