// Parses ECQL's dates, ISO 8601 durations and periods.
import { toInstant } from "./coerce.ts";
import type { Scanner } from "./ecql-scanner.ts";
import { literal, type Expression } from "./expression.ts";

const DATE = /\d{4}-\d\d-\d\d(?:T\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[-+]\d\d(?::?\d\d)?)?|Z)?/iy;
const DURATION =
  /(?=P\d|P?T\d)P?(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)W)?(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?)?\b/iy;

export interface Period {
  readonly begin: Expression;
  readonly end?: Expression;
}

export function readDate(scanner: Scanner): string | undefined {
  const date = scanner.peek(DATE)?.[0];
  if (date !== undefined && toInstant(date) === null) scanner.fail("a date that exists");
  return scanner.take(DATE);
}

/** Reads a date, or a period: `date/date`, `date/duration` or `duration/date`. */
export function readPeriod(scanner: Scanner): Period | undefined {
  const durationBefore = readDuration(scanner);
  if (durationBefore) {
    scanner.expect("/");
    const end = readDate(scanner) ?? scanner.fail("a date");
    return { begin: shifted(scanner, end, durationBefore, -1), end: literal(end) };
  }
  const begin = readDate(scanner);
  if (begin === undefined) return undefined;
  if (!scanner.symbol("/")) return { begin: literal(begin) };
  const length = readDuration(scanner);
  const end = length ? shifted(scanner, begin, length, 1) : literal(readDate(scanner) ?? scanner.fail("a date"));
  return { begin: literal(begin), end };
}

function readDuration(scanner: Scanner): number[] | undefined {
  const fields = scanner.peek(DURATION)?.slice(1);
  if (!fields?.some(Boolean)) return undefined;
  scanner.take(DURATION);
  return fields.map((field) => Number(field ?? 0));
}

function shifted(scanner: Scanner, from: string, duration: number[], sign: number): Expression {
  const [years, months, weeks, days, hours, minutes, seconds] = duration.map((field) => field * sign);
  const date = new Date(toInstant(from)!);
  date.setUTCMonth(date.getUTCMonth() + years * 12 + months, date.getUTCDate() + weeks * 7 + days);
  date.setTime(date.getTime() + ((hours * 60 + minutes) * 60 + seconds) * 1000);
  return Number.isNaN(date.getTime()) ? scanner.fail("a shorter duration") : literal(date.toISOString());
}
