// The data set that the tests of all sources share.
import { fromGeoJson } from "../../core/geometry/geojson.ts";
import { formatWkt } from "../../core/geometry/wkt.ts";
import { seeded } from "../support/random.ts";

export const HOSTILE = `Robert'); DROP TABLE "places";-- %_\\`;

const NAMES = ["Zürich", "zoo", "Zug", "Åre", "東京", "ｱ", "😀", "O'Hare", HOSTILE, "100%", "a_b", "Bern"];
const KINDS = ["city", "town", "village", null];

/** Triangles in WGS 84, with ties, nulls and awkward text. Ids rise with the order, but are not positions. */
export const PLACES = (() => {
  const random = seeded(8);
  return Array.from({ length: 60 }, (_, index) => {
    const [x, y] = [6 + (index % 10) / 2, 45 + Math.floor(index / 10) / 2];
    // The ring is clockwise, as in a Shapefile. The north-east half of its envelope is empty.
    const ring = [
      [x, y],
      [x, y + 0.25],
      [x + 0.25, y],
      [x, y],
    ];
    const id = 10 + index * 3;
    return {
      type: "Feature",
      id,
      geometry: index === 17 ? null : { type: "Polygon", coordinates: [ring] },
      properties: {
        id,
        name: NAMES[index % NAMES.length],
        kind: random.pick(KINDS),
        people: index % 7 === 3 ? null : random.integer(-2, 12) * 100,
        height: random.integer(1, 4000) / 8,
      },
    };
  });
})();

export const COLLECTION = { type: "FeatureCollection", features: PLACES };

export function placesAsCsv() {
  const quoted = (value) => (value === null ? "" : `"${String(value).replaceAll('"', '""')}"`);
  const rows = PLACES.map(({ geometry, properties }) => [
    ...Object.values(properties),
    geometry && formatWkt(fromGeoJson(geometry)),
  ]);
  return [[...Object.keys(PLACES[0].properties), "WKT"], ...rows].map((row) => `${row.map(quoted)}\n`).join("");
}

export async function listOf(features) {
  const list = [];
  for await (const feature of features) list.push(feature);
  return list;
}

export async function idsOf(source, query) {
  return (await listOf(source.features(query))).map(({ id }) => id);
}
