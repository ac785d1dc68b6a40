// The table `AWKWARD`, of values that databases compare, sort or round differently from JavaScript.
import { fromGeoJson } from "../../../core/geometry/geojson.ts";
import { formatWkt } from "../../../core/geometry/wkt.ts";
import { seeded } from "../../support/random.ts";
import { HOSTILE, PLACES } from "../places.ts";

export const TEXTS = [
  ...["", " ", "a", "a ", "A", "ä", "ß", "ss", "Zug", "zug", "İ", "K", "k", "10", "9", "1e1", "ｱ", "😀", "😁"],
  ...["a%", "a_b", "a!b", "[a]", "a*", "a?", "\\", "a\nb", "2024-01-01T00:00:00Z", "$1", "?", ":a", HOSTILE],
];
export const WHOLES = [0, 1, -1, 7, 10, 2 ** 31, 2 ** 53 - 1, 2n ** 53n + 1n, 2n ** 63n - 1n, -(2n ** 63n)];
export const FRACTIONS = [0, 0.1, 0.3, -1.5, 7, 10, 1e-7, 16777216, 1e30];
export const TIMES = [
  "1999-12-31T23:59:59.999Z",
  "2024-01-01T00:00:00Z",
  "2024-01-01T00:00:00.25Z",
  "2024-06-30T12:00:00Z",
];

/** Point features with the columns `id, word, whole, small, fraction, single, flag, seen`. */
export const AWKWARD = (() => {
  const random = seeded(3);
  const sometimes = (values) => (random() < 0.15 ? null : random.pick(values));
  return Array.from({ length: 120 }, (_, index) => ({
    type: "Feature",
    id: index + 1,
    geometry: index % 13 === 0 ? null : { type: "Point", coordinates: [index % 12, Math.floor(index / 12)] },
    properties: {
      id: index + 1,
      word: index < TEXTS.length ? TEXTS[index] : sometimes(TEXTS),
      whole: sometimes(WHOLES),
      small: sometimes([-1, 0, 1, 7, 10]),
      fraction: sometimes(FRACTIONS),
      single: sometimes(FRACTIONS),
      flag: sometimes([true, false]),
      seen: sometimes(TIMES),
    },
  }));
})();

/** Returns the values of each feature, followed by its geometry as WKT. */
export function rowsOf(features = PLACES) {
  return features.map(({ properties, geometry }) => [
    ...Object.values(properties),
    geometry && formatWkt(fromGeoJson(geometry)),
  ]);
}
