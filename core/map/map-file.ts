// The schema of `<name>.map.json`, and the reading of that file with error messages for its author. The schema is also
// the source of assets/map.schema.json. docs/map-file.md describes the keys.
import * as v from "valibot";
import { InputError } from "../base/errors.ts";
import { suggestion } from "../base/suggestion.ts";
import { parseColour } from "../filter/colour.ts";
import { listExtensions, OUTPUT_FORMATS } from "../render/encode/formats.ts";
import type { Storage } from "../storage/storage.ts";
import { parseJson } from "./json.ts";
import { faultInOutputs } from "./output-entry.ts";

export const MAX_ZOOM: number = 24;
const MAX_LAYERS = 256;
const UNIT_MS: Readonly<Record<string, number>> = { m: 60_000, h: 3_600_000, d: 86_400_000 };

function described<const Schema extends v.GenericSchema>(
  schema: Schema,
  description: string,
): v.SchemaWithPipe<readonly [Schema, v.DescriptionAction<v.InferOutput<Schema>, string>]> {
  return v.pipe(schema, v.description(description));
}

const text = v.pipe(v.string(), v.nonEmpty("must not be empty"));
const zoom = v.pipe(v.number(), v.integer("must be a whole number"), v.minValue(0), v.maxValue(MAX_ZOOM));
const side = v.pipe(v.number(), v.integer("must be a whole number"), v.minValue(1));
const bbox = v.strictTuple([v.number(), v.number(), v.number(), v.number()], "must be [west, south, east, north]");

const layer = v.strictObject({
  source: described(text, "A file in the workspace, db:<connection>/<table>, or graticule:"),
  style: v.optional(described(text, "An SLD file. Default: a plain style for the geometry type")),
  filter: v.optional(described(text, "ECQL")),
  crs: v.optional(described(text, "The source's CRS, if it declares none or a wrong one")),
  name: v.optional(described(text, "Default: the source's name")),
  title: v.optional(v.string()),
  minzoom: v.optional(zoom),
  maxzoom: v.optional(zoom),
  opacity: v.optional(v.pipe(v.number(), v.minValue(0), v.maxValue(1))),
  options: v.optional(described(v.record(v.string(), v.unknown()), "How to read the source: see docs/data.md")),
  snapshot: v.optional(described(v.boolean(), "Draw a database table from a copy made on publish and refresh")),
  interpolation: v.optional(described(v.picklist(["nearest", "bilinear", "bicubic"]), "For a raster")),
});

const output = v.strictObject({
  path: described(text, `Ends in ${listExtensions(OUTPUT_FORMATS)}. With each, {column} stands for a value`),
  bbox: v.optional(bbox),
  crs: v.optional(text),
  size: v.optional(v.strictTuple([side, side], "must be [width, height]")),
  dpi: v.optional(v.pipe(v.number(), v.minValue(1), v.maxValue(2400))),
  each: v.optional(described(text, "A layer's name: one image for each of its features")),
  margin: v.optional(
    described(v.pipe(v.number(), v.minValue(0)), "With each: space around the feature, as a fraction of its size"),
  ),
  worldFile: v.optional(v.boolean()),
});

export const MAP_FILE = v.strictObject({
  $schema: v.optional(v.string()),
  title: v.optional(v.string()),
  description: v.optional(v.string()),
  attribution: v.optional(v.string()),
  background: v.optional(described(text, "A colour. Default: transparent")),
  layers: described(
    v.pipe(v.array(layer), v.minLength(1, "must hold a layer"), v.maxLength(MAX_LAYERS)),
    "Bottom first",
  ),
  seed: v.optional(
    described(
      v.strictObject({ minzoom: v.optional(zoom), maxzoom: zoom, bbox: v.optional(bbox) }),
      "Tiles drawn ahead of requests",
    ),
  ),
  outputs: v.optional(described(v.array(output), "Images and PDFs, made again when what they show changes")),
  refresh: v.optional(
    described(
      v.pipe(v.string(), v.regex(/^[1-9]\d*[mhd]$/, "must be minutes, hours or days, such as 30m, 6h or 1d")),
      "How often to redraw",
    ),
  ),
  compatibility: v.optional(v.picklist(["standard", "geoserver"])),
  grids: v.optional(
    described(
      v.array(v.union([text, v.record(v.string(), v.unknown())])),
      "Further tile grids: WorldCRS84Quad, or an OGC TileMatrixSet or the path of one",
    ),
  ),
});

export type MapFile = v.InferOutput<typeof MAP_FILE>;
export type LayerEntry = MapFile["layers"][number];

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

const KEYS_UNDER: Readonly<Record<string, readonly string[]>> = {
  "": Object.keys(MAP_FILE.entries),
  layers: Object.keys(layer.entries),
  outputs: Object.keys(output.entries),
  seed: ["minzoom", "maxzoom", "bbox"],
};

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
