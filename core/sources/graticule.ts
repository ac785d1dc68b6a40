// The `graticule:` source, which generates meridians and parallels, or the lines of a projected grid.
import * as v from "valibot";
import { InputError } from "../base/errors.ts";
import type { Column, Value } from "../filter/expression.ts";
import type { Envelope } from "../geometry/envelope.ts";
import type { Geometry } from "../geometry/geometry.ts";
import { checkOptions } from "./options.ts";
import { filterByBoxes } from "./row.ts";
import { hashSource } from "./source-files.ts";
import type { Feature, FeatureSource } from "./source.ts";

const MAX_LINES = 100_000;
const DEFAULT_STEP = "10";
/** Enough segments for a line to bend smoothly in any projection. */
const SEGMENTS = 360;
const BATCH = 256;
const WORLD: Envelope = [-180, -90, 180, 90];

const COLUMNS: readonly Column[] = [
  { name: "kind", type: "string" },
  { name: "value", type: "double" },
  { name: "step", type: "double" },
  { name: "label", type: "string" },
];

const side = v.pipe(v.number(), v.finite());
const OPTIONS = { bbox: v.optional(v.strictTuple([side, side, side, side])), crs: v.optional(v.string()) };

/** Makes a line at every multiple of each step in `graticule:30,10`, in degrees or in the units of the option `crs`. */
export async function openGraticule(steps: string, options: unknown): Promise<FeatureSource> {
  const { bbox, crs = "EPSG:4326" } = checkOptions(OPTIONS, options);
  const { geographic } = await (await import("../crs/lookup.ts")).resolveCrs(crs);
  if (!bbox && !geographic) throw new InputError('a graticule that is not in degrees needs the option "bbox"');
  const envelope = bbox ?? WORLD;
  if (!(envelope[0] < envelope[2] && envelope[1] < envelope[3])) throw new InputError("a graticule's bbox is empty");
  const sizes = parseSteps(steps);
  const lines: Feature[] = [];
  for (const axis of [0, 1]) {
    for (const [value, step] of multiples(sizes, envelope[axis], envelope[axis + 2])) {
      const kind = (geographic ? ["meridian", "parallel"] : ["easting", "northing"])[axis];
      const label = geographic ? degreesLabel(value, axis) : String(value);
      lines.push(lineOf(lines.length, envelope.with(axis, value).with(axis + 2, value), [kind, value, step, label]));
    }
  }
  return {
    name: `graticule:${steps}`,
    version: hashSource([sizes, envelope, crs]),
    schema: { columns: COLUMNS, geometryType: "LineString", crs: [crs], envelope, count: lines.length },
    async *scan(scan) {
      const found = filterByBoxes(lines, scan);
      for (let from = 0; from < found.length; from += BATCH) yield found.slice(from, from + BATCH);
    },
  };
}

/** Returns the steps, largest first. */
function parseSteps(text: string): number[] {
  const steps = (text.trim() || DEFAULT_STEP).split(",").map(Number);
  if (steps.length > 32 || !steps.every((step) => step > 0 && step < Infinity)) {
    throw new InputError(`"graticule:${text}" should list up to 32 steps above 0, as in "graticule:30,10"`);
  }
  return steps.sort((a, b) => b - a);
}

/** Returns every multiple of a step from `min` to `max`, ascending, each with the largest step that divides it. */
function multiples(steps: readonly number[], min: number, max: number): [value: number, step: number][] {
  const found = new Map<number, number>();
  for (const step of steps) {
    const first = Math.ceil(min / step - 1e-9);
    const count = Math.floor(max / step + 1e-9) - first + 1;
    if (!(count <= MAX_LINES)) {
      const reason = `a graticule has at most ${MAX_LINES} lines each way: give it a larger step, or a "bbox"`;
      throw new InputError(reason, { fault: "limit" });
    }
    for (let index = 0; index < count; index++) {
      // Rounding makes three steps of 0.1 equal 0.3.
      const value = Number(((first + index) * step).toPrecision(13));
      if (!found.has(value)) found.set(value, step);
    }
  }
  return [...found].sort(([a], [b]) => a - b);
}

function degreesLabel(value: number, axis: number): string {
  const seconds = Math.round(Math.abs(value) * 360_000) / 100;
  const parts = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, Number((seconds % 60).toFixed(2))];
  while (parts.length > 1 && parts.at(-1) === 0) parts.pop();
  const hemisphere = value % 180 === 0 ? "" : ["EW", "NS"][axis][value > 0 ? 0 : 1];
  return parts.map((part, place) => `${part}${"°′″"[place]}`).join("") + hemisphere;
}

function lineOf(id: number, [west, south, east, north]: readonly number[], values: readonly Value[]): Feature {
  return {
    id: () => id,
    value: (column) => values[column],
    envelope: (box) => Object.assign(box, [west, south, east, north]),
    geometry(): Geometry {
      const xy = new Float64Array((SEGMENTS + 1) * 2);
      for (let vertex = 0; vertex <= SEGMENTS; vertex++) {
        xy[vertex * 2] = west + ((east - west) * vertex) / SEGMENTS;
        xy[vertex * 2 + 1] = south + ((north - south) * vertex) / SEGMENTS;
      }
      return { type: "LineString", xy };
    },
  };
}
