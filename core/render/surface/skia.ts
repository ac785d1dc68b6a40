import { createRequire } from "node:module";
import type * as Canvas from "@napi-rs/canvas";

let loaded: typeof Canvas | undefined;

/** Loads Skia on first use, so that a map of plain fills and strokes never pays for loading it. */
export function skia(): typeof Canvas {
  if (loaded) return loaded;
  // System fonts are never used, and finding them is most of the library's start-up.
  const before = process.env.DISABLE_SYSTEM_FONTS_LOAD;
  process.env.DISABLE_SYSTEM_FONTS_LOAD = "1";
  try {
    loaded = createRequire(import.meta.url)("@napi-rs/canvas") as typeof Canvas;
    return loaded;
  } finally {
    if (before === undefined) delete process.env.DISABLE_SYSTEM_FONTS_LOAD;
    else process.env.DISABLE_SYSTEM_FONTS_LOAD = before;
  }
}
