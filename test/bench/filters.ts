// Measures the CPU time to evaluate typical filters and functions for one feature.
import { compileExpression } from "../../core/filter/compile.ts";
import { parseEcqlExpression } from "../../core/filter/ecql.ts";
import type { EvaluationFeature } from "../../core/filter/expression.ts";
import { pointAt } from "../../core/geometry/build.ts";

const ROUNDS = 500_000;
const columns = [
  { name: "kind", type: "string" },
  { name: "pop", type: "int" },
] as const;
const features: EvaluationFeature[] = Array.from({ length: 1000 }, (_, at) => {
  const values = [["path", "primary", "track"][at % 3], at * 7];
  const point = pointAt(Math.sin(at), Math.cos(at * 3));
  return { id: () => at, value: (column) => values[column], geometry: () => point };
});
const ring = Array.from({ length: 1001 }, (_, at) => ((at % 1000) * Math.PI) / 500).map(
  (turn) => `${Math.cos(turn)} ${Math.sin(turn)}`,
);

const CASES = {
  comparison: "kind = 'path' AND pop > '100'",
  list: "kind IN ('a', 'b', 'c', 'track')",
  like: "kind LIKE 'pr%y'",
  Categorize: "Categorize(pop, 1, '100', 2, '1000', 3, '5000', 4)",
  "Interpolate, colours": "Interpolate(pop, 0, '#000000', 3000, '#ff0000', 7000, '#ffffff', 'color')",
  numberFormat: "numberFormat('#,##0.0', pop)",
  "regular expression": "strMatches(kind, 'p.*[hy]')",
  "point in 1,000 vertices": `INTERSECTS(geom, POLYGON((${ring})))`,
};

for (const [name, ecql] of Object.entries(CASES)) {
  const evaluate = compileExpression(parseEcqlExpression(ecql), { columns });
  const before = process.cpuUsage();
  for (let round = 0; round < ROUNDS; round++) evaluate(features[round % features.length]);
  const { user, system } = process.cpuUsage(before);
  console.log(`${name}: ${Math.round(((user + system) * 1000) / ROUNDS)} ns of CPU a feature`);
}
