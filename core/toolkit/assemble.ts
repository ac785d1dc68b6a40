// The public `assemble`, which turns isolines into polygons. This file checks the options and reads the features, and
// isolines/areas.ts has the algorithm.
import * as v from "valibot";
import { InputError } from "../base/errors.ts";
import { suggestion } from "../base/suggestion.ts";
import { toGeoJson } from "../geometry/geojson.ts";
import { readGeoJsonFeature } from "../sources/geojson-feature.ts";
import { checkOptions } from "../sources/options.ts";
import {
  describeValue,
  readDistance,
  readList,
  readPosition,
  readRegion,
  type Feature,
  type Position,
  type Region,
} from "./arguments.ts";
import { assembleAreas, type AreaSettings } from "./isolines/areas.ts";
import { IsolinePieces } from "./isolines/pieces.ts";
import type { AssemblyProblem } from "./isolines/problems.ts";

export interface AssembleOptions {
  /** The name of the property that holds a line's value, or a number that is the value of all the lines. */
  readonly value: string | number;
  /** Ends within this distance of each other or of the border are joined. In coordinate units. Default: 0. */
  readonly tolerance?: number | undefined;
  /** The edge of the map, along which lines are closed. Default: the envelope of the lines. */
  readonly border?: Region | undefined;
  /** For lines of a single value: a point on their higher side, such as one on land. */
  readonly above?: Position | undefined;
  /** For lines of a single value: a point on their lower side, such as a point at sea. */
  readonly below?: Position | undefined;
  /** Called with the fraction of the work that is done. The calls begin after the lines have been read. */
  readonly onProgress?: ((fraction: number) => void) | undefined;
}

export interface Assembly {
  /** The areas, lowest first. They cover the map without overlap. A null `min` or `max` means unbounded. */
  areas: {
    type: "Feature";
    geometry: { type: "Polygon"; coordinates: number[][][] };
    properties: { min: number | null; max: number | null };
  }[];
  problems: AssemblyProblem[];
}

type Lines = Iterable<Feature> | AsyncIterable<Feature> | { type: "FeatureCollection"; features: readonly Feature[] };

const anything = v.optional(v.unknown());
const OPTIONS = {
  value: anything,
  tolerance: anything,
  border: anything,
  above: anything,
  below: anything,
  onProgress: v.optional(v.function()),
};

/** Builds the areas between isolines. The lines may come in pieces, in any order and direction. */
export async function assemble(lines: Lines, options: AssembleOptions): Promise<Assembly> {
  const settings = settingsOf(options);
  const { areas, problems } = assembleAreas(await collectPieces(lines, options.value), settings);
  return {
    areas: areas.map(({ polygon, min, max }) => ({
      type: "Feature",
      geometry: toGeoJson(polygon) as Assembly["areas"][number]["geometry"],
      properties: { min, max },
    })),
    problems,
  };
}

function settingsOf(options: AssembleOptions): AreaSettings {
  const { value, tolerance = 0, border, above, below } = checkOptions(OPTIONS, options);
  if (typeof value !== "string" && !Number.isFinite(value)) {
    throw new InputError(`the option "value" must be the name of a property or a number, not ${describeValue(value)}`);
  }
  return {
    tolerance: readDistance(tolerance, "the tolerance"),
    border: border === undefined ? undefined : readRegion(border, "the border"),
    above: above === undefined ? undefined : readPosition(above, "the point above"),
    below: below === undefined ? undefined : readPosition(below, "the point below"),
    onProgress: options.onProgress,
  };
}

async function collectPieces(lines: Lines, value: string | number): Promise<IsolinePieces> {
  const pieces = new IsolinePieces();
  const names = new Set<string>();
  let count = 0;
  const isStream = Symbol.asyncIterator in Object(lines);
  for await (const line of isStream ? (lines as AsyncIterable<Feature>) : readList(lines)) {
    try {
      const { geometry, properties } = readGeoJsonFeature(line);
      pieces.add(geometry, typeof value === "number" ? value : properties[value]);
      for (const name of Object.keys(properties)) names.add(name);
      count++;
    } catch (error) {
      throw error instanceof InputError ? new InputError(`in feature ${count}, ${error.reason}`, error) : error;
    }
  }
  if (typeof value === "string" && count > 0 && !names.has(value)) {
    throw new InputError(`no feature has a property "${value}"${suggestion(value, [...names])}`);
  }
  return pieces;
}
