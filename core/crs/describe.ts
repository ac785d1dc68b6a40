import { readFile } from "node:fs/promises";
import { promisify } from "node:util";
import { brotliDecompress } from "node:zlib";
import { LRUCache } from "lru-cache";
import { assetPath } from "../base/assets.ts";
import type { Envelope } from "../geometry/envelope.ts";
import { WGS84, type Crs } from "./crs.ts";
import { definitionOf } from "./projection.ts";
import { parseWkt } from "./wkt/parse.ts";

/** What people and other programs are told of a CRS. Its axis order is `Crs.northFirst`. */
export interface CrsDescription {
  /** Such as `CH1903+ / LV95`. */
  readonly name: string;
  /** `EPSG:2056`, if it has a code. */
  readonly code: string | undefined;
  /** The authority's, in WKT 1 wherever that can express it, or else the text that the CRS was given as. */
  readonly wkt: string;
  /** Where it is meant to be used, in degrees. Across the dateline, east is past 180. */
  readonly area: Envelope | undefined;
}

const WGS84_WKT =
  'GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],' +
  'UNIT["degree",0.0174532925199433],AUTHORITY["EPSG","4326"]]';

const texts = new LRUCache<string, string>({ max: 64, fetchMethod: wktOfCode });

export async function describeCrs(crs: Crs): Promise<CrsDescription> {
  const { id } = crs;
  const { area } = definitionOf(crs);
  if (crs.geographic && !crs.definition) return { name: "WGS 84", code: WGS84.id, wkt: WGS84_WKT, area };
  const code = /^[\w-]+:\w+$/.test(id) ? id : undefined;
  const given = /^\w+\s*[[(]/.test(id) ? id : wktOfProjString(crs);
  const wkt = (code && (await texts.fetch(code))) ?? given;
  let node = parseWkt(wkt);
  while (node.values.length === 0 && node.children.length > 0) node = node.children[0];
  return { name: node.values[0] ?? id, code, wkt, area };
}

/** The texts are several megabytes unpacked, and are seldom wanted, so they are not kept. */
async function wktOfCode(code: string): Promise<string | undefined> {
  const table = await promisify(brotliDecompress)(await readFile(assetPath("crs-wkt.tsv.br")));
  const key = `\n${code}\t`;
  const start = table.indexOf(key);
  return start < 0 ? undefined : table.toString("utf8", start + key.length, table.indexOf("\n", start + 1));
}

/** GDAL's way to carry a PROJ string in WKT. */
function wktOfProjString(crs: Crs): string {
  const { radius, inverseFlattening, meridian } = definitionOf(crs).datum;
  const extension = `EXTENSION["PROJ4","${crs.id.replaceAll('"', '""')}"]`;
  const datum = `DATUM["unknown",SPHEROID["unknown",${radius},${inverseFlattening}]]`;
  const geographic = `GEOGCS["unknown",${datum},PRIMEM["unknown",${meridian}],UNIT["degree",0.0174532925199433]`;
  if (crs.geographic) return `${geographic},${extension}]`;
  return `PROJCS["unknown",${geographic}],PROJECTION["custom_proj4"],UNIT["unknown",${crs.metresPerUnit}],${extension}]`;
}
