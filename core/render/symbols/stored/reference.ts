// Parses the address of a graphic into inline bytes or a key in the workspace. Network URLs are refused.
import { posix } from "node:path";
import { InputError } from "../../../base/errors.ts";
import { resolveKey } from "../../../storage/keys.ts";

/** Where a graphic's bytes are, and the values for an SVG's `param(…)`. */
export type Reference =
  | { readonly kind: "inline"; readonly bytes: Uint8Array; readonly parameters: ReadonlyMap<string, string> }
  /** `keys` holds the path as written and percent-decoded. The first key that exists is used. */
  | { readonly kind: "file"; readonly keys: readonly string[]; readonly parameters: ReadonlyMap<string, string> };

/** Parses the `href` of an `ExternalGraphic`, or the name of a mark that is a file. */
export function parseReference(href: string, styleFile: string): Reference {
  const mark = href.indexOf("?");
  const [path, query] = mark < 0 ? [href, ""] : [href.slice(0, mark), href.slice(mark + 1)];
  const parameters = parseQuery(query);
  // QGIS writes an embedded file as `base64:…`.
  const base64 = /^(?:data:[^,]*;base64,|base64:)/i.exec(path);
  if (base64)
    return { kind: "inline", bytes: Buffer.from(unescaped(path.slice(base64[0].length)), "base64"), parameters };
  const text = /^data:[^,]*,/i.exec(href);
  if (text) return { kind: "inline", bytes: Buffer.from(unescaped(href.slice(text[0].length))), parameters: new Map() };

  if (/^(?!file:)[a-z][a-z0-9+.-]+:\/\//i.test(path)) {
    throw new InputError(`"${path}" is not fetched: put the file in the workspace, and give its path from the style`);
  }
  const relative = path.replace(/^file:(\/\/)?/i, "");
  if (relative === "") throw new InputError("a graphic names no file");
  const spellings = [...new Set([relative, unescaped(relative)])];
  return { kind: "file", keys: spellings.map((each) => resolveKey(posix.dirname(styleFile), each)), parameters };
}

/** `URLSearchParams` is not used, because it would turn `+` into a space. */
function parseQuery(query: string): Map<string, string> {
  const pairs = query.split("&").map((pair) => pair.split("="));
  return new Map(pairs.map(([name, ...value]) => [unescaped(name).trim(), unescaped(value.join("=")).trim()]));
}

/** Decodes percent escapes. Text with an invalid escape is returned unchanged. */
function unescaped(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
