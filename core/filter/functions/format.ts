// The functions that format numbers and dates, parse dates and subtract them.
import { formatDate, parseDate } from "../format/date.ts";
import { formatNumber, symbolsOf } from "../format/number.ts";
import { typed, validating, type FunctionDefinition, type Functions } from "./definition.ts";

const MILLISECONDS = new Map([
  ["ms", 1],
  ["s", 1000],
  ["m", 60_000],
  ["h", 3_600_000],
  ["d", 86_400_000],
]);

function withNumberPattern(definition: FunctionDefinition): FunctionDefinition {
  return validating(0, (pattern) => formatNumber(pattern, 0, symbolsOf("")), definition);
}

function withDatePattern(definition: FunctionDefinition): FunctionDefinition {
  return validating(0, (pattern) => formatDate(pattern, 0), definition);
}

export const FORMAT_FUNCTIONS: Functions = {
  numberFormat: withNumberPattern(
    validating(
      2,
      symbolsOf,
      typed(
        ["text", "number", "text"],
        (pattern, value, language = "") => formatNumber(pattern, value, symbolsOf(language)),
        2,
      ),
    ),
  ),
  numberFormat2: withNumberPattern(
    typed(["text", "number", "string", "string", "string"], (pattern, value, minus, point, group) =>
      formatNumber(pattern, value, { minus, point, group }),
    ),
  ),
  dateFormat: withDatePattern(typed(["text", "instant"], formatDate)),
  dateParse: withDatePattern(typed(["text", "text"], parseDate)),
  dateDifference: typed(
    ["instant", "instant", "text"],
    (a, b, unit = "ms") => Math.trunc((a - b) / (MILLISECONDS.get(unit) ?? NaN)),
    2,
  ),
};
