// GeoServer's colour functions, which follow those of Less. An amount is a fraction such as 0.2, or `20%`.
import { formatColour, type ParsedColour } from "../colour.ts";
import { typed, type FunctionDefinition, type Functions } from "./definition.ts";

/** Hue in degrees, and saturation and lightness from 0 to 1. */
type Hsl = [hue: number, saturation: number, lightness: number];

const WHITE = { red: 255, green: 255, blue: 255, alpha: 1 };
const BLACK = { red: 0, green: 0, blue: 0, alpha: 1 };

export const COLOUR_FUNCTIONS: Functions = {
  lighten: adjusting(2, 1),
  darken: adjusting(2, -1),
  saturate: adjusting(1, 1),
  desaturate: adjusting(1, -1),
  spin: typed(["colour", "number"], (colour, degrees) => changed(colour, 0, (hue) => hue + degrees)),
  grayscale: typed(["colour"], (colour) => changed(colour, 1, () => 0)),
  hsl: typed(["number", "fraction", "fraction"], (...hsl) => fromHsl(hsl, 1)),
  mix: typed(["colour", "colour", "fraction"], mix),
  tint: typed(["colour", "fraction"], (colour, fraction) => mix(WHITE, colour, fraction)),
  shade: typed(["colour", "fraction"], (colour, fraction) => mix(BLACK, colour, fraction)),
  contrast: typed(
    ["colour", "colour", "colour", "fraction"],
    (colour, first = BLACK, second = WHITE, threshold = 0.43) => {
      const [dark, light] = luminance(first) < luminance(second) ? [first, second] : [second, first];
      return formatColour(luminance(colour) < threshold ? light : dark);
    },
    1,
  ),
};

/** Defines a function that raises (`sign` 1) or lowers (-1) the component of `Hsl` at the index `axis`. */
function adjusting(axis: number, sign: number): FunctionDefinition {
  return typed(
    ["colour", "fraction", "text"],
    (colour, amount, method = "absolute") =>
      changed(colour, axis, (now) => now + sign * amount * (method === "relative" ? now : 1)),
    2,
  );
}

function changed(colour: ParsedColour, axis: number, change: (now: number) => number): string {
  const hsl = toHsl(colour);
  hsl[axis] = change(hsl[axis]);
  return fromHsl(hsl, colour.alpha);
}

function mix(a: ParsedColour, b: ParsedColour, fraction: number): string {
  const blend = (channel: keyof ParsedColour): number => a[channel] * fraction + b[channel] * (1 - fraction);
  return formatColour({ red: blend("red"), green: blend("green"), blue: blend("blue"), alpha: blend("alpha") });
}

function luminance({ red, green, blue }: ParsedColour): number {
  const linear = (byte: number): number => (byte <= 10 ? byte / 255 / 12.92 : ((byte / 255 + 0.055) / 1.055) ** 2.4);
  return 0.2126 * linear(red) + 0.7152 * linear(green) + 0.0722 * linear(blue);
}

function toHsl({ red, green, blue }: ParsedColour): Hsl {
  const [max, min] = [Math.max(red, green, blue), Math.min(red, green, blue)];
  const [range, lightness] = [max - min, (max + min) / 510];
  if (range === 0) return [0, 0, lightness];
  const sixths =
    max === red ? (green - blue) / range : max === green ? (blue - red) / range + 2 : (red - green) / range + 4;
  return [sixths * 60, range / 255 / (1 - Math.abs(2 * lightness - 1)), lightness];
}

/** CSS Color 4, clause 7.1. */
function fromHsl([hue, ...fractions]: Hsl, alpha: number): string {
  const [saturation, lightness] = fractions.map((fraction) => Math.max(0, Math.min(1, fraction)));
  const swing = saturation * Math.min(lightness, 1 - lightness);
  const channel = (offset: number): number => {
    const twelfths = (((offset + hue / 30) % 12) + 12) % 12;
    return 255 * (lightness - swing * Math.max(-1, Math.min(twelfths - 3, 9 - twelfths, 1)));
  };
  return formatColour({ red: channel(0), green: channel(8), blue: channel(4), alpha });
}
