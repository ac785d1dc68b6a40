// Treats two bands of a raster as a vector field, such as wind or current, and derives rasters of components and speed.
import { RADIANS } from "../../crs/datum.ts";
import type { Band, Level, RasterSource } from "./raster.ts";

/** The two bands of a vector: its east and north components, or its speed and its bearing in degrees. */
export interface VectorBands {
  readonly form: "components" | "towards" | "from";
  readonly bands: readonly [number, number];
}

/** Returns a raster of east and north components, which unlike bearings can be averaged. */
export function componentsOf(source: RasterSource, { form, bands }: VectorBands): RasterSource {
  const unit = source.bands[bands[0]].unit;
  const sign = form === "from" ? -1 : 1;
  return derived(
    source,
    `${form} ${bands}`,
    bands,
    [bandCalled("u", unit), bandCalled("v", unit)],
    ([first, second]) =>
      form === "components"
        ? [whereKnown(first, second), whereKnown(second, first)]
        : [Math.sin, Math.cos].map((part) => first.map((speed, at) => sign * speed * part(second[at] * RADIANS))),
  );
}

/** Returns a raster with one band: the length of each vector of `componentsOf`. */
export function speedsOf(components: RasterSource): RasterSource {
  return derived(components, "speed", [0, 1], [bandCalled("speed", components.bands[0].unit)], ([east, north]) => [
    east.map((u, at) => Math.sqrt(u * u + north[at] * north[at])),
  ]);
}

function whereKnown(plane: Float64Array, other: Float64Array): Float64Array {
  return plane.map((value, at) => (Number.isNaN(other[at]) ? NaN : value));
}

function bandCalled(name: string, unit: string | undefined): Band {
  return { name, unit, scale: 1, offset: 0 };
}

function derived(
  source: RasterSource,
  label: string,
  inputs: readonly number[],
  bands: readonly Band[],
  compute: (planes: Float64Array[]) => Float64Array[],
): RasterSource {
  const levels = source.levels.map((level): Level => ({
    ...level,
    id: `${level.id} ${label}`,
    async read(window, wanted, signal) {
      const planes = compute(await level.read(window, inputs, signal));
      return wanted.map((band) => planes[band]);
    },
  }));
  return {
    ...source,
    bands,
    levels,
    sampleType: "float32",
    colourBands: undefined,
    alpha: undefined,
    palette: undefined,
  };
}
