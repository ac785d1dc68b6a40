// Feature info for a raster layer.

import type { Column } from "../../../filter/expression.ts";
import { RowFeature } from "../../../sources/row.ts";
import type { CellHit } from "../../identify.ts";
import type { RasterLayer } from "../../scene.ts";
import { pixelToSource } from "../../transform/inverse.ts";
import type { View } from "../../view.ts";
import { fromCells, toCells } from "./cells.ts";
import { planRaster } from "./plan.ts";
import { EDGE_TOLERANCE } from "./resample.ts";

/**
 * Reads the full-resolution cell under a pixel. Returns a point at its centre with a value for each band, if it has
 * data.
 */
export async function readCellAt(
  layer: RasterLayer,
  view: View,
  x: number,
  y: number,
  signal?: AbortSignal,
): Promise<CellHit[]> {
  const { levels, bands, transform, envelope, sampleType } = layer.source;
  const position = new Float64Array(2);
  if ((await planRaster(layer, view.scaleDenominator)).length === 0) return [];
  if (!pixelToSource(view, layer.crs, envelope)(x, y, position)) return [];
  const [left, top] = toCells(position, transform, levels[0]).map((at) => Math.floor(at + EDGE_TOLERANCE));
  const planes = await levels[0].read({ left, top, width: 1, height: 1 }, [...bands.keys()], signal);
  if (planes.every(([value], band) => Number.isNaN(value) || band === layer.source.alpha?.band)) return [];

  // Further digits are only rounding error, from the file's number type or from its scale and offset.
  const digits = sampleType === "float32" || sampleType === "float16" ? 7 : 15;
  const values = planes.map(([value]) =>
    Number.isNaN(value) ? null : Number.isInteger(value) ? value : Number(value.toPrecision(digits)),
  );
  const names = bands.map(({ name }) => name);
  const columns = names.map((name, band): Column => {
    const isOwn = name !== undefined && names.indexOf(name) === names.lastIndexOf(name);
    return { name: isOwn ? name : `band${band + 1}`, type: "double" };
  });
  const geometry = { type: "Point", xy: Float64Array.from(fromCells(transform, left + 0.5, top + 0.5)) } as const;
  return [
    { kind: "cell", layer, columns, feature: new RowFeature({ geometry, values }, top * levels[0].width + left) },
  ];
}
