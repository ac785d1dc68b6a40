// Loads the fonts in a workspace's `fonts/` folder, adds the built-in DejaVu Sans, and finds a font by name and style.
// System fonts are never used, so a map looks the same on every machine.

import { readFileSync } from "node:fs";
import { assetPath } from "../../base/assets.ts";
import { InputError } from "../../base/errors.ts";
import { MemoryCache } from "../../base/memory-cache.ts";
import type { ObjectEntry, Storage } from "../../storage/storage.ts";
import { readFontFile, type FontFile } from "./font-file.ts";

/** The fonts that a workspace's styles can use. */
export interface FontLibrary {
  /** The workspace's fonts in the order of their keys, then the built-in fonts. */
  readonly files: readonly FontFile[];
  /** An error for each font file in `fonts/` that cannot be used. */
  readonly faults: readonly InputError[];
}

export interface FontStyle {
  readonly weight: number;
  readonly italic: boolean;
}

export const DEFAULT_FAMILY: string = "DejaVu Sans";

const FONT_KEY = /\/[^./][^/]*\.(ttf|otf|ttc|otc|woff2?)$/i;
const MAX_FONT_FILES = 256;
const MAX_FONT_BYTES = 128 * 2 ** 20;
/** The generic names for a sans-serif font in Java and CSS. */
const GENERIC = new Set(["sans", "sansserif", "dialog", "default"]);

const BUILT_IN = [
  builtIn("DejaVuSans.ttf", "DejaVu Sans Book", 400),
  builtIn("DejaVuSans-Bold.ttf", "DejaVu Sans Bold", 700),
];

export const FONT_FOLDER: string = "fonts/";

/** Lets the maps of a workspace share their fonts, and therefore their cached glyphs. */
const parsed = new MemoryCache<FontFile[]>();

/** Lists all the files in the workspace's `fonts/` folder. */
export async function listFonts(storage: Storage): Promise<ObjectEntry[]> {
  const entries: ObjectEntry[] = [];
  for await (const entry of storage.list(FONT_FOLDER)) entries.push(entry);
  return entries;
}

/**
 * Returns the member of a family that is nearest to the style, or else the font with this full name. Case, spaces and
 * hyphens are ignored.
 */
export function findFont({ files }: FontLibrary, name: string, style: FontStyle): FontFile | undefined {
  const wanted = normalizeName(GENERIC.has(normalizeName(name)) ? DEFAULT_FAMILY : name);
  const family = files.filter(({ families }) => families.some((each) => normalizeName(each) === wanted));
  if (family.length > 0) return nearestFirst(family, style)[0];
  return files.find(({ names }) => names.some((each) => normalizeName(each) === wanted));
}

/** Sorts fonts by how well they match a style. A normal width counts most, then the slant, then the weight. */
export function nearestFirst(files: readonly FontFile[], { weight, italic }: FontStyle): FontFile[] {
  const distance = ({ weights, stretch, ...file }: FontFile): number =>
    Math.abs(stretch - 5) * 2000 +
    (file.italic === italic ? 0 : 1000) +
    Math.max(0, weights[0] - weight, weight - weights[1]);
  return files.toSorted((a, b) => distance(a) - distance(b));
}

function normalizeName(name: string): string {
  return name.toLowerCase().replaceAll(/[\s_"'-]/g, "");
}

function builtIn(file: string, name: string, weight: number): FontFile {
  let read: Uint8Array | undefined;
  const bytes = (): Uint8Array => (read ??= readFileSync(assetPath(`fonts/${file}`)));
  return {
    key: file,
    bytes,
    index: 0,
    families: [DEFAULT_FAMILY],
    names: [name],
    weights: [weight, weight],
    italic: false,
    stretch: 5,
  };
}

/** Renderers call `StyleAssets.fonts`, which keeps the result. */
export async function loadFonts(storage: Storage, listed?: readonly ObjectEntry[]): Promise<FontLibrary> {
  const entries: ObjectEntry[] = [];
  let bytes = 0;
  for (const entry of listed ?? (await listFonts(storage))) {
    if (!FONT_KEY.test(entry.key)) continue;
    bytes += entry.size;
    if (entries.push(entry) > MAX_FONT_FILES || bytes > MAX_FONT_BYTES) {
      const reason = `the fonts are over the limit of ${MAX_FONT_FILES} files and ${MAX_FONT_BYTES / 2 ** 20} MB`;
      throw new InputError(reason, { file: "fonts/", fault: "limit" });
    }
  }
  const results = await Promise.all(entries.map((entry) => readFonts(storage, entry)));
  return {
    files: [...results.flatMap((result) => (result instanceof InputError ? [] : result)), ...BUILT_IN],
    faults: results.filter((result) => result instanceof InputError),
  };
}

async function readFonts(storage: Storage, { key, version }: ObjectEntry): Promise<FontFile[] | InputError> {
  const known = parsed.get(`${storage.location} ${key} ${version}`);
  if (known) return known;
  const stored = await storage.read(key);
  if (!stored) return [];
  try {
    const files = readFontFile(key, stored.bytes);
    parsed.set(`${storage.location} ${key} ${stored.version}`, files, stored.size);
    return files;
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}
