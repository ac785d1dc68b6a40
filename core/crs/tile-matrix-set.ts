// Validates the JSON encoding of an OGC Two Dimensional Tile Matrix Set 2.0, and converts it to a `TileGrid`.
import * as v from "valibot";
import { InputError } from "../base/errors.ts";
import type { Crs } from "./crs.ts";
import type { TileGrid, TileMatrix } from "./grid.ts";
import { resolveCrs, type CrsOptions } from "./lookup.ts";
import { ogcScale } from "./scale.ts";

const MAX_MATRICES = 64;
const MAX_TILE_SIZE = 2048;

const finite = v.pipe(v.number(), v.finite());
const positive = v.pipe(finite, v.gtValue(0));
const count = v.pipe(v.number(), v.safeInteger(), v.minValue(1));
const tileSize = v.pipe(count, v.maxValue(MAX_TILE_SIZE));
// Ids become parts of URLs and of storage keys.
const identifier = v.pipe(v.string(), v.regex(/^[A-Za-z][\w-]{0,63}$/, "use a letter, then letters, digits, _ or -"));

const matrixSchema = v.object({
  id: v.pipe(v.string(), v.regex(/^\w[\w.:-]{0,63}$/, "use letters, digits and _ . : -")),
  cellSize: v.optional(positive),
  scaleDenominator: v.optional(positive),
  cornerOfOrigin: v.optional(v.picklist(["topLeft", "bottomLeft"])),
  pointOfOrigin: v.strictTuple([finite, finite]),
  tileWidth: tileSize,
  tileHeight: tileSize,
  matrixWidth: count,
  matrixHeight: count,
  variableMatrixWidths: v.optional(v.pipe(v.array(v.unknown()), v.empty("coalesced tiles are not supported"))),
});

const setSchema = v.object({
  id: identifier,
  crs: v.union([v.string(), v.object({ uri: v.string() }), v.object({ wkt: v.string() })]),
  orderedAxes: v.optional(v.strictTuple([v.string(), v.string()])),
  tileMatrices: v.pipe(v.array(matrixSchema), v.minLength(1), v.maxLength(MAX_MATRICES)),
});

/** Reads the JSON encoding of OGC Two Dimensional Tile Matrix Set 2.0, already parsed. */
export async function gridFromTileMatrixSet(json: unknown, options: CrsOptions = {}): Promise<TileGrid> {
  const parsed = v.safeParse(setSchema, json, { abortEarly: true });
  if (!parsed.success) {
    const [issue] = parsed.issues;
    const cause = issue.input === undefined ? "is missing" : `is wrong: ${issue.message}`;
    throw new InputError(`the tile matrix set's ${v.getDotPath(issue) ?? "JSON"} ${cause}`);
  }
  const { id, crs: name, orderedAxes, tileMatrices } = parsed.output;
  const crs = await resolveCrs(typeof name === "string" ? name : "uri" in name ? name.uri : name.wkt, options);
  const northFirst = isNorthFirst(crs, orderedAxes?.[0]);
  const matrices = tileMatrices.map((matrix) => readMatrix(matrix, crs, northFirst));
  if (new Set(matrices.map((matrix) => matrix.id)).size < matrices.length) {
    throw new InputError(`two tile matrices of ${id} have the same id`);
  }
  return { id, crs, matrices: matrices.sort((a, b) => b.resolution - a.resolution) };
}

/** Axes named "X" and "Y" do not tell the order, since many national grids call their northing X. */
function isNorthFirst(crs: Crs, firstAxis: string = ""): boolean {
  if (/^(n|lat)/i.test(firstAxis)) return true;
  return /^(e|lon)/i.test(firstAxis) ? false : crs.northFirst;
}

function readMatrix(matrix: v.InferOutput<typeof matrixSchema>, crs: Crs, northFirst: boolean): TileMatrix {
  const { id, tileWidth, tileHeight, matrixWidth: columns, matrixHeight: rows } = matrix;
  const resolution = matrix.cellSize ?? (matrix.scaleDenominator ?? NaN) / ogcScale(crs, 1);
  if (!(resolution > 0)) throw new InputError(`the tile matrix ${id} needs a cellSize or a scaleDenominator`);
  const [originX, y] = northFirst ? matrix.pointOfOrigin.toReversed() : matrix.pointOfOrigin;
  const originY = matrix.cornerOfOrigin === "bottomLeft" ? y + rows * tileHeight * resolution : y;
  const scaleDenominator = ogcScale(crs, resolution);
  return { id, resolution, scaleDenominator, originX, originY, tileWidth, tileHeight, columns, rows };
}
