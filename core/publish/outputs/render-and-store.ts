// Draws one output image and stores it, with its world file if it has one.
import { hashJson } from "../../base/hash-json.ts";
import { drawPoster } from "../../map/draw-poster.ts";
import { finerView } from "../../map/draw-vector.ts";
import type { LoadedMap } from "../../map/load.ts";
import { imageView } from "../../map/views.ts";
import { worldFile, worldFilePath } from "../../map/world-file.ts";
import { formatOfPath, isVectorFormat, MEDIA_TYPES, type OutputFormat } from "../../render/encode/formats.ts";
import { outputsPrefix } from "../../state/keys.ts";
import type { LedgerEntry } from "../../state/output-ledger.ts";
import { hashContent } from "./content-hash.ts";
import type { PlannedImage } from "./plan.ts";

/** Short enough that the CDN needs no invalidation. Revalidating costs it one conditional request. */
const CACHE_CONTROL = "public, max-age=60";

export function pathsOf({ path, entry }: PlannedImage): string[] {
  return entry.worldFile ? [path, worldFilePath(path)] : [path];
}

/** Returns `previous` without drawing if the stored image already shows the same content. */
export async function renderAndStoreImage(
  map: LoadedMap,
  { path, entry, viewOptions }: PlannedImage,
  previous: LedgerEntry | undefined,
  signal?: AbortSignal,
): Promise<Omit<LedgerEntry, "checkedFor">> {
  const format = formatOfPath(path) as OutputFormat;
  const view = await imageView(map, await viewOptions());
  const drawn = isVectorFormat(format) ? finerView(view) : view;
  const contentHash = hashJson([await hashContent(map, drawn, signal), view.width, entry.worldFile]);
  if (previous?.contentHash === contentHash) return previous;

  const key = outputsPrefix(map.name) + path;
  const store = (at: string, body: Uint8Array | AsyncIterable<Uint8Array>, contentType: string): Promise<string> =>
    map.derived.write(at, body, { contentType, cacheControl: CACHE_CONTROL, signal });
  const image = await drawPoster(map, view, format, { dpi: entry.dpi, signal });
  const version = await store(key, image, MEDIA_TYPES[format]);
  if (entry.worldFile) await store(worldFilePath(key), worldFile(view), "text/plain");
  return { version, contentHash };
}
