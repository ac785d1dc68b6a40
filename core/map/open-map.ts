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
import { VersionConflict } from "../storage/storage.ts";
import { drawPoster } from "./draw-poster.ts";
import { drawTile } from "./draw-tile.ts";
import { isCurrent } from "./freshness.ts";
import { loadMap, type LoadedMap } from "./load.ts";
import type { Frame, TileAddress } from "./view-options.ts";
import { imageView } from "./views.ts";

export interface TileOptions extends TileAddress {
  /** Absent: PNG. */
  readonly format?: ImageFormat | "jpeg" | undefined;
  readonly signal?: AbortSignal | undefined;
}

export interface RenderOptions extends Frame {
  /** Absent: the first layer's own. */
  readonly crs?: string | undefined;
  /** Absent: PNG. */
  readonly format?: OutputFormat | "jpeg" | undefined;
  readonly signal?: AbortSignal | undefined;
}

/** A map that follows its files: when one changes, the next image shows it. */
export interface OpenMap {
  tile(options: TileOptions): Promise<Uint8Array>;
  render(options?: RenderOptions): Promise<Uint8Array>;
}

export interface MapOptions {
  /** GeoJSON by name, for the layers whose source is `memory:<name>`. */
  readonly features?: Readonly<Record<string, object>> | undefined;
}

/** How often to start over when a file changes in mid-render. */
const ATTEMPTS = 4;
/** Looking for changes in a bucket costs requests, so it is done at most this often. */
const REMOTE_CHECK_MS = 5000;

/** Opens a map file, or a data file with the SLD of its name beside it, by path or `s3://` URL. */
export function openMap(location: string | URL, { features }: MapOptions = {}): Promise<OpenMap> {
  return openStyledMap(location, undefined, { features });
}

/** `styleLocation` is an SLD for all layers, in place of their own. The source's options count only for a data file. */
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
  let map = await load();
  let checkedAt = performance.now();

  async function withCurrentMap(draw: (map: LoadedMap) => Promise<Uint8Array>): Promise<Uint8Array> {
    let stale = false;
    if (!storage.remote || performance.now() - checkedAt > REMOTE_CHECK_MS) {
      stale = !(await isCurrent(map));
      if (!stale) checkedAt = performance.now();
    }
    for (let attempt = 1; ; attempt++) {
      try {
        if (stale) map = await load();
        return await draw(map);
      } catch (error) {
        if (!(error instanceof VersionConflict) || attempt === ATTEMPTS) throw error;
        stale = true;
      }
    }
  }

  return {
    async tile(request) {
      const format = formatOf(request.format, IMAGE_FORMATS);
      return withCurrentMap((current) => drawTile(current, { ...request, format }));
    },
    render: (request = {}) => withCurrentMap((current) => render(current, request)),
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
