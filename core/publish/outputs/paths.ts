// Fills the `{column}` placeholders of an output's path with a feature's values, giving safe and unique file names.
import { InputError } from "../../base/errors.ts";
import { toText } from "../../filter/coerce.ts";
import type { Column, EvaluationFeature } from "../../filter/expression.ts";
import { requireColumn } from "../../filter/names.ts";
import { PLACEHOLDER } from "../../map/output-entry.ts";

/** File systems allow 255 bytes for a name, which a few values and an extension must share. */
const MAX_VALUE_BYTES = 80;
const MAX_NAME_BYTES = 240;
/** Any other character may have a special meaning to a file system, a URL or a shell. */
const UNSAFE_CHARACTERS = /[^\p{L}\p{M}\p{N}_.-]+/gu;
const WINDOWS_DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)(?=\.|$)/i;

/** `{id}` is the feature's id, unless a column has that name. */
export function compilePath(template: string, columns: readonly Column[]): (feature: EvaluationFeature) => string {
  const readers = new Map(
    [...template.matchAll(PLACEHOLDER)].map(([, name]) => [name, valueReader(name, columns)] as const),
  );
  return (feature) => {
    const path = template.replace(PLACEHOLDER, (_, name: string) => safeName(readers.get(name)?.(feature) ?? ""));
    if (path.split("/").every((name) => Buffer.byteLength(name) <= MAX_NAME_BYTES)) return path;
    throw new InputError(`"${path}" has a name of over ${MAX_NAME_BYTES} bytes`, { fault: "limit" });
  };
}

function valueReader(name: string, columns: readonly Column[]): (feature: EvaluationFeature) => string | null {
  if (name === "id" && !columns.some((column) => column.name === name)) return (feature) => String(feature.id());
  const column = requireColumn(columns, name);
  return (feature) => toText(feature.value(column));
}

/** Turns a value into part of a file name that cannot add a folder, leave one, or hide the file. */
function safeName(value: string): string {
  const plain = value.normalize("NFC").trim().replace(UNSAFE_CHARACTERS, "_");
  const { read } = new TextEncoder().encodeInto(plain, new Uint8Array(MAX_VALUE_BYTES));
  return (
    plain
      .slice(0, read)
      .replace(/^\.+|\.+$/g, "_")
      .replace(WINDOWS_DEVICE, "$1_") || "_"
  );
}

/** Makes paths unique. Paths that differ only in case count as equal, as they do on many file systems. */
export class UniquePaths {
  readonly #lastNumbers = new Map<string, number>();

  /** Returns the path itself the first time, and after that adds `-2`, `-3` and so on before its extension. */
  claim(path: string): string {
    let claimed = path;
    let number = this.#lastNumbers.get(path.toLowerCase()) ?? 1;
    while (this.#lastNumbers.has(claimed.toLowerCase())) claimed = path.replace(/\.\w+$/, `-${++number}$&`);
    this.#lastNumbers.set(claimed.toLowerCase(), 1).set(path.toLowerCase(), number);
    return claimed;
  }
}
