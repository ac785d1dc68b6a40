// Keys made from content, by which the copies of a layer find what was compiled for an equal one.
import { createHash } from "node:crypto";
import type { Style } from "../../style/model.ts";
import type { Layer } from "../scene.ts";

/** This only saves hashing a large style for every tile. A copy of a style is hashed again, and gets the same key. */
const hashedStyles = new WeakMap<Style, { readonly key: string; readonly length: number }>();

/** Returns a key that is equal for the copies of a layer that compile alike. A request's filter is not part of it. */
export function layerKey({ style, assets, compatibility, minScale, maxScale, env }: Layer): string {
  return `${hashStyle(style).key} ${assets.id} ${compatibility} ${minScale} ${maxScale} ${env ? contentKey(env) : ""}`;
}

/** Returns the length of a layer's style and variables as JSON, which is a measure of their size. */
export function contentLength({ style, env = {} }: Layer): number {
  return hashStyle(style).length + toJson(env).length;
}

/** Hashes parts of the style model and expressions. Fields with one of the `ignored` names do not count. */
export function contentKey(content: unknown, ignored: readonly string[] = []): string {
  return hash(toJson(content, ignored));
}

function hashStyle(style: Style): { readonly key: string; readonly length: number } {
  let hashed = hashedStyles.get(style);
  if (!hashed) {
    const json = toJson(style);
    hashedStyles.set(style, (hashed = { key: hash(json), length: json.length }));
  }
  return hashed;
}

function toJson(content: unknown, ignored: readonly string[] = []): string {
  return JSON.stringify(content, (name, value: unknown) => {
    if (ignored.includes(name)) return undefined;
    if (value instanceof Map) return [...value];
    const isBeyondJson = typeof value === "bigint" || (typeof value === "number" && !Number.isFinite(value));
    return isBeyondJson ? { [typeof value]: String(value) } : value;
  });
}

function hash(text: string): string {
  return createHash("sha256").update(text).digest("base64url");
}
