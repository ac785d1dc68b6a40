const PIXELS_PER: ReadonlyMap<string, number> = new Map(
  Object.entries({ "": 1, px: 1, pt: 4 / 3, pc: 16, mm: 96 / 25.4, cm: 96 / 2.54, in: 96, em: 16 }),
);

/** Converts a positive CSS length to pixels. Returns NaN for a percentage or any other value. */
export function pixelsOf(length: string = ""): number {
  const amount = Number.parseFloat(length);
  const unit = /[a-z%]{0,3}$/i.exec(length)?.[0].toLowerCase() ?? "";
  return amount > 0 && amount < Infinity ? amount * (PIXELS_PER.get(unit) ?? NaN) : NaN;
}
