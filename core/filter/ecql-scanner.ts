// The tokenizer of ECQL. The parser asks for each token by its kind, because dates, durations and WKT are tokens only
// in certain positions.
import { InputError } from "../base/errors.ts";
import type { Geometry } from "../geometry/geometry.ts";
import { readWkt } from "../geometry/wkt.ts";
import { toExactNumber } from "./coerce.ts";
import { MAX_EXPRESSION_DEPTH } from "./expression.ts";

const MAX_ECQL_LENGTH = 4_000_000;
const SPACE = /\s*/y;
const NAME = /[\p{L}_][\p{L}\p{M}\p{N}_:.]*/uy;
const NUMBER = /[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?/iy;
const GEOMETRY =
  /(?:SRID=(\d+)\s*;\s*)?(?:(?:MULTI)?(?:POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION|CIRCULARSTRING|COMPOUNDCURVE|CURVEPOLYGON|MULTICURVE|MULTISURFACE)\s*(?:(?:ZM|Z|M)\s*)?(?:\(|EMPTY\b)/iy;

export class Scanner {
  /** The CRS that the last geometry named. */
  crs: string | undefined;
  private readonly text: string;
  private at: number = 0;
  private depth: number = 0;

  constructor(text: string) {
    if (text.length > MAX_ECQL_LENGTH) {
      throw new InputError(`the filter is longer than ${MAX_ECQL_LENGTH} characters`, { fault: "limit" });
    }
    this.text = text;
    this.moveTo(0);
  }

  peek(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    return pattern.exec(this.text);
  }

  take(pattern: RegExp): string | undefined {
    const token = this.peek(pattern)?.[0];
    if (token !== undefined) this.moveTo(this.at + token.length);
    return token;
  }

  symbol(symbol: string): boolean {
    if (!this.text.startsWith(symbol, this.at)) return false;
    this.moveTo(this.at + symbol.length);
    return true;
  }

  /** Consumes and returns the next word if it is one of `words`, in upper or lower case. */
  keyword<Word extends string>(...words: Word[]): Word | undefined {
    const next = this.peek(NAME)?.[0].toUpperCase();
    const word = words.find((candidate) => candidate === next);
    if (word) this.take(NAME);
    return word;
  }

  expect(token: string): void {
    if (!(/^\w/.test(token) ? this.keyword(token) : this.symbol(token))) this.fail(`"${token}"`);
  }

  name(): string | undefined {
    return this.take(NAME);
  }

  number(): number | bigint | undefined {
    return toExactNumber(this.take(NUMBER) ?? null) ?? undefined;
  }

  /** Consumes a quoted text and returns its content. A doubled quote stands for one quote. */
  quoted(quote: "'" | '"'): string | undefined {
    if (this.text[this.at] !== quote) return undefined;
    let end = this.text.indexOf(quote, this.at + 1);
    while (end >= 0 && this.text[end + 1] === quote) end = this.text.indexOf(quote, end + 2);
    if (end < 0) this.fail(`a closing ${quote}`);
    const content = this.text.slice(this.at + 1, end).replaceAll(quote + quote, quote);
    this.moveTo(end + 1);
    return content;
  }

  geometry(): Geometry | undefined {
    const start = this.peek(GEOMETRY);
    if (!start) return undefined;
    const { geometry, end } = readWkt(this.text, this.at);
    if (start[1]) this.crs = `EPSG:${start[1]}`;
    this.moveTo(end);
    return geometry;
  }

  /** Counts one more level of nesting against the limit. The enclosing `nested` call restores the count. */
  descend(): void {
    if (++this.depth <= MAX_EXPRESSION_DEPTH) return;
    throw new InputError(`the filter nests more than ${MAX_EXPRESSION_DEPTH} deep`, { fault: "limit" });
  }

  nested<T>(read: () => T): T {
    const depth = this.depth;
    const result = read();
    this.depth = depth;
    return result;
  }

  finish(): void {
    if (this.at < this.text.length) this.fail("an operator or the end");
  }

  fail(wanted: string): never {
    const found = this.at < this.text.length ? `"${this.text.slice(this.at, this.at + 24)}"` : "the end";
    throw new InputError(`invalid ECQL filter: expected ${wanted} at character ${this.at + 1}, but found ${found}`);
  }

  private moveTo(at: number): void {
    this.at = at;
    this.at += this.peek(SPACE)![0].length;
  }
}
