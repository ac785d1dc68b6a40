// Lists a map's outputs for its status report, by matching the stored images with the paths in the map file.
import type { OutputEntry } from "../../map/map-file-schema.ts";
import { PLACEHOLDER } from "../../map/output-entry.ts";
import { outputsPrefix } from "../../state/keys.ts";
import { resolveKey } from "../../storage/keys.ts";
import type { Storage } from "../../storage/storage.ts";

export interface OutputStatus {
  /**
   * The path under `/outputs/{map}/`. For an output not yet made, it is the map file's path with any `{column}` in it.
   */
  readonly path: string;
  /** When the image was last made, in ISO 8601, or `null` if it never was. */
  readonly modified: string | null;
}

export interface OutputList {
  readonly outputs: readonly OutputStatus[];
  /** Whether there may be more than are listed. */
  readonly outputsTruncated: boolean;
}

const MAX_OUTPUTS = 100;
/** One page of a bucket's listing. */
const MAX_KEYS = 1000;

/** Returns the images that a map file declares, sorted by path. A map that declares none costs no request. */
export async function listOutputs(derived: Storage, map: string, entries: readonly OutputEntry[]): Promise<OutputList> {
  if (entries.length === 0) return { outputs: [], outputsTruncated: false };
  const prefix = outputsPrefix(map);
  const stored: OutputStatus[] = [];
  for await (const { key, modified } of derived.list(prefix)) {
    if (stored.push({ path: key.slice(prefix.length), modified: new Date(modified).toISOString() }) === MAX_KEYS) break;
  }
  const isComplete = stored.length < MAX_KEYS;
  const declared = entries.flatMap((entry): OutputStatus[] => {
    const template = resolveKey("", entry.path);
    const made = stored.filter(({ path }) => fitsTemplate(path, template));
    return made.length === 0 && isComplete ? [{ path: template, modified: null }] : made;
  });
  const outputs = [...new Set(declared)].sort((one, other) => (one.path < other.path ? -1 : 1));
  return { outputs: outputs.slice(0, MAX_OUTPUTS), outputsTruncated: !isComplete || outputs.length > MAX_OUTPUTS };
}

/** Each `{column}` stands for any text. Features that would share a path get `-2`, `-3` and so on before the dot. */
function fitsTemplate(path: string, template: string): boolean {
  const [first, ...literals] = template.split(PLACEHOLDER).filter((_, index) => index % 2 === 0);
  const last = literals.pop();
  if (last === undefined) return path === template;
  let position = first.length;
  for (const literal of literals) {
    const found = path.indexOf(literal, position);
    if (found < 0) return false;
    position = found + literal.length;
  }
  const rest = path.slice(position);
  return path.startsWith(first) && (rest.endsWith(last) || rest.replace(/-\d+(?=\.\w+$)/, "").endsWith(last));
}
