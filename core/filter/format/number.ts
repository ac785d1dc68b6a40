// Formats numbers by the patterns of Java's `DecimalFormat`, such as `#,##0.0 'km'`. A tie rounds to even, as in Java.
import { LRUCache } from "lru-cache";
import { InputError } from "../../base/errors.ts";

export interface Symbols {
  readonly minus: string;
  readonly point: string;
  readonly group: string;
}

interface Affixes {
  readonly prefix: string;
  readonly suffix: string;
}

interface NumberPattern {
  readonly positive: Affixes;
  readonly negative: Affixes | undefined;
  readonly factor: number;
  readonly minIntegerDigits: number;
  readonly minFractionDigits: number;
  readonly maxFractionDigits: number;
  /** `groupSize` is 0 without grouping, and `exponentDigits` is 0 without an exponent. */
  readonly groupSize: number;
  readonly exponentDigits: number;
}

const MAX_PATTERN_LENGTH = 256;
const MAX_FRACTION_DIGITS = 40;
const AFFIX = "((?:'[^']*'|[^'#0,.;])*)";
const SUFFIX = "((?:'[^']*'|[^';])*)";
const PATTERN = new RegExp(
  `^${AFFIX}([#0,]*)(?:\\.([#0]*))?(?:E(0+))?${SUFFIX}(?:;${AFFIX}[#0,.]*(?:E0+)?${SUFFIX})?$`,
);

const patterns = new LRUCache<string, NumberPattern>({ max: 256, memoMethod: readPattern });
const localSymbols = new LRUCache<string, Symbols>({ max: 64, memoMethod: readSymbols });

export function formatNumber(source: string, value: number, symbols: Symbols): string {
  const pattern = patterns.memo(source);
  const { positive, negative = { ...positive, prefix: symbols.minus + positive.prefix } } = pattern;
  const size = Math.abs(value) * pattern.factor;
  const digits = size === Infinity ? "∞" : (pattern.exponentDigits ? scientific : plain)(size, pattern, symbols);
  const { prefix, suffix } = value < 0 ? negative : positive;
  return prefix + digits + suffix;
}

/** Returns the minus sign and separators of a language such as `de` or `fr-CH`. */
export function symbolsOf(language: string): Symbols {
  return language === "" ? { minus: "-", point: ".", group: "," } : localSymbols.memo(language);
}

/** Returns the canonical form of a language tag, which may be written with Java's underscore. */
function localeOf(language: string): string {
  try {
    return Intl.getCanonicalLocales(language.replaceAll("_", "-"))[0];
  } catch (cause) {
    throw new InputError(`"${language.slice(0, 60)}" is not a language tag`, { cause });
  }
}

function readSymbols(language: string): Symbols {
  const parts = new Intl.NumberFormat([localeOf(language), "en"]).formatToParts(-1234567.5);
  const part = (type: string): string => parts.find((found) => found.type === type)?.value ?? "";
  return { minus: part("minusSign"), point: part("decimal"), group: part("group") };
}

function readPattern(source: string): NumberPattern {
  const match = source.length <= MAX_PATTERN_LENGTH && PATTERN.exec(source);
  if (!match) throw new InputError(`"${source.slice(0, 60)}" is not a number format, such as "#,##0.00"`);
  const [, prefix, whole, fraction = "", exponent = "", suffix, negativePrefix, negativeSuffix] = match;
  const unquoted = (prefix + suffix).replace(/'[^']*'/g, "");
  const zeros = (digits: string): number => digits.split("0").length - 1;
  return {
    positive: affixes(prefix, suffix),
    negative: negativePrefix || negativeSuffix ? affixes(negativePrefix, negativeSuffix) : undefined,
    factor: unquoted.includes("%") ? 100 : unquoted.includes("‰") ? 1000 : 1,
    // Java reads "#.#" as "0.#".
    minIntegerDigits: zeros(whole) || Number(whole !== "" && zeros(fraction) === 0),
    minFractionDigits: zeros(fraction),
    maxFractionDigits: Math.min(MAX_FRACTION_DIGITS, fraction.length),
    groupSize: whole.includes(",") ? whole.length - whole.lastIndexOf(",") - 1 : 0,
    exponentDigits: exponent.length,
  };
}

function affixes(...written: [string, string]): Affixes {
  const [prefix, suffix] = written.map((text) => text.replace(/''|'/g, (quotes) => quotes.slice(1)));
  return { prefix, suffix };
}

function plain(size: number, pattern: NumberPattern, symbols: Symbols): string {
  const [whole, decimals = ""] = fixed(size, pattern.maxFractionDigits).split(".");
  const fraction = decimals.replace(/0+$/, "").padEnd(pattern.minFractionDigits, "0");
  let digits = (whole === "0" && fraction !== "" ? "" : whole).padStart(pattern.minIntegerDigits, "0");
  for (let at = digits.length - pattern.groupSize; pattern.groupSize > 0 && at > 0; at -= pattern.groupSize) {
    digits = digits.slice(0, at) + symbols.group + digits.slice(at);
  }
  return fraction === "" ? digits : digits + symbols.point + fraction;
}

function fixed(size: number, places: number): string {
  if (size >= 1e21) return BigInt(size).toString();
  // `toFixed` rounds a tie up, not to even. A tie is an odd multiple of 2 ** -(places + 1), so this test is exact.
  const isHalf = (size * 2 ** (places + 1)) % 2 === 1;
  const longer = isHalf
    ? size
        .toFixed(places + 1)
        .slice(0, -1)
        .replace(/\.$/, "")
    : "";
  return isHalf && Number(longer.at(-1)) % 2 === 0 ? longer : size.toFixed(places);
}

function scientific(size: number, pattern: NumberPattern, symbols: Symbols): string {
  const shift = Math.max(1, pattern.minIntegerDigits) - 1;
  const [mantissa, power] = size.toExponential(Math.min(100, pattern.maxFractionDigits + shift)).split("e");
  const exponent = size === 0 ? 0 : Number(power) - shift;
  const digits = String(Math.abs(exponent)).padStart(pattern.exponentDigits, "0");
  return `${plain(Number(`${mantissa}e${shift}`), pattern, symbols)}E${exponent < 0 ? symbols.minus : ""}${digits}`;
}
