// Converts the literal geometries and distances of a filter to the CRS and the units of the data.
import { InputError } from "../base/errors.ts";
import { sameCoordinates, type Crs } from "../crs/crs.ts";
import { resolveCrs } from "../crs/lookup.ts";
import { impliesAuthorityAxisOrder } from "../crs/names.ts";
import { rectangleOf } from "../geometry/build.ts";
import { affineTransform } from "../geometry/derive.ts";
import { envelopeOf } from "../geometry/envelope.ts";
import type { Geometry } from "../geometry/geometry.ts";
import { isGeometry } from "./coerce.ts";
import { literal, type Expression, type Node } from "./expression.ts";
import { mapExpression, nodesOf } from "./inspect.ts";

const MAX_NAMED_CRS_COUNT = 16;
const METRES: readonly [RegExp, number][] = [
  [/^(m|met(er|re)s?|.*\b9001)$/i, 1],
  [/^(km|kilomet(er|re)s?)$/i, 1000],
  [/^(ft|foot|feet|.*\b9002)$/i, 0.3048],
  [/^(mi|(statute )?miles?)$/i, 1609.344],
  [/^(nm|nautical miles?)$/i, 1852],
  [/^(deg|degrees?)$/i, 111319.49079327358],
];

/**
 * Only geometries that name a CRS and distances that name a unit are converted. With `ignoresUnits`, a distance is
 * taken to be in the data's units whatever unit it names, as in GeoServer.
 */
export async function filterInCrs(filter: Expression, crs: Crs, ignoresUnits: boolean = false): Promise<Expression> {
  const nodes = nodesOf(filter).filter((node) => node.kind === "spatial");
  if (!nodes.some((node) => node.crs ?? node.units)) return filter;
  const names = [...new Set(nodes.flatMap((node) => node.crs ?? []))];
  if (names.length > MAX_NAMED_CRS_COUNT) {
    throw new InputError(`the filter names more than ${MAX_NAMED_CRS_COUNT} CRSs`, { fault: "limit" });
  }
  const converted = new Map<Expression, Expression>();
  for (const node of nodes) {
    for (const side of [node.left, node.right]) {
      if (!node.crs || side.kind !== "literal" || !isGeometry(side.value)) continue;
      converted.set(side, literal(await convert(side.value, node, crs)));
    }
  }
  return mapExpression(filter, (node) => {
    if (node.kind !== "spatial") return converted.get(node) ?? node;
    const { relation, left, right, distance, units } = node;
    const scale = units && !ignoresUnits ? metresIn(units) / crs.metresPerUnit : 1;
    return { kind: "spatial", relation, left, right, ...(distance !== undefined && { distance: distance * scale }) };
  });
}

async function convert(written: Geometry, node: Node<"spatial">, to: Crs): Promise<Geometry> {
  const from = await resolveCrs(node.crs!);
  const isSwapped = from.northFirst && impliesAuthorityAxisOrder(node.crs!);
  const geometry = isSwapped ? affineTransform(written, [0, 1, 1, 0, 0, 0]) : written;
  if (sameCoordinates(from, to)) return geometry;
  const { createTransform, transformEnvelope, transformGeometry } = await import("../crs/transform.ts");
  if (node.relation === "bbox") return rectangleOf(await transformEnvelope(envelopeOf(geometry), from, to));
  return transformGeometry(geometry, await createTransform(from, to));
}

function metresIn(units: string): number {
  const metres = METRES.find(([spelling]) => spelling.test(units.replace(/^.*[#/]/, "").trim()))?.[1];
  if (metres === undefined) throw new InputError(`the unit of distance "${units}" is not known`);
  return metres;
}
