export type Margin = readonly [top: number, right: number, bottom: number, left: number];

/** Parses `graphic-margin`: one to four numbers, with the order and the defaults of CSS. */
export function parseMargin(text: string | undefined): Margin {
  const numbers = (text?.match(/[^\s,]+/g) ?? []).map((word) => Number.parseFloat(word) || 0);
  const [top = 0, right = top, bottom = top, left = right] = numbers;
  return [top, right, bottom, left];
}
