// GeoServer's text functions. Positions count from 0, as in Java, except in SE's `substr` and `strPosition`.
import { InputError } from "../../base/errors.ts";
import { lengthOf } from "../../geometry/measures.ts";
import { isGeometry, toText } from "../coerce.ts";
import { compileRegex } from "../regex.ts";
import { checkedLength, typed, validating, type FunctionDefinition, type Functions } from "./definition.ts";

const concatenate: FunctionDefinition = {
  arity: [1, Infinity],
  compile(args, compiler) {
    const pieces = args.map(compiler.value);
    return (feature) => {
      let text = "";
      for (const piece of pieces) text += toText(piece(feature)) ?? "";
      checkedLength(text.length);
      return text;
    };
  },
};

const matches = validating(
  1,
  compileRegex,
  typed(["text", "text"], (text, pattern) => compileRegex(pattern).matches(text)),
);

export const TEXT_FUNCTIONS: Functions = {
  Concatenate: concatenate,
  strConcat: { ...concatenate, arity: [2, 2] },
  strLength: typed(["string"], (text) => text.length),
  length: typed(["value"], (value) => (isGeometry(value) ? lengthOf(value) : (toText(value) ?? "").length)),
  strToLowerCase: typed(["text"], (text) => text.toLowerCase()),
  strToUpperCase: typed(["text"], (text) => text.toUpperCase()),
  strCapitalize: typed(["text"], (text) => text.toLowerCase().replace(/(?<!\S)\S/gu, (first) => first.toUpperCase())),
  strStripAccents: typed(["text"], (text) =>
    text
      .normalize("NFD")
      .replace(/[\u0300-\u036f]/g, "")
      .normalize(),
  ),
  strTrim: typed(["text"], (text) => text.trim()),
  strTrim2: typed(["text", "text", "text"], strip),
  strSubstring: typed(["text", "number", "number"], substring),
  strSubstringStart: typed(["text", "number"], (text, from) => substring(text, from, text.length)),
  substr: typed(
    ["text", "number", "number"],
    (text, from, count = Infinity) => text.slice(Math.max(0, from - 1)).slice(0, Math.max(0, count)),
    2,
  ),
  strIndexOf: typed(["string", "text"], (text, part) => text.indexOf(part)),
  strLastIndexOf: typed(["string", "text"], (text, part) => text.lastIndexOf(part)),
  strPosition: typed(
    ["text", "text", "text"],
    (part, text, direction = "") => 1 + (/^back/i.test(direction) ? text.lastIndexOf(part) : text.indexOf(part)),
    2,
  ),
  strStartsWith: typed(["text", "text"], (text, part) => text.startsWith(part)),
  strEndsWith: typed(["text", "text"], (text, part) => text.endsWith(part)),
  strEqualsIgnoreCase: typed(["text", "text"], (a, b) => a.toLowerCase() === b.toLowerCase()),
  strMatches: matches,
  isLike: matches,
  strReplace: validating(1, compileRegex, typed(["text", "text", "string", "boolean"], replace)),
  strDefaultIfBlank: typed(["string", "string"], (text, otherwise) => (text.trim() === "" ? otherwise : text)),
  strAbbreviate: typed(["text", "number", "number", "string"], abbreviate),
  strURLEncode: typed(["text", "boolean"], encode, 1),
};

function substring(text: string, from: number, to: number): string | null {
  return from >= 0 && from <= to && to <= text.length ? text.slice(from, to) : null;
}

function strip(text: string, sides: string, characters: string): string {
  let [from, to] = [0, text.length];
  while (sides !== "trailing" && from < to && characters.includes(text[from])) from++;
  while (sides !== "leading" && from < to && characters.includes(text[to - 1])) to--;
  return text.slice(from, to);
}

/** In the replacement, `$1` stands for a captured group, and a backslash escapes the next character. */
function replace(text: string, pattern: string, replacement: string, everywhere: boolean): string {
  const matcher = compileRegex(pattern).matcher(text);
  const expand = (_: string, escaped?: string, group?: string): string => {
    if (Number(group) > matcher.groupCount()) throw new InputError(`strReplace has no group ${group} to put in`);
    const piece = escaped ?? matcher.group(Number(group)) ?? "";
    added = checkedLength(added + piece.length);
    return piece;
  };
  let [result, end, added] = ["", 0, 0];
  while (matcher.find()) {
    result += text.slice(end, matcher.start()) + replacement.replace(/\\(.)|\$(\d)/gs, expand);
    checkedLength(result.length);
    end = matcher.end();
    if (!everywhere) break;
  }
  return result + text.slice(end);
}

/** Cuts the text at the first space at or after `min`, but no later than `max`. A `max` of -1 means no limit. */
function abbreviate(text: string, min: number, max: number, ending: string): string {
  const space = text.indexOf(" ", min);
  const end = Math.min(space < 0 ? text.length : space, max < 0 ? text.length : max);
  return end < text.length ? text.slice(0, end) + ending : text;
}

function encode(text: string, asForm: boolean = false): string {
  const encoded = new URLSearchParams({ text }).toString().slice("text=".length);
  return asForm ? encoded : encoded.replaceAll("+", "%20");
}
