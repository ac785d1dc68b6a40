// Fuzzes the reader and the writer of Oracle's SDO_GEOMETRY with random valid values and with damaged values.
import { expect, test } from "vitest";
import { InputError } from "../../core/base/errors.ts";
import { simpleParts } from "../../core/geometry/geometry.ts";
import { parseSdo } from "../../core/sources/sql/oracle/sdo-reader.ts";
import { formatSdo } from "../../core/sources/sql/oracle/sdo-writer.ts";
import { sdo } from "../sources/sql/sdo-values.ts";
import { seeded } from "../support/random.ts";

const SCALE = Number(process.env.FUZZ ?? 1);

/** Returns a valid value with random elements, whose rings have the orientation that Oracle demands. */
function randomSdo(random) {
  const code = random.pick([2000, 2000, 2000, 3000, 3300, 4400]);
  const extra = Math.floor(code / 1000) - 2;
  const mayCurve = code === 2000 || code === 3300;
  const origin = random.pick([0, 2_600_000]);
  const [info, ordinates] = [[], []];
  const start = (type, interpretation) => info.push(ordinates.length + 1, type, interpretation);
  const add = (...points) => points.forEach((point) => ordinates.push(...point));
  const vertex = (x, y) => [origin + x, origin + y, ...Array.from({ length: extra }, () => random.between(0, 99))];
  /** Returns points around the origin, each at a random angle within its own sector. */
  const around = (count, radius, turn) =>
    Array.from({ length: count }, (_, at) => {
      const angle = (turn * 2 * Math.PI * (at + random.between(0.2, 0.8))) / count;
      const distance = radius * random.between(0.9, 1);
      return vertex(distance * Math.cos(angle), distance * Math.sin(angle));
    });
  function path(simple, compound, radius, turn, isClosed) {
    const kinds = Array.from({ length: random.integer(isClosed ? 2 : 1, 4) }, () =>
      mayCurve ? random.integer(1, 2) : 1,
    );
    const points = around(kinds.length * 2 + Number(!isClosed), radius, turn);
    const isUniform = kinds.every((kind) => kind === kinds[0]);
    start(isUniform ? simple : compound, isUniform ? kinds[0] : kinds.length);
    for (const [at, kind] of kinds.entries()) {
      if (!isUniform) start(2, kind);
      add(points[at * 2], points[at * 2 + 1]);
    }
    add(isClosed ? points[0] : points.at(-1));
  }
  function ring(side, radius, turn) {
    const interpretation = code === 2000 ? random.integer(1, 4) : 1;
    if (interpretation < 3) return path(side + 3, side + 5, radius, turn, true);
    start(side + 3, interpretation);
    add(...(interpretation === 3 ? [vertex(-radius, -radius), vertex(radius, radius)] : around(3, radius, turn)));
  }
  const makers = {
    5() {
      const count = random.integer(1, 3);
      start(1, count);
      add(...around(count, 50, 1));
    },
    6: () => path(2, 4, 50, random.pick([1, -1]), false),
    7() {
      ring(1000, 100, 1);
      if (random() < 0.5) ring(2000, 10, -1);
    },
  };
  const kind = random.integer(4, 7);
  for (let left = random.integer(1, 3); left > 0; left--) makers[kind === 4 ? random.integer(5, 7) : kind]();
  return { ...sdo(code + kind), SDO_ELEM_INFO: info, SDO_ORDINATES: ordinates };
}

const outline = (geometry) => [
  geometry.type,
  ...simpleParts(geometry).map(({ type, ends, xy }) => [type, String(ends), xy.length]),
];
const numbers = (geometry) => simpleParts(geometry).flatMap(({ xy, z = [], m = [] }) => [...xy, ...z, ...m]);

test("what is read can be written, reads the same again, and nearly always keeps its curves", () => {
  const random = seeded(7);
  const rounds = 600 * SCALE;
  let grown = 0;
  for (let round = 0; round < rounds; round++) {
    const value = randomSdo(random);
    const geometry = parseSdo(value);
    const written = formatSdo(geometry);
    const again = parseSdo(written);
    expect(outline(again), JSON.stringify(value)).toEqual(outline(geometry));
    const expected = numbers(geometry);
    expect(
      numbers(again).every((number, at) => Math.abs(number - expected[at]) < 1e-3),
      JSON.stringify(value),
    ).toBe(true);
    expect(written.SDO_GTYPE).toBe(value.SDO_GTYPE);
    if (written.SDO_ORDINATES.length > value.SDO_ORDINATES.length) grown++;
  }
  // An arc that is read as fewer than four segments is written as straight segments.
  expect(grown / rounds).toBeLessThan(0.05);
});

test("a damaged value is refused, or read as finite coordinates that can be written", () => {
  const random = seeded(9);
  let refused = 0;
  for (let round = 0; round < 2000 * SCALE; round++) {
    const value = randomSdo(random);
    const list = random.pick([value.SDO_ELEM_INFO, value.SDO_ELEM_INFO, value.SDO_ORDINATES]);
    const replacements = [
      [],
      [0],
      [1],
      [2],
      [3],
      [4],
      [-1],
      [0.5],
      [null],
      [1003],
      [2005],
      [1007],
      [1e9],
      [1e125],
      [3, 3],
    ];
    list.splice(random.integer(0, list.length - 1), random.integer(0, 2), ...random.pick(replacements));
    if (random() < 0.1) value.SDO_GTYPE = random.integer(-1, 5000);
    try {
      const geometry = parseSdo(value);
      if (!geometry) continue;
      expect(numbers(geometry).every(Number.isFinite), JSON.stringify(value)).toBe(true);
      expect(formatSdo(geometry).SDO_GTYPE).toBeGreaterThan(2000);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      refused++;
    }
  }
  expect(refused).toBeGreaterThan(500);
});
