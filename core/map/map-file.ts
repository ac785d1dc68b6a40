// Reads `<name>.map.json`, with error messages for its author.
import * as v from "valibot";
import { InputError } from "../base/errors.ts";
import { suggestion } from "../base/suggestion.ts";
import { parseColour } from "../filter/colour.ts";
import type { Storage } from "../storage/storage.ts";
import { parseJson } from "./json.ts";
import { KEYS_UNDER, MAP_FILE, MAX_ZOOM, type LayerEntry, type MapFile } from "./map-file-schema.ts";
import { faultInOutputs } from "./output-entry.ts";

const UNIT_MS: Readonly<Record<string, number>> = { m: 60_000, h: 3_600_000, d: 86_400_000 };

async function parseMapFile(bytes: Uint8Array, file: string): Promise<MapFile> {
  const result = v.safeParse(MAP_FILE, await parseJson(bytes, file));
  if (!result.success) throw new InputError(describeIssues(result.issues), { file });
  const fault = findContradiction(result.output) ?? faultInOutputs(result.output.outputs ?? []);
  if (fault) throw new InputError(fault, { file });
  return result.output;
}

/** Returns the map file's `refresh` in milliseconds. */
export function refreshInterval({ refresh }: MapFile): number | undefined {
  return refresh === undefined ? undefined : parseInt(refresh) * UNIT_MS[refresh.slice(-1)];
}

/** An unknown key is reported before any other issue, since a misspelt key also makes the intended key missing. */
function describeIssues(issues: readonly v.BaseIssue<unknown>[]): string {
  const isUnknown = ({ type, expected }: v.BaseIssue<unknown>): boolean =>
    type === "strict_object" && expected === "never";
  const issue = issues.find(isUnknown) ?? issues[0];
  const keys = (issue.path ?? []).map(({ key }) => key as string | number);
  const place = (path: readonly (string | number)[]): string =>
    path
      .map((key) => (typeof key === "number" ? `[${key}]` : `.${key}`))
      .join("")
      .slice(1);
  if (isUnknown(issue)) {
    const key = String(keys.pop());
    return `unknown key "${key}"${keys.length > 0 ? ` in ${place(keys)}` : ""}${suggestion(key, KEYS_UNDER[keys[0] ?? ""])}`;
  }
  if (keys.length === 0) return 'must be an object with "layers"';
  if (issue.message.startsWith("must")) return `${place(keys)} ${issue.message}`;
  if (issue.input === undefined) return `${place(keys)} is missing`;
  return `${place(keys)} must be ${issue.expected}, not ${issue.received}`;
}

function findContradiction({ background, layers, seed }: MapFile): string | undefined {
  if (background !== undefined && !parseColour(background))
    return `background "${background}" is not a colour, such as #f2efe9`;
  const isReversed = ({ minzoom = 0, maxzoom = MAX_ZOOM }: Pick<LayerEntry, "minzoom" | "maxzoom">): boolean =>
    minzoom > maxzoom;
  const reversed = layers.findIndex(isReversed);
  if (reversed >= 0) return `layers[${reversed}].minzoom is above its maxzoom`;
  if (seed && isReversed(seed)) return "seed.minzoom is above its maxzoom";
  if (seed?.bbox && seed.bbox[1] > seed.bbox[3]) return "seed.bbox must be [west, south, east, north]";
  const names = layers.flatMap(({ name }) => name ?? []);
  const twice = names.find((name, index) => names.indexOf(name) < index);
  return twice === undefined ? undefined : `two layers are named "${twice}"`;
}

/** Reads a map's file. If there is none, returns the map file that `<name>.fgb` stands for, without its style. */
export async function readMapFile(workspace: Pick<Storage, "read">, name: string): Promise<MapFile> {
  const key = `${name}.map.json`;
  const stored = await workspace.read(key);
  return stored ? parseMapFile(stored.bytes, key) : { layers: [{ source: `${name}.fgb` }] };
}
