// The spellings of a CRS code: `EPSG:2056`, a bare number, and the OGC's URNs and URLs.
import { CRS84, WEB_MERCATOR, WGS84, type Crs } from "./crs.ts";

const SPELLINGS: readonly RegExp[] = [
  /^(?:\+init=)?([a-z][\w-]*)::?(\w+)$/i,
  /^urn:(?:x-)?ogc:def:crs:([\w-]+):(?:[\d.]*:)?(\w+)$/i,
  /^https?:\/\/www\.opengis\.net\/def\/crs\/([\w-]+)\/[\d.]+\/(\w+)\/?$/i,
  /^https?:\/\/www\.opengis\.net\/gml\/srs\/(epsg)\.xml#(\d+)$/i,
];

const BUILT_IN: ReadonlyMap<string, Crs> = new Map([
  ...["EPSG:4326", "EPSG:4979"].map((code): [string, Crs] => [code, WGS84]),
  ...["CRS:84", "CRS:CRS84", "OGC:84", "OGC:CRS84", "OGC:CRS84H"].map((code): [string, Crs] => [code, CRS84]),
  ...["EPSG:3857", "EPSG:3785", "EPSG:900913", "OSGEO:41001"].map((code): [string, Crs] => [code, WEB_MERCATOR]),
  ...["EPSG:102100", "EPSG:102113", "ESRI:102100", "ESRI:102113"].map((code): [string, Crs] => [code, WEB_MERCATOR]),
]);

/** Normalizes any spelling of a code to `AUTHORITY:CODE`. Returns undefined for other text, such as WKT. */
export function codeOf(name: string): string | undefined {
  if (/^\d+$/.test(name)) return `EPSG:${Number(name)}`;
  if (/^crs ?84$/i.test(name)) return CRS84.id;
  if (/^wgs ?84$/i.test(name)) return WGS84.id;
  for (const spelling of SPELLINGS) {
    const match = spelling.exec(name.replace(/ *: */g, ":"));
    if (match) return `${match[1]}:${match[2]}`.toUpperCase();
  }
  return undefined;
}

/** Whether a name asks for the authority's axis order. As in GeoServer, a URN or a `/def/crs/` URL does, and a plain code does not. */
export function impliesAuthorityAxisOrder(name: string): boolean {
  return /^urn:|\/def\/crs\//i.test(name);
}

/** Returns the CRS for a code that needs neither the table of codes nor proj4, and otherwise undefined. */
export function builtInCrs(code: string): Crs | undefined {
  return BUILT_IN.get(code);
}
