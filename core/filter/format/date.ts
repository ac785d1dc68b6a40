// Formats and parses dates by the patterns of Java's `SimpleDateFormat`. It always uses English and UTC, so that a tile
// is the same on every machine.
import { LRUCache } from "lru-cache";
import { InputError } from "../../base/errors.ts";

const MONTHS = "January February March April May June July August September October November December".split(" ");
const WEEKDAYS = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");
const DAY = 86_400_000;
const MAX_PATTERN_LENGTH = 256;

/** A run of one pattern letter, or literal text. */
type Token = { readonly letter: string; readonly width: number } | string;

const FIELDS: Readonly<Record<string, (date: Date, width: number) => number | string>> = {
  G: (date) => (date.getUTCFullYear() > 0 ? "AD" : "BC"),
  y: (date, width) => (width === 2 ? date.getUTCFullYear() % 100 : date.getUTCFullYear()),
  Y: (date, width) => FIELDS.y(date, width),
  M: (date, width) => (width < 3 ? date.getUTCMonth() + 1 : abbreviate(MONTHS[date.getUTCMonth()], width)),
  L: (date, width) => FIELDS.M(date, width),
  d: (date) => date.getUTCDate(),
  D: (date) => Math.floor((date.getTime() - new Date(0).setUTCFullYear(date.getUTCFullYear())) / DAY) + 1,
  E: (date, width) => abbreviate(WEEKDAYS[date.getUTCDay()], width),
  u: (date) => date.getUTCDay() || 7,
  a: (date) => (date.getUTCHours() < 12 ? "AM" : "PM"),
  H: (date) => date.getUTCHours(),
  k: (date) => date.getUTCHours() || 24,
  K: (date) => date.getUTCHours() % 12,
  h: (date) => date.getUTCHours() % 12 || 12,
  m: (date) => date.getUTCMinutes(),
  s: (date) => date.getUTCSeconds(),
  S: (date) => date.getUTCMilliseconds(),
  z: () => "UTC",
  Z: () => "+0000",
  X: () => "Z",
};

const patterns = new LRUCache<string, Token[]>({ max: 256, memoMethod: readPattern });

export function formatDate(pattern: string, instant: number): string | null {
  const tokens = patterns.memo(pattern);
  const date = new Date(instant);
  if (Number.isNaN(date.getTime())) return null;
  const write = (token: Token): string => {
    if (typeof token === "string") return token;
    const field = FIELDS[token.letter](date, token.width);
    return typeof field === "number" ? String(field).padStart(token.width, "0") : field;
  };
  return tokens.map(write).join("");
}

/** Parses a date by a pattern and returns it in ISO 8601. Returns null if the text does not match. */
export function parseDate(pattern: string, text: string): string | null {
  const tokens = patterns.memo(pattern);
  const fields: Record<string, number> = {};
  let rest = text.trim();
  for (const [position, token] of tokens.entries()) {
    const written =
      typeof token === "string" ? token : fieldPattern(token, typeof tokens[position + 1] === "object").exec(rest)?.[0];
    if (written === undefined || !rest.startsWith(written)) return null;
    if (typeof token !== "string") fields[token.letter] = valueOf(token.letter, written);
    rest = rest.slice(written.length);
  }
  const { Y = 1970, y = Y, L = 1, M = L, d = 1, K = 0, h = K, a = 0, k, m = 0, s = 0, S = 0, Z = 0, X = Z } = fields;
  const hour = fields.H ?? (k === undefined ? (h % 12) + a : k % 24);
  const date = new Date(Date.UTC(y, M - 1, d, hour, m - X, s, S));
  return Number.isNaN(date.getTime()) ? null : date.toISOString();
}

function fieldPattern({ letter, width }: Exclude<Token, string>, abutsNext: boolean): RegExp {
  if ("XZz".includes(letter)) return /^(Z|UTC|GMT|[-+]\d\d(:?\d\d)?)/;
  if ("GEa".includes(letter) || ("ML".includes(letter) && width > 2)) return /^[a-z]+/i;
  return abutsNext ? new RegExp(`^\\d{1,${width}}`) : /^\d{1,9}/;
}

function valueOf(letter: string, written: string): number {
  if (letter === "a") return /^p/i.test(written) ? 12 : 0;
  if ("XZ".includes(letter)) {
    const [, sign = "+", hours = 0, minutes = 0] = /([-+])(\d\d):?(\d\d)?/.exec(written) ?? [];
    return (Number(hours) * 60 + Number(minutes)) * (sign === "-" ? -1 : 1);
  }
  // Two-digit years use POSIX's fixed pivot, since Java's depends on the current date.
  if (letter === "y" && written.length === 2) return Number(written) + (Number(written) < 69 ? 2000 : 1900);
  if (/^\d/.test(written)) return Number(written);
  return MONTHS.findIndex((month) => month.toLowerCase().startsWith(written.toLowerCase())) + 1 || NaN;
}

function abbreviate(name: string, width: number): string {
  return width < 4 ? name.slice(0, 3) : name;
}

function readPattern(pattern: string): Token[] {
  if (pattern.length > MAX_PATTERN_LENGTH) throw new InputError("the date format is too long", { fault: "limit" });
  return (pattern.match(/''|'(?:[^']|'')*'?|([a-zA-Z])\1*|[^a-zA-Z']+/g) ?? []).map((token) => {
    if (!/^[a-z]/i.test(token)) return token.replace(/''|'/g, (quotes) => quotes.slice(1));
    if (Object.hasOwn(FIELDS, token[0])) return { letter: token[0], width: token.length };
    throw new InputError(`the date format "${pattern}" has the letter "${token[0]}", which is not supported`);
  });
}
