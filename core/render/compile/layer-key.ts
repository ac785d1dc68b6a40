import type { Style } from "../../style/model.ts";
import type { Layer } from "../scene.ts";
import { contentKey } from "./layer-cache.ts";

/** Only saves hashing a large style for every tile. A copy of a style is hashed again, and gets the same key. */
const styleKeys = new WeakMap<Style, string>();

/** A key that is equal for the copies of a layer that compile alike. A request's filter is not part of it. */
export function layerKey(layer: Layer): string {
  const { style, assets, compatibility, minScale, maxScale, env } = layer;
  const styleKey = styleKeys.get(style) ?? contentKey(style);
  styleKeys.set(style, styleKey);
  const variant = env ? contentKey(env) : "";
  return `${styleKey} ${assets.id} ${compatibility} ${minScale} ${maxScale} ${variant}`;
}
