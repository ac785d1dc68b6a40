// `openMap`, the library's way to draw tiles and images. It draws from the files directly, and caches no tiles.
import { buffer } from "node:stream/consumers";
import { InputError } from "../base/errors.ts";
import {
  findFormat,
  IMAGE_FORMATS,
  OUTPUT_FORMATS,
  type ImageFormat,
  type OutputFormat,
} from "../render/encode/formats.ts";
import { locateSource } from "../sources/locate.ts";
import type { SourceOptions } from "../sources/standalone.ts";
import { locateFile } from "../storage/locate.ts";
import { drawPoster } from "./draw-poster.ts";
import { drawTile } from "./draw-tile.ts";
import { isCurrent } from "./freshness.ts";
import { loadMap, type LoadedMap } from "./load.ts";
import { MapCache, maxAgeFor, type MapUpdater } from "./map-cache.ts";
import type { Frame, TileAddress } from "./view-options.ts";
import { imageView } from "./views.ts";

export interface TileOptions extends TileAddress {
  /** Default: PNG. */
  readonly format?: ImageFormat | "jpeg" | undefined;
  readonly signal?: AbortSignal | undefined;
}

export interface RenderOptions extends Frame {
  /** Default: the CRS of the first layer. */
  readonly crs?: string | undefined;
  /** Default: PNG. */
  readonly format?: OutputFormat | "jpeg" | undefined;
  readonly signal?: AbortSignal | undefined;
}

/** A map that follows its files. A change shows in the next image, or within 5 seconds if the map is in a bucket. */
export interface OpenMap {
  tile(options: TileOptions): Promise<Uint8Array>;
  render(options?: RenderOptions): Promise<Uint8Array>;
}

export interface MapOptions {
  /** GeoJSON by name, for the layers whose source is `memory:<name>`. */
  readonly features?: Readonly<Record<string, object>> | undefined;
}

/** Opens a map file, or a data file with the SLD of its name beside it, by path or `s3://` URL. */
export function openMap(location: string | URL, { features }: MapOptions = {}): Promise<OpenMap> {
  return openStyledMap(location, undefined, { features });
}

/** `styleLocation` is an SLD that replaces the style of every layer. The source options apply only to a data file. */
export async function openStyledMap(
  location: string | URL,
  styleLocation?: string,
  { features, ...sourceOptions }: MapOptions & SourceOptions = {},
): Promise<OpenMap> {
  const { storage, reference: key } = locateSource(location);
  const isMapFile = key.endsWith(".map.json");
  const name = key.replace(isMapFile ? /\.map\.json$/ : /\.[^.]*$/, "");
  const style = styleLocation === undefined ? undefined : locateFile(styleLocation, storage);
  const load = (): Promise<LoadedMap> =>
    loadMap(storage, name, { style, features, layer: isMapFile ? undefined : { source: key, ...sourceOptions } });
  const cache = new MapCache<LoadedMap>(maxAgeFor(storage));
  const update: MapUpdater<LoadedMap> = async (cached, mustReload) =>
    cached && !mustReload && (await isCurrent(cached)) ? cached : load();
  await cache.get(name, update);

  return {
    async tile(request) {
      const format = formatOf(request.format, IMAGE_FORMATS);
      return cache.use(name, update, (map) => drawTile(map, { ...request, format }));
    },
    render: (request = {}) => cache.use(name, update, (map) => render(map, request)),
  };
}

async function render(map: LoadedMap, options: RenderOptions): Promise<Uint8Array> {
  const format = formatOf(options.format, OUTPUT_FORMATS);
  const image = await drawPoster(map, await imageView(map, options), format, options);
  return image instanceof Uint8Array ? image : buffer(image);
}

function formatOf<Format extends OutputFormat>(asked: string | undefined, known: readonly Format[]): Format {
  const format = findFormat(asked ?? "png", known);
  if (!format) throw new InputError(`the format "${asked}" is not one of ${known.join(", ")}`);
  return format;
}
