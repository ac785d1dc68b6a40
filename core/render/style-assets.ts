import type { ObjectEntry, Storage } from "../storage/storage.ts";
import { loadFonts, type FontLibrary } from "./text/fonts.ts";

let assetsCount = 0;

/**
 * Where a style's fonts and graphics come from. Each load of a map makes a new one, so what is cached under its `id`
 * is read again once a file has changed.
 */
export class StyleAssets {
  readonly id: number = assetsCount++;
  readonly storage: Storage;
  #fonts: Promise<FontLibrary> | undefined;

  constructor(storage: Storage) {
    this.storage = storage;
  }

  /** Loads the fonts on the first call. Passing the result of `listFonts` saves a round trip. */
  fonts(listed?: readonly ObjectEntry[]): Promise<FontLibrary> {
    if (!this.#fonts) {
      this.#fonts = loadFonts(this.storage, listed);
      this.#fonts.catch(() => (this.#fonts = undefined));
    }
    return this.#fonts;
  }
}
