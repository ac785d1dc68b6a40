// The keys of the derived storage, as docs/publishing.md lists them. Only `tiles/` and `outputs/` may be served. Keys
// never change, so some use other words than the code: `edition/` holds the files of releases, and `tickets/` holds the
// markers of tasks.
import type { TileAddress } from "../map/view-options.ts";
import { IMAGE_FORMATS, type ImageFormat } from "../render/encode/formats.ts";

/** Identifies one object in a map's tile cache. */
export interface CachedTileAddress extends TileAddress {
  readonly format: ImageFormat;
  readonly scale: number;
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

const EXTENSIONS = { copy: "copy", featureHashes: "digests", boxes: "boxes", buffers: "reaches" } as const;

/** Returns the key of a file that a record refers to. `hash` follows from the content, so the file never changes. */
export function releaseFileKey(map: string, kind: keyof typeof EXTENSIONS, hash: string): string {
  return `${releasePrefix(map)}${hash}.${EXTENSIONS[kind]}`;
}

/** All records share a prefix, so that one listing finds every map that has been published. */
export const RECORDS_PREFIX: string = "state/records/";

export function recordKey(map: string): string {
  return `${RECORDS_PREFIX}${map}.json`;
}

/** A tile's key is its URL path without the leading slash, so the CDN can serve it straight from the bucket. */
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

export function ledgerKey(map: string): string {
  return `${statePrefix(map)}outputs.json`;
}

export function tasksPrefix(map: string): string {
  return `${statePrefix(map)}tickets/`;
}

export function leaseKey(map: string): string {
  return `state/leases/${map}.json`;
}
