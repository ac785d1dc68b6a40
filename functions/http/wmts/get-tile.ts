// WMTS GetTile. It converts the parameters to a tile address, and serves the same cached tile as `/tiles/`.
import { IMAGE_FORMATS, isVectorFormat, MEDIA_TYPES, type CachedTileAddress } from "../../../core/api/base.ts";
import type { LoadedMap, TileService } from "../../../core/api/tiles.ts";
import type { RequestContext } from "../context.ts";
import { formatNamed } from "../media-types.ts";
import type { HttpResponse } from "../messages.ts";
import { invalid, OgcException, type ExceptionCode } from "../ogc/exception.ts";
import type { Parameters } from "../ogc/parameters.ts";
import { findMap } from "../ogc/servable.ts";
import { respondWithTile, withShortCdnLifetime } from "../tiles.ts";

/** GeoServer's names for the built-in grids. Its clients also prefix a matrix id with them: `EPSG:900913:5`. */
const GRID_ALIASES: ReadonlyMap<string, readonly string[]> = new Map([
  ["WebMercatorQuad", ["EPSG:900913", "EPSG:3857", "GoogleMapsCompatible"]],
  ["WorldCRS84Quad", ["EPSG:4326"]],
]);

export async function getTile(context: RequestContext, parameters: Parameters): Promise<HttpResponse> {
  const type = parameters.required("FORMAT");
  const format = formatNamed(type);
  if (!format || isVectorFormat(format)) {
    throw invalid("FORMAT", type, `one of ${IMAGE_FORMATS.map((offered) => MEDIA_TYPES[offered]).join(", ")}`);
  }
  const map = await requestedMap(context.maps, parameters);
  return withShortCdnLifetime(await respondWithTile(context, map.name, { ...requestedTile(map, parameters), format }));
}

export async function requestedMap(maps: TileService, parameters: Parameters): Promise<LoadedMap> {
  const name = parameters.required("LAYER");
  const map = await findMap(maps, name);
  if (!map) throw invalid("LAYER", name, "the name of a map");
  const style = parameters.text("STYLE") ?? "default";
  if (style.toLowerCase() !== "default") throw invalid("STYLE", style, "default");
  return map;
}

export function requestedTile(map: LoadedMap, parameters: Parameters): Omit<CachedTileAddress, "format"> {
  const setName = parameters.required("TILEMATRIXSET");
  const grid = map.grids.find(({ id }) => [id, `${map.name}:${id}`, ...(GRID_ALIASES.get(id) ?? [])].includes(setName));
  if (!grid) throw invalid("TILEMATRIXSET", setName, `one of ${map.grids.map(({ id }) => id).join(", ")}`);
  const matrixName = parameters.required("TILEMATRIX");
  const { matrices } = grid;
  const z = matrices.findIndex(({ id }) => matrixName === id || matrixName === `${setName}:${id}`);
  if (z < 0) throw invalid("TILEMATRIX", matrixName, `from ${matrices[0].id} to ${matrices[matrices.length - 1].id}`);
  const x = indexOf(parameters, "TILECOL", matrices[z].columns, "TileOutOfRange");
  const y = indexOf(parameters, "TILEROW", matrices[z].rows, "TileOutOfRange");
  return { grid: grid.id, z, x, y, scale: 1 };
}

export function indexOf(parameters: Parameters, name: string, count: number, code: ExceptionCode): number {
  const text = parameters.required(name);
  if (!/^-?\d{1,20}$/.test(text)) throw invalid(name, text, "a whole number");
  if (Number(text) >= 0 && Number(text) < count) return Number(text);
  throw new OgcException(code, name, `${name} must be from 0 to ${count - 1}, not ${text}`);
}
