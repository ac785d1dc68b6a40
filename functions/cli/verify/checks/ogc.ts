// Checks WMS and WMTS: their capabilities, an image from each, and a filter with unescaped characters.

import { tileEnvelope, WEB_MERCATOR_QUAD } from "../../../../core/api/base.ts";
import { escapeText } from "../../../http/ogc/xml.ts";
import { requireMap, uncached, type Context } from "../context.ts";
import { isFromService } from "../diagnosis.ts";
import { expectOk, expectOwnUrl, expectPng, unexpectedContent } from "../expectations.ts";
import { CheckFailed } from "../outcomes.ts";
import { randomTile, type Tile } from "../random-tile.ts";

export const WMS_CAPABILITIES: string = "/wms?SERVICE=WMS&VERSION=1.3.0&REQUEST=GetCapabilities";
const WMTS_CAPABILITIES = "/wmts/1.0.0/WMTSCapabilities.xml";
const IMAGE_SIDE = 64;

/**
 * A filter that every feature passes, as WMS clients send it: brackets and bars unescaped, spaces as both + and %20.
 */
const BARE_FILTER = "[1]+IN+(1,%202)+AND+'a|b'%20LIKE%20'a|%25'";

export function checkWmsCapabilities(context: Context): Promise<string> {
  return checkCapabilities(context, WMS_CAPABILITIES, "WMS_Capabilities", "Name");
}

export function checkWmtsCapabilities(context: Context): Promise<string> {
  return checkCapabilities(context, WMTS_CAPABILITIES, "Capabilities", "ows:Identifier");
}

export async function checkGetMap(context: Context): Promise<string> {
  expectPng(await context.client.send(getMapPath(context)), IMAGE_SIDE);
  return `${IMAGE_SIDE}x${IMAGE_SIDE} pixels`;
}

export async function checkBareFilter(context: Context): Promise<string> {
  const response = await context.client.send(`${getMapPath(context)}&CQL_FILTER=${BARE_FILTER}`);
  // The service sends this message only after it has parsed the filter, so the filter did get through.
  const isRaster = isFromService(response) && response.body.includes("a raster has no features to filter");
  if (!isRaster) expectPng(response, IMAGE_SIDE);
  return "bare brackets, bars and spaces get through";
}

export async function checkGetTile(context: Context): Promise<string> {
  const { z, x, y } = anyTile(context);
  const layer = `LAYER=${encodeURIComponent(requireMap(context))}&STYLE=default&FORMAT=image%2Fpng`;
  const tile = `TILEMATRIXSET=${WEB_MERCATOR_QUAD.id}&TILEMATRIX=${z}&TILEROW=${y}&TILECOL=${x}`;
  const path = uncached(`/wmts?SERVICE=WMTS&VERSION=1.0.0&REQUEST=GetTile&${layer}&${tile}`);
  expectPng(await context.client.send(path), context.tileSize);
  return `${context.tileSize}x${context.tileSize} pixels`;
}

async function checkCapabilities(
  { client, map }: Context,
  path: string,
  root: string,
  nameTag: string,
): Promise<string> {
  const response = expectOk(await client.send(uncached(path)));
  const xml = response.body.toString();
  const href = /xlink:href="([^"]*)"/.exec(xml)?.[1];
  if (!xml.includes(`</${root}>`) || href === undefined) throw unexpectedContent(response, "capabilities");
  expectOwnUrl(response, href, escapeText(client.url));
  if (map === undefined) return "they name this address";
  if (xml.includes(`<${nameTag}>${escapeText(map)}</${nameTag}>`)) return "they list the map, and name this address";
  throw new CheckFailed(`${response.request} does not list the map`, ["map-files"]);
}

/** The box is that of one deep tile, so that the image is quick to draw however large the map is. */
function getMapPath(context: Context): string {
  const { z, x, y } = anyTile(context);
  const layers = `LAYERS=${encodeURIComponent(requireMap(context))}&STYLES=&FORMAT=image%2Fpng`;
  const box = encodeURIComponent(tileEnvelope(WEB_MERCATOR_QUAD, z, x, y).join(","));
  const view = `CRS=EPSG%3A3857&BBOX=${box}&WIDTH=${IMAGE_SIDE}&HEIGHT=${IMAGE_SIDE}`;
  return uncached(`/wms?SERVICE=WMS&VERSION=1.3.0&REQUEST=GetMap&${layers}&${view}`);
}

function anyTile({ tile, bounds, zoom }: Context): Tile {
  return tile ?? randomTile(bounds, zoom);
}
