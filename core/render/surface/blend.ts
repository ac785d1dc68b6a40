// The Porter-Duff operators and the separable blend modes, with the formulas of W3C Compositing and Blending Level 1.

import type { BlendMode } from "../../style/model.ts";
import { fade, over } from "./pixel.ts";

/** Combines two packed, premultiplied pixels. */
export type Blend = (source: number, backdrop: number) => number;

/** How much of the source or of the backdrop a Porter-Duff operator keeps, from 0 to 255. */
type Fraction = (sourceAlpha: number, backdropAlpha: number) => number;

const all: Fraction = () => 255;
const none: Fraction = () => 0;
const inBackdrop: Fraction = (_, backdrop) => backdrop;
const outOfBackdrop: Fraction = (_, backdrop) => 255 - backdrop;
const inSource: Fraction = (source) => source;
const outOfSource: Fraction = (source) => 255 - source;

function porterDuff(ofSource: Fraction, ofBackdrop: Fraction): Blend {
  return (source, backdrop) =>
    sum(
      fade(source, ofSource(source >>> 24, backdrop >>> 24)),
      fade(backdrop, ofBackdrop(source >>> 24, backdrop >>> 24)),
    );
}

/** Adds two pixels channel by channel. It clamps, because rounding can take a sum past 255. */
function sum(a: number, b: number): number {
  let pixel = 0;
  for (let shift = 0; shift < 32; shift += 8)
    pixel |= Math.min(255, ((a >>> shift) & 255) + ((b >>> shift) & 255)) << shift;
  return pixel;
}

function separable(mix: (source: number, backdrop: number) => number): Blend {
  return (source, backdrop) => {
    const sourceAlpha = (source >>> 24) / 255;
    const backdropAlpha = (backdrop >>> 24) / 255;
    if (sourceAlpha === 0 || backdropAlpha === 0) return source | backdrop;
    const alpha = Math.round(255 * (sourceAlpha + backdropAlpha - sourceAlpha * backdropAlpha));
    let pixel = alpha << 24;
    for (let shift = 0; shift < 24; shift += 8) {
      const top = ((source >>> shift) & 255) / 255;
      const bottom = ((backdrop >>> shift) & 255) / 255;
      const mixed = mix(top / sourceAlpha, bottom / backdropAlpha) * sourceAlpha * backdropAlpha;
      const channel = top * (1 - backdropAlpha) + bottom * (1 - sourceAlpha) + mixed;
      pixel |= Math.min(alpha, Math.round(channel * 255)) << shift;
    }
    return pixel;
  };
}

function screen(source: number, backdrop: number): number {
  return source + backdrop - source * backdrop;
}

function hardLight(source: number, backdrop: number): number {
  return source <= 0.5 ? 2 * source * backdrop : screen(2 * source - 1, backdrop);
}

function softLight(source: number, backdrop: number): number {
  if (source <= 0.5) return backdrop - (1 - 2 * source) * backdrop * (1 - backdrop);
  const lifted = backdrop <= 0.25 ? ((16 * backdrop - 12) * backdrop + 4) * backdrop : Math.sqrt(backdrop);
  return backdrop + (2 * source - 1) * (lifted - backdrop);
}

export const BLENDS: Readonly<Record<BlendMode, Blend>> = {
  "source-over": over,
  copy: porterDuff(all, none),
  destination: porterDuff(none, all),
  "destination-over": porterDuff(outOfBackdrop, all),
  "source-in": porterDuff(inBackdrop, none),
  "destination-in": porterDuff(none, inSource),
  "source-out": porterDuff(outOfBackdrop, none),
  "destination-out": porterDuff(none, outOfSource),
  "source-atop": porterDuff(inBackdrop, outOfSource),
  "destination-atop": porterDuff(outOfBackdrop, inSource),
  xor: porterDuff(outOfBackdrop, outOfSource),
  multiply: separable((source, backdrop) => source * backdrop),
  screen: separable(screen),
  overlay: separable((source, backdrop) => hardLight(backdrop, source)),
  darken: separable(Math.min),
  lighten: separable(Math.max),
  "color-dodge": separable((source, backdrop) => (backdrop === 0 ? 0 : Math.min(1, backdrop / (1 - source)))),
  "color-burn": separable((source, backdrop) => (backdrop === 1 ? 1 : 1 - Math.min(1, (1 - backdrop) / source))),
  "hard-light": separable(hardLight),
  "soft-light": separable(softLight),
  difference: separable((source, backdrop) => Math.abs(source - backdrop)),
  exclusion: separable((source, backdrop) => source + backdrop - 2 * source * backdrop),
};

/** Blends a shape that covers only `coverage` / 255 of the pixel. */
export function blendPartly(blend: Blend, source: number, backdrop: number, coverage: number): number {
  if (blend === over) return over(fade(source, coverage), backdrop);
  const blended = blend(source, backdrop);
  return coverage === 255 ? blended : sum(fade(blended, coverage), fade(backdrop, 255 - coverage));
}
