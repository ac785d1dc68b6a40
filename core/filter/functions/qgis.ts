// The functions that QGIS writes into SLD under its own names.
import { toText } from "../coerce.ts";
import { typed, type Functions } from "./definition.ts";
import { MATH_FUNCTIONS } from "./math.ts";
import { TEXT_FUNCTIONS } from "./text.ts";

export const QGIS_FUNCTIONS: Functions = {
  concat: TEXT_FUNCTIONS.Concatenate,
  lower: TEXT_FUNCTIONS.strToLowerCase,
  upper: TEXT_FUNCTIONS.strToUpperCase,
  title: TEXT_FUNCTIONS.strCapitalize,
  trim: TEXT_FUNCTIONS.strTrim,
  left: typed(["text", "number"], (text, count) => text.slice(0, Math.max(0, count))),
  right: typed(["text", "number"], (text, count) => (count >= 1 ? text.slice(-count) : "")),
  to_string: typed(["value"], toText),
  to_int: MATH_FUNCTIONS.roundDouble,
  to_real: MATH_FUNCTIONS.parseDouble,
  coalesce: {
    arity: [1, Infinity],
    compile(args, compiler) {
      const choices = args.map(compiler.value);
      return (feature) => {
        for (const choice of choices) {
          const value = choice(feature);
          if (value !== null) return value;
        }
        return null;
      };
    },
  },
};
