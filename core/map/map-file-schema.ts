// The schema of `<name>.map.json`, which is also the source of assets/map.schema.json. docs/map-file.md describes the
// keys.
import * as v from "valibot";
import { listExtensions, OUTPUT_FORMATS } from "../render/encode/formats.ts";

export const MAX_ZOOM: number = 24;
const MAX_LAYERS = 256;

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
export type OutputEntry = NonNullable<MapFile["outputs"]>[number];

/** The valid keys at the top of the file and under each key that holds objects. */
export const KEYS_UNDER: Readonly<Record<string, readonly string[]>> = {
  "": Object.keys(MAP_FILE.entries),
  layers: Object.keys(layer.entries),
  outputs: Object.keys(output.entries),
  seed: ["minzoom", "maxzoom", "bbox"],
};
