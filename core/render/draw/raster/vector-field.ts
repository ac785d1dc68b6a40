// Presents a raster of u and v components, such as wind or currents, as point features on a regular grid, so that
// ordinary rules can draw arrows or barbs. The grid is tied to the world, so adjacent tiles agree on its nodes.

import { InputError } from "../../../base/errors.ts";
import { wrapLongitude } from "../../../crs/dateline.ts";
import { RADIANS } from "../../../crs/datum.ts";
import { definitionOf, projectIfVisible } from "../../../crs/projection.ts";
import type { Column } from "../../../filter/expression.ts";
import type { Envelope } from "../../../geometry/envelope.ts";
import { sampleWindowsOf } from "../../../sources/raster/statistics.ts";
import { filterByBoxes, RowFeature } from "../../../sources/row.ts";
import type { Feature, FeatureSource } from "../../../sources/source.ts";
import type { VectorField } from "../../scene.ts";
import { pixelToSource } from "../../transform/inverse.ts";
import type { View } from "../../view.ts";
import { fromCells, toCells, type ReferencedRaster } from "./cells.ts";
import { chooseLevel } from "./choose-level.ts";
import { Sampler } from "./sampler.ts";

const COLUMNS: readonly Column[] = [
  { name: "speed", type: "double" },
  { name: "direction", type: "double" },
  { name: "rotation", type: "double" },
  { name: "hemisphere", type: "string" },
];

const MAX_NODES = 4_000_000;
/** A node is sampled from an overview whose cells are about this fraction of the grid's spacing. */
const CELL_FRACTION = 1 / 8;
const BATCH_NODES = 16_384;
/** `vectorFieldSample` returns one cell in this many, and the cell with the highest speed in each window. */
const SAMPLE_STRIDE = 127;
/** The length of the step that is projected to find a bearing's direction in the image, in degrees. */
const STEP = 1e-4;

const [position, here, there] = [new Float64Array(2), new Float64Array(2), new Float64Array(2)];

/** The raster's two bands are u and v. `spacing` is the distance between nodes, in a style's pixels. */
export function vectorField(raster: ReferencedRaster, spacing: number): VectorField {
  const { source, crs } = raster;

  async function* scan(
    view: View,
    window: Readonly<Envelope>,
    signal?: AbortSignal,
  ): AsyncGenerator<readonly Feature[]> {
    const step = spacing * view.ratio;
    const { xs, ys } = nodesIn(view, window, step);
    const [resolutionX, resolutionY] = [view.resolutionX, view.resolutionY].map((size) => size * step * CELL_FRACTION);
    const level = await chooseLevel(raster, { crs: view.crs, resolutionX, resolutionY }, "average");
    const sampler = new Sampler(
      raster,
      level,
      { bands: [0, 1], interpolation: "bilinear" },
      view.width * view.height,
      signal,
    );
    const toSource = pixelToSource({ ...view, worldX: 0, worldY: 0 }, crs, source.envelope);
    for (let first = 0, rows = Math.ceil(BATCH_NODES / xs.length); first < ys.length; first += rows) {
      const nodes = ys.slice(first, first + rows).flatMap((y) => xs.map((x) => [x, y]));
      const positions = Float64Array.from(
        nodes.flatMap(([x, y]) => (toSource(x, y, position) ? [...position] : [NaN, NaN])),
      );
      const cells = toCells(positions.slice(), source.transform, level);
      const [east, north] = (await sampler.sample({ width: xs.length, height: nodes.length / xs.length, cells })) ?? [];
      if (!east) continue;
      yield nodes.flatMap(([x, y], node) => {
        if (Number.isNaN(east[node])) return [];
        const direction = bearingOf(east[node], north[node]);
        const values = [
          Math.hypot(east[node], north[node]),
          direction,
          ...rotationAndHemisphere(view, x, y, direction),
        ];
        return [
          pointOf(positions.slice(node * 2, node * 2 + 2), values, `${Math.round(x / step)},${Math.round(y / step)}`),
        ];
      });
    }
  }

  return { scan, verify: source.verify };
}

/** Returns a sample of the field's points for work that has no view: the legend, and measuring the size of symbols. */
export function vectorFieldSample({ source }: ReferencedRaster): FeatureSource {
  const { name, version, warnings, crs, envelope, transform } = source;
  return {
    name,
    version,
    warnings,
    schema: { columns: COLUMNS, geometryType: "Point", crs, envelope },
    async *scan(scan) {
      const { level, windows } = sampleWindowsOf(source);
      for (const window of windows) {
        const [east, north] = await level.read(window, [0, 1], scan.signal);
        const speeds = east.map((u, cell) => Math.hypot(u, north[cell]));
        const known = [...speeds.keys()].filter((cell) => speeds[cell] >= 0);
        const strongest = known.reduce((best, cell) => (speeds[cell] > speeds[best] ? cell : best), known[0]);
        const chosen = known.filter((cell, index) => index % SAMPLE_STRIDE === 0 || cell === strongest);
        const points = chosen.map((cell) => {
          const [column, row] = [window.left + (cell % window.width), window.top + Math.floor(cell / window.width)];
          const xy = Float64Array.from(fromCells(transform, (column + 0.5) * level.scaleX, (row + 0.5) * level.scaleY));
          return pointOf(xy, [speeds[cell], bearingOf(east[cell], north[cell]), 90, "n"], `${column},${row}`);
        });
        yield filterByBoxes(points, scan);
      }
    },
  };
}

function pointOf(xy: Float64Array, values: readonly (number | string)[], id: string): Feature {
  return new RowFeature({ geometry: { type: "Point", xy }, values }, id);
}

function bearingOf(east: number, north: number): number {
  return (Math.atan2(east, north) / RADIANS + 360) % 360;
}

/**
 * Returns the grid's columns and rows in a window, in pixels from the origin of the CRS. If the world repeats, the
 * spacing is adjusted so that a whole number of columns spans it. Each column is then returned only once, because
 * features are drawn in every copy of the world.
 */
function nodesIn(view: View, window: Readonly<Envelope>, step: number): { xs: number[]; ys: number[] } {
  const { worldWidth } = definitionOf(view.crs).projection;
  const round = worldWidth === undefined ? Infinity : Math.max(1, Math.round(worldWidth / view.resolutionX / step));
  const stepX = worldWidth === undefined ? step : worldWidth / view.resolutionX / round;
  const [left, top] = [Math.ceil((view.worldX + window[0]) / stepX), Math.ceil((view.worldY + window[1]) / step)];
  const across = Math.min(round, Math.floor((view.worldX + window[2]) / stepX) - left + 1);
  const down = Math.floor((view.worldY + window[3]) / step) - top + 1;
  if (!(across * down <= MAX_NODES)) {
    throw new InputError(`a vector field would have over ${MAX_NODES} points in one image: widen its spacing`, {
      fault: "limit",
    });
  }
  const home = (column: number): number =>
    round === Infinity ? column : column - round * Math.floor(column / round + 0.5);
  return {
    xs: Array.from({ length: across }, (_, index) => home(left + index) * stepX).sort((a, b) => a - b),
    ys: Array.from({ length: across > 0 ? down : 0 }, (_, index) => (top + index) * step),
  };
}

/** Returns a bearing's direction in the image, in degrees clockwise from up, and the hemisphere of the point. */
function rotationAndHemisphere(
  { crs, resolutionX, resolutionY }: View,
  x: number,
  y: number,
  bearing: number,
): [number, string] {
  const { projection } = definitionOf(crs);
  projection.inverse(x * resolutionX, -y * resolutionY, position);
  const longitude = Math.max(-180 + STEP * 2, Math.min(180 - STEP * 2, wrapLongitude(position[0])));
  const latitude = Math.max(-89.9, Math.min(89.9, position[1]));
  const [east, north] = [
    Math.sin(bearing * RADIANS) * STEP,
    Math.cos(bearing * RADIANS) * Math.cos(latitude * RADIANS) * STEP,
  ];
  const isPlaced =
    projectIfVisible(projection, longitude, latitude, here) &&
    projectIfVisible(projection, longitude + east, latitude + north, there);
  const rotation = isPlaced
    ? bearingOf((there[0] - here[0]) / resolutionX, (there[1] - here[1]) / resolutionY)
    : bearing;
  return [rotation, latitude < 0 ? "s" : "n"];
}
