import { InputError } from "../../../base/errors.ts";
import { boxedOutline, type Outline } from "./outline.ts";
import { mirrored } from "./primitives.ts";

const MAX_HEIGHT_RATIO = 1000;

/**
 * Builds `extshape://arrow`, which points up. In its query, `hr` is its height divided by its width, `t` is the shaft's
 * fraction of the width, and `ab` the shaft's fraction of the height. An `hr` of 0 draws no arrow.
 */
export function arrowOutline(query?: string): Outline {
  const options = new URLSearchParams(query);
  const option = (name: string, fallback: number, min: number, max: number): number => {
    const value = Number(options.get(name) ?? fallback);
    if (Number.isNaN(value)) throw new InputError(`"${name}" of extshape://arrow is not a number`);
    return Math.min(max, Math.max(min, value));
  };
  // As in GeoServer, an arrow with a query is square unless the query says otherwise.
  const ratio = option("hr", query === undefined ? 2 : 1, 0, MAX_HEIGHT_RATIO);
  if (ratio < 1 / MAX_HEIGHT_RATIO) return boxedOutline([]);
  const width = 1 / ratio;
  const shaft = (option("t", 0.2, 0, 1) * width) / 2;
  const neck = option("ab", 0.5, 0, 1) - 0.5;
  return boxedOutline([mirrored(0, 0.5, width / 2, neck, shaft, neck, shaft, -0.5)], width);
}
