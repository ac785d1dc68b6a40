// `/viewer/maps/{map}/…`: the status, the legend and the thumbnail of one map.
import { WEB_MERCATOR, WEB_MERCATOR_QUAD, WGS84 } from "../../core/api/base.ts";
import { collectFindings, drawLegendEntries } from "../../core/api/maps.ts";
import { transformEnvelope } from "../../core/api/spatial.ts";
import { drawImage, encodeImage, imageView, MAX_ZOOM, type LoadedMap } from "../../core/api/tiles.ts";
import type { RequestContext } from "../http/context.ts";
import { boundsOf, withinMercator, zoomsOf } from "../http/extent.ts";
import { checkMapName } from "../http/map-name.ts";
import { respond, respondWithJson, type HttpResponse } from "../http/messages.ts";
import { urnOf } from "../http/ogc/crs-urn.ts";
import { missing, Parameters } from "../http/ogc/parameters.ts";
import { titleOf } from "../http/wms/selection.ts";
import type { Legend, MapStatus } from "./documents.ts";

const THUMBNAIL = { width: 216, height: 144 };

export function getDetail(context: RequestContext): Promise<HttpResponse> {
  const { params, request, maps, signal } = context;
  return maps.withMap(checkMapName(params.map), async (map) => {
    if (params.detail === "status.json") return respondWithJson(await statusOf(map, context));
    if (params.detail === "thumbnail.png") return respond("image/png", await drawThumbnail(map, signal));
    const zoom = Parameters.of(request).integer("ZOOM", 0, MAX_ZOOM) ?? missing("ZOOM");
    return respondWithJson(await legendAt(map, zoom, signal));
  });
}

async function statusOf(map: LoadedMap, { maps }: RequestContext): Promise<MapStatus> {
  const status = await maps.status(map.name);
  const { checked, publishFaults } = await collectFindings(map, status);
  const findings = [...checked, ...publishFaults.map((warning) => ({ ...warning, severity: "warning" as const }))];
  const layers = map.layers.map((layer) => ({
    name: layer.name,
    crs: urnOf(layer.crs) === undefined ? "Custom" : layer.crs.id,
    features: layer.kind === "features" ? layer.source.schema.count : undefined,
  }));
  return { findings, published: status.published, layers };
}

async function legendAt(map: LoadedMap, zoom: number, signal: AbortSignal): Promise<Legend> {
  const { scaleDenominator } = WEB_MERCATOR_QUAD.matrices[zoom];
  const sections = (await drawLegendEntries(map.layers, { scaleDenominator, ratio: 2, signal })).map(
    async ({ layer, entries }) => {
      const rows = entries.map(async ({ title, swatch }) => {
        const png = Buffer.from(await encodeImage(swatch, "png"));
        return { title, swatch: `data:image/png;base64,${png.toString("base64")}` };
      });
      return { title: titleOf(map, layer), entries: await Promise.all(rows) };
    },
  );
  return Promise.all(sections);
}

/** Draws the middle of the map so that it fills the image, but never zoomed out beyond the map's minimum zoom. */
async function drawThumbnail(map: LoadedMap, signal: AbortSignal): Promise<Uint8Array> {
  const [west, south, east, north] = await transformEnvelope(withinMercator(await boundsOf(map)), WGS84, WEB_MERCATOR);
  const { width, height } = THUMBNAIL;
  const widest = WEB_MERCATOR_QUAD.matrices[zoomsOf(map).minzoom].resolution;
  const resolution = Math.min((east - west) / width, (north - south) / height, widest);
  const [x, y] = [(west + east) / 2, (south + north) / 2];
  const [halfWidth, halfHeight] = [(width * resolution) / 2, (height * resolution) / 2];
  const bbox = [x - halfWidth, y - halfHeight, x + halfWidth, y + halfHeight];
  return drawImage(map, await imageView(map, { ...THUMBNAIL, bbox, crs: WEB_MERCATOR }), "png", { signal });
}
