import type { ImageFormat } from "../render/encode/formats.ts";
import { drawImage } from "../render/render.ts";
import type { LoadedMap } from "./load.ts";
import type { TileAddress } from "./view-options.ts";
import { tileView } from "./views.ts";

export interface TileRequest extends TileAddress {
  readonly format: ImageFormat;
  readonly signal?: AbortSignal | undefined;
}

/** Throws `VersionConflict` if a source is no longer the version that was loaded. */
export async function drawTile(map: LoadedMap, request: TileRequest): Promise<Uint8Array> {
  return drawImage(map, tileView(map, request), request.format, request);
}
