import type { Drawable } from "../surface.ts";
import { decimal } from "./display-list.ts";

/** Every viewer has Courier, so the font need not be embedded. */
export const FONT_RESOURCE: string = "/Font <</Unseen <</Type /Font /Subtype /Type1 /BaseFont /Courier>>>>";
/** Courier's metrics, as fractions of the font size. */
const ADVANCE = 0.6;
const DESCENT = 0.2;

/**
 * Returns operators that make a drawable's text searchable: invisible letters across its box, with the real text as
 * their replacement text (ISO 32000-1, clause 14.9.4).
 */
export function hiddenText({ text, left, top, right, bottom }: Drawable): string {
  if (!text) return "";
  const words = text.replace(/\s+/g, " ");
  const actual = Buffer.from(`\ufeff${words}`, "utf16le").swap16().toString("hex");
  const height = bottom - top;
  const matrix = [(right - left) / (words.length * ADVANCE), 0, 0, -height, left, bottom - height * DESCENT];
  const letters = `(${words.replace(/[^a-z\d ]/gi, "?")}) Tj`;
  const placed = `${matrix.map((term) => decimal(term)).join(" ")} Tm`;
  return ` /Span <</ActualText <${actual}>>> BDC BT 3 Tr /Unseen 1 Tf ${placed} ${letters} ET EMC`;
}
