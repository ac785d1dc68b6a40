// Converts the dates and times that spreadsheets write to ISO 8601.
import { toInstant } from "../../../filter/coerce.ts";

/** How `01/02/2024` is read. Every other form means the same in both. */
export type DateOrder = "day-first" | "month-first";

export const DATE_ORDERS: readonly DateOrder[] = ["day-first", "month-first"];

const MONTHS = "janfebmaraprmayjunjulaugsepoctnovdec";
const TIME = /(?:[ T]|, )(\d\d?):(\d\d)(:\d\d(?:\.\d+)?)? ?([AP]M)?$/i;

/** Returns a cell's date, with its time if it has one, in ISO 8601. Returns undefined if the cell is not a date. */
export function isoDate(cell: string, order: DateOrder): string | undefined {
  if (cell.length > 40) return undefined;
  if (toInstant(cell) !== null) return cell.replace(/^(.{10}) (?=\d)/, "$1T").replace(" ", "");
  const [time = "", hours, minutes, seconds = "", half] = TIME.exec(cell) ?? [];
  const parts = partsOf(cell.slice(0, cell.length - time.length), order);
  if (!parts) return undefined;
  const [year, month, day] = parts;
  if (month < 1 || month > 12 || new Date(Date.UTC(year, month - 1, day)).getUTCDate() !== day) return undefined;
  const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours);
  const iso = `${year}-${twoDigits(month)}-${twoDigits(day)}${time && `T${twoDigits(hour)}:${minutes}${seconds || ":00"}`}`;
  return toInstant(iso) === null ? undefined : iso;
}

function partsOf(date: string, order: DateOrder): [year: number, month: number, day: number] | undefined {
  const yearFirst = /^(\d{4})([-/])(\d\d?)\2(\d\d?)$/.exec(date);
  if (yearFirst) return [Number(yearFirst[1]), Number(yearFirst[3]), Number(yearFirst[4])];
  const [, first, separator, second, year] = /^(\w+)([-/. ])(\w+),?\2(\d{4})$/.exec(date) ?? [];
  if (year === undefined) return undefined;
  const monthOf = (word: string): number => {
    const at = word.length < 3 ? -1 : MONTHS.indexOf(word.slice(0, 3).toLowerCase());
    return at % 3 === 0 ? at / 3 + 1 : NaN;
  };
  if (monthOf(first)) return [Number(year), monthOf(first), Number(second)];
  if (monthOf(second)) return [Number(year), monthOf(second), Number(first)];
  if (separator === " ") return undefined;
  // A date with dots always has its day first.
  const [day, month] = order === "day-first" || separator === "." ? [first, second] : [second, first];
  return [Number(year), Number(month) || 0, Number(day)];
}

function twoDigits(number: number): string {
  return String(number).padStart(2, "0");
}
