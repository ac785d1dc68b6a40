// Arithmetic on blocks of four premultiplied pixels. The even and the odd channels are multiplied separately in 16-bit
// lanes, by fixed-point factors from 0 to 32767. Vector constants are avoided, because V8 would rebuild them in every
// iteration of a loop.

export function evenChannels(pixels: v128): v128 {
  return i16x8.shr_u(i16x8.shl(pixels, 8), 8);
}

export function oddChannels(pixels: v128): v128 {
  return i16x8.shr_u(pixels, 8);
}

/** Converts the top byte of each pixel to a factor for all of that pixel's channels. */
export function factorOfTop(pixels: v128): v128 {
  const top = i32x4.shr_u(pixels, 24);
  const twice = v128.or(top, i32x4.shl(top, 16));
  return v128.or(i16x8.shl(twice, 7), i16x8.shr_u(twice, 1));
}

export function fade(pixels: v128, factor: v128): v128 {
  const even = i16x8.q15mulr_sat_s(evenChannels(pixels), factor);
  const odd = i16x8.q15mulr_sat_s(oddChannels(pixels), factor);
  return v128.or(even, i16x8.shl(odd, 8));
}

export function over(source: v128, backdrop: v128): v128 {
  return i8x16.add_sat_u(source, fade(backdrop, factorOfTop(v128.not(source))));
}

/** Interpolates from the backdrop to an opaque colour, which is passed as its even and odd channels. */
export function mixOpaque(even: v128, odd: v128, backdrop: v128, factor: v128): v128 {
  const evenStep = i16x8.q15mulr_sat_s(i16x8.sub(even, evenChannels(backdrop)), factor);
  const oddStep = i16x8.q15mulr_sat_s(i16x8.sub(odd, oddChannels(backdrop)), factor);
  return i16x8.add(i16x8.add(backdrop, evenStep), i16x8.shl(oddStep, 8));
}
