// Compiles an SLD ColorMap, of the type ramp, intervals or values, to a function from a cell's value to a pixel.

import { InputError } from "../../../base/errors.ts";
import { toNumber } from "../../../filter/coerce.ts";
import { parseColour } from "../../../filter/colour.ts";
import { NO_FEATURE } from "../../../filter/compile.ts";
import type { Scope } from "../../../filter/expression.ts";
import type { ColourMap } from "../../../style/model.ts";
import { packColour, premultiply } from "../../surface/pixel.ts";
import type { Colour } from "../../surface/surface.ts";
import { opacityParameter, parameter, textParameter } from "../../symbols/parameters.ts";

export interface Stop extends Colour {
  readonly quantity: number;
  readonly label: string | undefined;
}

/**
 * Evaluates the entries and sorts them by quantity. Entries with equal quantities keep their order, and form a step.
 */
export function stopsOf({ entries }: ColourMap, scope: Scope): Stop[] {
  const stops = entries.map((entry): Stop => {
    const text = textParameter(entry.colour, scope).at(NO_FEATURE);
    const [colour, quantity] = [parseColour(text), parameter(entry.quantity, scope, toNumber).at(NO_FEATURE)];
    if (!colour) throw new InputError(`"${text}" in a colour map is not a colour`);
    if (quantity === null || Number.isNaN(quantity)) throw new InputError("a quantity in a colour map is not a number");
    const alpha = colour.alpha * opacityParameter(entry.opacity, scope).at(NO_FEATURE);
    return { ...colour, alpha, quantity, label: entry.label || undefined };
  });
  return stops.sort((a, b) => a.quantity - b.quantity);
}

/**
 * As in GeoServer, a ramp keeps its end colours beyond its ends, and a value above the last interval is transparent.
 */
export function compileColourMap(
  { type, includesUpperEnd }: ColourMap,
  stops: readonly Stop[],
): (value: number) => number {
  const quantities = Float64Array.from(stops, ({ quantity }) => quantity);
  const pixels = Int32Array.from(stops, packColour);
  const last = stops.length - 1;

  /** Counts the stops at or below a value, by binary search. */
  function rankOf(value: number): number {
    let low = 0;
    for (let high = quantities.length; low < high;) {
      const middle = (low + high) >> 1;
      if (quantities[middle] <= value) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  if (type === "values") {
    // A 32-bit float cannot hold a quantity such as 0.1 exactly, so the nearest such float matches too.
    const exact = new Map(
      [...[...quantities].map(Math.fround), ...quantities].map((key, at) => [key, pixels[at % stops.length]]),
    );
    return (value) => exact.get(value) ?? 0;
  }
  if (type === "intervals") {
    return (value) => {
      let rank = rankOf(value);
      if (includesUpperEnd && quantities[rank - 1] === value) rank--;
      return rank > last ? 0 : pixels[rank];
    };
  }
  const channels = Float64Array.from(stops.flatMap(({ red, green, blue, alpha }) => [red, green, blue, alpha * 255]));
  return (value) => {
    const rank = rankOf(value);
    if (rank === 0 || rank > last) return pixels[Math.min(rank, last)];
    const fraction = (value - quantities[rank - 1]) / (quantities[rank] - quantities[rank - 1]);
    let pixel = 0;
    for (let at = rank * 4, shift = 0; shift < 32; at++, shift += 8) {
      pixel |= (channels[at - 4] + (channels[at] - channels[at - 4]) * fraction + 0.5) << shift;
    }
    return pixel >>> 24 === 255 ? pixel : premultiply(pixel);
  };
}
