// Fuzzes the ECQL parser, and calls every filter function with odd arguments.
import { expect, test } from "vitest";
import { parseEcql, parseEcqlExpression } from "../../core/filter/ecql.ts";
import { FUNCTIONS } from "../../core/filter/functions/library.ts";
import { evaluate } from "../filter/sample-feature.ts";
import { seeded } from "../support/random.ts";
import { fuzzText } from "./mutate-text.ts";

const SAMPLES = [
  "pop + 2 * -share BETWEEN 1 AND 5 OR NOT name ILIKE 'z%' AND code IN ('a', 7, big) AND nothing IS NOT NULL",
  "built DURING 2020-01-01T00:00:00Z/P1Y2M OR built BEFORE OR DURING P1D/2021-01-01 OR IN ('a.1')",
  "DWITHIN(buffer(geom, 2), LINESTRING(0 0, 9 9), 5, meters) AND BBOX(geom, 0, 0, 1, 1, 'EPSG:4326')",
  "Interpolate(pop, 0, '#000000', 2000, '#ffffff', 'color') = Recode(strReplace(name, 'a+', '$0', true), 'a', 'b')",
];
const VALUES = [
  ..."name pop share big open built nothing geom 0 -1 2.5 1e308 -1e308 1e-320 1e999 99999999999999999999 NULL true".split(
    " ",
  ),
  ..."'' '#ff0000' '20%' '(' '$9' '0.00E00' 'yyyy' '__proto__' 'de' 'T*F**F***' '😀'".split(" "),
  "POINT EMPTY",
  "POINT(1 1)",
  "LINESTRING(1 1)",
  "LINESTRING(0 0, 1e308 1e308, -1e308 5)",
  "POLYGON((0 0, 4 4, 4 0, 0 4))",
  "POLYGON((1 1))",
  "GEOMETRYCOLLECTION(POINT(1 1), POLYGON((0 0, 2 0, 2 2)), MULTIPOINT EMPTY)",
];

test("damaged ECQL is refused, or evaluated", () => {
  const accepted = fuzzText(SAMPLES, /'[^']*'|\w+|./g, VALUES, 3000, (text) => evaluate(parseEcql(text)));
  expect(accepted).toBeGreaterThan(0.05);
});

test("every function takes any arguments without crashing", () => {
  const random = seeded(5);
  const calls = Object.entries(FUNCTIONS).flatMap(([name, { arity }]) =>
    Array.from({ length: 25 * Number(process.env.FUZZ ?? 1) }, () => {
      const count = random.integer(arity[0], Math.min(arity[1], arity[0] + 4));
      return `${name}(${Array.from({ length: count }, () => random.pick(VALUES))})`;
    }),
  );
  const crashes = calls.flatMap((call) => {
    try {
      return evaluate(parseEcqlExpression(call)) === undefined ? [call] : [];
    } catch (error) {
      return error.name === "InputError" ? [] : [`${call}: ${error}`];
    }
  });
  expect(crashes.slice(0, 10)).toEqual([]);
});
