// Compiles an SLD ContrastEnhancement (Normalize, Histogram, Logarithmic or Exponential) to a curve for one band.

import { InputError } from "../../../base/errors.ts";
import type { RasterSource } from "../../../sources/raster/raster.ts";
import { quantile, readDistribution } from "../../../sources/raster/statistics.ts";
import type { Contrast } from "../../../style/model.ts";

/** Maps a band's value to a brightness from 0 to 255. */
export type ContrastCurve = (value: number) => number;

const ALGORITHMS = ["StretchToMinimumMaximum", "ClipToMinimumMaximum", "ClipToZero"] as const;

/** Whether a band holds unscaled bytes, which can be used as brightness directly. */
export function holdsBrightness({ sampleType, bands }: RasterSource, band: number): boolean {
  return sampleType === "uint8" && bands[band].scale === 1 && bands[band].offset === 0;
}

/** Returns undefined if the values need no change. A limit that the style omits is measured over the whole raster. */
export async function compileContrast(
  source: RasterSource,
  band: number,
  contrast: Contrast | undefined,
): Promise<ContrastCurve | undefined> {
  const isBrightness = holdsBrightness(source, band);
  if (!contrast?.method && isBrightness) return undefined;
  const { method = "normalize", options = new Map<string, string>() } = contrast ?? {};
  if (method === "histogram") return equalising((await readDistribution(source, band)).values);

  const end = async (option: string, fraction: number): Promise<number> =>
    numberIn(options, option) ??
    (isBrightness && method !== "normalize"
      ? fraction * 255
      : quantile(await readDistribution(source, band), fraction));
  const [least, most] = await Promise.all([end("minValue", 0), end("maxValue", 1)]);
  const fractionOf = (value: number): number =>
    value <= least ? 0 : value >= most ? 1 : (value - least) / (most - least);
  const correction = numberIn(options, "correctionFactor") ?? Math.E - 1;
  if (!(correction > 0)) throw new InputError("correctionFactor must be above 0");
  if (method === "logarithmic")
    return (value) => (255 * Math.log1p(correction * fractionOf(value))) / Math.log1p(correction);
  if (method === "exponential") return (value) => (255 * ((1 + correction) ** fractionOf(value) - 1)) / correction;

  const algorithm = algorithmIn(options);
  const stretches = algorithm === "StretchToMinimumMaximum" || !isBrightness;
  const clipped: ContrastCurve = stretches
    ? (value) => 255 * fractionOf(value)
    : (value) => Math.max(least, Math.min(most, value));
  return algorithm === "ClipToZero" ? (value) => (value < least || value > most ? 0 : clipped(value)) : clipped;
}

function algorithmIn(options: Contrast["options"]): (typeof ALGORITHMS)[number] {
  const name = options.get("algorithm") ?? ALGORITHMS[0];
  const algorithm = ALGORITHMS.find((known) => known.toLowerCase() === name.trim().toLowerCase());
  if (!algorithm) throw new InputError(`the algorithm "${name}" is not one of ${ALGORITHMS.join(", ")}`);
  return algorithm;
}

function numberIn(options: Contrast["options"], name: string): number | undefined {
  const text = options.get(name.toLowerCase());
  if (text !== undefined && !Number.isFinite(Number(text)))
    throw new InputError(`${name} must be a number, not "${text}"`);
  return text === undefined ? undefined : Number(text);
}

/** Histogram equalization. The curve is linear between the sampled values, so that the image shows no banding. */
function equalising(sorted: Float64Array): ContrastCurve {
  const [values, ranks]: number[][] = [[], []];
  sorted.forEach((value, rank) => {
    if (sorted[rank + 1] === value) return;
    values.push(value);
    ranks.push(rank);
  });
  const last = values.length - 1;
  return (value) => {
    if (!(value > values[0])) return 0;
    if (value >= values[last]) return 255;
    let low = 0;
    for (let high = last; high - low > 1;) {
      const middle = (low + high) >> 1;
      if (values[middle] <= value) low = middle;
      else high = middle;
    }
    const rank = ranks[low] + ((ranks[low + 1] - ranks[low]) * (value - values[low])) / (values[low + 1] - values[low]);
    return (255 * (rank - ranks[0])) / (ranks[last] - ranks[0]);
  };
}
