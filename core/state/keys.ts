import { IMAGE_FORMATS, type ImageFormat } from "../render/encode/formats.ts";

/** The layout of the derived storage. Only `tiles/` and `outputs/` may be shown to clients. */

export interface CachedTileAddress {
  readonly z: number;
  readonly x: number;
  readonly y: number;
  readonly format: ImageFormat;
  readonly scale: number;
  /** The id of a tile grid. Absent: Web Mercator, by the short path. */
  readonly grid?: string | undefined;
}

export function tilesPrefix(map: string): string {
  return `tiles/${map}/`;
}

export function statePrefix(map: string): string {
  return `state/maps/${map}/`;
}

export function releasePrefix(map: string): string {
  return `${statePrefix(map)}edition/`;
}

/** A file that a record names. Its name follows from its content, so it never changes. */
export function releaseFileKey(map: string, kind: "copy" | "digests" | "boxes" | "reaches", hash: string): string {
  return `${releasePrefix(map)}${hash}.${kind}`;
}

/** Records lie together, so that one listing names every map that has been published. */
export const RECORDS_PREFIX: string = "state/records/";

export function recordKey(map: string): string {
  return `${RECORDS_PREFIX}${map}.json`;
}

/** The tile's URL path, without the leading slash. */
export function tileKey(map: string, { z, x, y, format, scale, grid }: CachedTileAddress): string {
  const folder = grid === undefined ? tilesPrefix(map) : `${tilesPrefix(map)}${grid}/`;
  return `${folder}${z}/${x}/${y}${scale === 1 ? "" : `@${scale}x`}.${format}`;
}

const TILE_PATH = /^(?:([^/]+)\/)?(\d+)\/(\d+)\/(\d+)(?:@(\d+)x)?\.(\w+)$/;

export function parseTileKey(map: string, key: string): CachedTileAddress | undefined {
  const match = TILE_PATH.exec(key.slice(tilesPrefix(map).length));
  if (!match) return undefined;
  const [, grid, z, x, y, scale = "1", extension] = match;
  const format = IMAGE_FORMATS.find((known) => known === extension);
  if (!format) return undefined;
  return {
    z: Number(z),
    x: Number(x),
    y: Number(y),
    format,
    scale: Number(scale),
    grid,
  };
}

export function outputsPrefix(map: string): string {
  return `outputs/${map}/`;
}
