// Parses and formats colours, for styles, colour functions and request parameters.
import COLOUR_NAMES from "color-name";

const DIGITS = "0123456789ABCDEF";

/** Red, green and blue run from 0 to 255, and alpha from 0 to 1. */
export interface ParsedColour {
  readonly red: number;
  readonly green: number;
  readonly blue: number;
  readonly alpha: number;
}

/**
 * Parses `#rgb`, `#rrggbb` (either with alpha last), `0xrrggbb`, `rgb()`, `rgba()` or a CSS name. Returns undefined for
 * other text.
 */
export function parseColour(text: string): ParsedColour | undefined {
  const colour = text.trim().toLowerCase();
  const digits = /^(?:#|0x)([\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})$/.exec(colour)?.[1];
  if (digits) return fromHex(digits.length > 4 ? digits : digits.replace(/./g, "$&$&"));
  if (colour === "transparent") return { red: 0, green: 0, blue: 0, alpha: 0 };
  if (Object.hasOwn(COLOUR_NAMES, colour)) {
    const [red, green, blue] = COLOUR_NAMES[colour as keyof typeof COLOUR_NAMES];
    return { red, green, blue, alpha: 1 };
  }
  const channels = /^rgba?\(([^)]*)\)$/.exec(colour)?.[1];
  return channels === undefined ? undefined : fromChannels(channels.trim().split(/[\s,/]+/));
}

/** Formats a colour as `#RRGGBB`, as GeoTools does. Alpha is appended unless the colour is opaque. */
export function formatColour({ red, green, blue, alpha }: ParsedColour): string {
  return `#${hexOf(red)}${hexOf(green)}${hexOf(blue)}${alpha < 1 ? hexOf(alpha * 255) : ""}`;
}

function hexOf(channel: number): string {
  const byte = clamp(Math.round(channel), 255);
  return DIGITS[byte >> 4] + DIGITS[byte & 15];
}

function fromHex(digits: string): ParsedColour {
  const byte = (index: number): number => parseInt(digits.slice(index * 2, index * 2 + 2), 16);
  return { red: byte(0), green: byte(1), blue: byte(2), alpha: digits.length > 6 ? byte(3) / 255 : 1 };
}

function fromChannels(channels: string[]): ParsedColour | undefined {
  if (channels.length < 3 || channels.length > 4) return undefined;
  if (!channels.every((channel) => /^(\d+|\d*\.\d+)%?$/.test(channel))) return undefined;
  const [red, green, blue, alpha = 1] = channels.map((channel, index) => {
    const full = index < 3 ? 255 : 1;
    return clamp(channel.endsWith("%") ? (parseFloat(channel) * full) / 100 : Number(channel), full);
  });
  return { red: Math.round(red), green: Math.round(green), blue: Math.round(blue), alpha };
}

function clamp(value: number, max: number): number {
  return Math.max(0, Math.min(max, value));
}
