// Parses numbers and coordinates as spreadsheets write them, with either decimal mark.
export type DecimalMark = "." | ",";

/** The thousands separator may be the other mark, a space or an apostrophe. Digits with a leading zero are a code. */
const NUMBER: Record<DecimalMark, RegExp> = {
  ".": /^[-+−]?(?:(?:0|[1-9]\d*|[1-9]\d{0,2}(?:[,'’ \xa0\u202f]\d{3})+)(?:\.\d*)?|\.\d+)(?:e[-+]?\d{1,3})?$/i,
  ",": /^[-+−]?(?:(?:0|[1-9]\d*|[1-9]\d{0,2}(?:[.'’ \xa0\u202f]\d{3})+)(?:,\d+)?|,\d+)(?:e[-+]?\d{1,3})?$/i,
};
const GROUPING: Record<DecimalMark, RegExp> = { ".": /[,'’ \xa0\u202f]/g, ",": /[.'’ \xa0\u202f]/g };
const PLAIN = /^-?(?:0|[1-9]\d*)(\.\d+)?$/;
const FULL_WIDTH = /[０-９]/;
const ANGLE =
  /^([NSEW+-]?) ?(\d{1,3}(?:[.,]\d+)?) ?(?:[°ºd: ] ?(?:(\d\d?(?:[.,]\d+)?) ?(?:['′’: ] ?(?:(\d\d?(?:[.,]\d+)?) ?(?:["″”]|'')?)?)?)?)? ?([NSEW]?)$/i;

/** Rewrites a cell's number in JavaScript's syntax. Returns undefined if the cell is not a number with this mark. */
export function plainNumber(cell: string, mark: DecimalMark): string | undefined {
  if (mark === "." && PLAIN.test(cell)) return cell;
  const text = FULL_WIDTH.test(cell) ? cell.normalize("NFKC") : cell;
  if (!NUMBER[mark].test(text)) return undefined;
  return text.replace(GROUPING[mark], "").replace(",", ".").replace("−", "-");
}

/** Parses a coordinate with either decimal mark, or in degrees, minutes and seconds. Returns NaN for anything else. */
export function coordinateOf(cell: string, mark: DecimalMark | undefined): number {
  if (mark !== "," && PLAIN.test(cell)) return Number(cell);
  const plain = mark ? plainNumber(cell, mark) : undefined;
  if (plain !== undefined) return Number(plain);
  if (/^[-+−]?\d+[.,]\d+$/.test(cell)) return Number(cell.replace(",", ".").replace("−", "-"));
  const either = plainNumber(cell, ".") ?? plainNumber(cell, ",");
  if (either !== undefined) return Number(either);
  const [, before, ...rest] = ANGLE.exec(cell.replace("−", "-")) ?? [];
  if (before === undefined) return NaN;
  const [degrees, minutes, seconds] = rest.slice(0, 3).map((part = "0") => Number(part.replace(",", ".")));
  const size = minutes < 60 && seconds <= 60 ? degrees + minutes / 60 + seconds / 3600 : NaN;
  return /[SW-]/i.test(before + rest[3]) ? -size : size;
}
