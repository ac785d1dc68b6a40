// Loads and caches the symbols that are not built in: images and SVGs from the workspace or inline, and characters of
// fonts. This module and the decoders are imported lazily, to keep cold starts short.
import { inFile, InputError } from "../../../base/errors.ts";
import { LoadingCache } from "../../../base/loading-cache.ts";
import type { Storage } from "../../../storage/storage.ts";
import { bytesOf, type LoadContext, type SymbolSource } from "../graphics/symbol-source.ts";
import { isImage } from "./image-size.ts";
import { decodeImageIcon } from "./image.ts";
import { parseReference, type Reference } from "./reference.ts";

const MAX_GRAPHIC_BYTES = 16 * 2 ** 20;

/**
 * Loads repeat, because a symbolizer in ground units is compiled for each scale, and many rules share one icon. The
 * key counts towards the size, since that of an inline graphic holds all its bytes.
 */
const cache = new LoadingCache<SymbolSource>((source, key) => key.length + bytesOf(source));

/** Loads what a mark or an external graphic names. Rejects with an `InputError` if it cannot be drawn. */
export async function loadSymbolSource(
  kind: "mark" | "external",
  name: string,
  context: LoadContext,
): Promise<SymbolSource> {
  const key = `${context.assets.id} ${kind} ${context.compatibility} ${context.styleFile} ${name}`;
  return cache.get(key) ?? cache.pending(key) ?? cache.track(key, readSymbolSource(kind, name, context));
}

async function readSymbolSource(kind: "mark" | "external", name: string, context: LoadContext): Promise<SymbolSource> {
  if (/^ttf:/i.test(name)) return (await import("./glyph.ts")).loadGlyphMark(name, context.assets);
  const reference = parseReference(name, context.styleFile);
  const { bytes, key } = await read(reference, context.assets.storage);
  try {
    if (isImage(bytes)) return await decodeImageIcon(bytes);
    if (!mayBeSvg(bytes)) throw new InputError("is not a PNG, JPEG, GIF, WebP or SVG image");
    const { parseSvgSymbol } = await import("./svg/svg.ts");
    return await parseSvgSymbol(kind, { bytes, key, parameters: reference.parameters }, context);
  } catch (error) {
    throw inFile(error, key);
  }
}

/** Whether the bytes begin like XML in any encoding, or like gzip. */
function mayBeSvg(bytes: Uint8Array): boolean {
  const first = bytes.subarray(0, 4096).find((byte) => byte > 0x20 && byte < 0x80);
  return first === "<".charCodeAt(0) || (bytes[0] === 0x1f && bytes[1] === 0x8b);
}

async function read(reference: Reference, storage: Storage): Promise<{ bytes: Uint8Array; key: string }> {
  if (reference.kind === "inline") return { bytes: reference.bytes, key: "an inline graphic" };
  for (const key of reference.keys) {
    const stored = await storage.read(key, { range: { start: 0, end: MAX_GRAPHIC_BYTES } });
    if (!stored) continue;
    if (stored.size <= MAX_GRAPHIC_BYTES) return { bytes: stored.bytes, key };
    throw new InputError(`a graphic may have ${MAX_GRAPHIC_BYTES / 2 ** 20} MB at most`, { file: key, fault: "limit" });
  }
  throw new InputError("the file was not found", { file: reference.keys.at(-1), fault: "missing" });
}
