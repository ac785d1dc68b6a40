// Reads the key-value parameters (KVP) of an OGC request. An invalid value throws an exception that names the
// parameter.
import { parseColour } from "../../../core/api/spatial.ts";
import type { Colour } from "../../../core/api/tiles.ts";
import type { HttpRequest } from "../messages.ts";
import { invalid, OgcException } from "./exception.ts";

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+ -]?\d+)?$/i;

/** A request may write names in any case, and the methods take them in upper case. An empty value counts as absent. */
export class Parameters {
  readonly #values = new Map<string, string>();

  /** If a name is repeated its last value counts, since clients append their parameters to a configured URL. */
  constructor(pairs: Iterable<readonly [string, string]>) {
    for (const [name, value] of pairs) if (value.trim()) this.#values.set(name.trim().toUpperCase(), value.trim());
  }

  static of({ query, body = "" }: HttpRequest): Parameters {
    return new Parameters([...new URLSearchParams(query), ...new URLSearchParams(body)]);
  }

  text(name: string): string | undefined {
    return this.#values.get(name);
  }

  required(name: string): string {
    return this.text(name) ?? missing(name);
  }

  list(name: string): string[] {
    const items = this.text(name)?.split(",") ?? [];
    return items.map((item) => item.trim());
  }

  number(name: string, min: number, max: number): number | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    const number = parseDecimal(text);
    if (!(number >= min && number <= max)) throw invalid(name, text, `a number from ${min} to ${max}`);
    return number;
  }

  integer(name: string, min: number, max: number): number | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    const number = parseDecimal(text);
    if (Number.isInteger(number) && number >= min && number <= max) return number;
    throw invalid(name, text, `a whole number from ${min} to the limit of ${max}`);
  }

  flag(name: string): boolean | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    if (!/^(true|false|on|off|yes|no|1|0)$/i.test(text)) throw invalid(name, text, "TRUE or FALSE");
    return /^(true|on|yes|1)$/i.test(text);
  }

  colour(name: string): Colour | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    const colour = parseColour(text.replace(/^(?:0x)?(?=[\da-f]{6}$)/i, "#"));
    if (!colour) throw invalid(name, text, "a colour such as 0xFFFFFF");
    return colour;
  }

  /** Reads GeoServer's `name:value;name:value` lists, in which a backslash escapes either separator. */
  pairs(name: string): [string, string][] {
    const unescaped = (text: string): string => text.replace(/\\([:;])/g, "$1").trim();
    const items = (this.text(name) ?? "").split(/(?<!\\);/).filter((item) => item.trim() !== "");
    return items.map((item) => {
      const colon = item.search(/(?<!\\):/);
      if (colon < 0) throw invalid(name, item, "a list such as name:value;name:value");
      return [unescaped(item.slice(0, colon)), unescaped(item.slice(colon + 1))];
    });
  }

  options(name: string): Parameters {
    return new Parameters(this.pairs(name));
  }
}

export function missing(name: string): never {
  throw new OgcException("MissingParameterValue", name, `the parameter ${name} is missing`);
}

/** Returns NaN if the text is not a decimal. A client that does not encode the plus of an exponent sends a space. */
export function parseDecimal(text: string): number {
  return DECIMAL.test(text) ? Number(text.replace(" ", "+")) : NaN;
}
